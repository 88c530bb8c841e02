using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Simulation.Linear;

/// <summary>
/// Solves (shift - J) x = b for a bordered sparse Jacobian: by LU factors where they are affordable, and else by GMRES
/// with the incomplete factors as preconditioner.
/// </summary>
internal sealed class ShiftedSystem
{
    // In units of the error allowed in a step. The method's weights magnify it about a hundredfold.
    private const double IterationError = 1e-4;

    private static readonly ConditionalWeakTable<Jacobian, EliminationPlan> Plans = [];

    private readonly Jacobian _jacobian;
    private readonly EliminationPlan _plan;
    private readonly SparseLu _factors;
    private readonly int[] _places;
    private readonly double[] _bordered;
    private readonly double[] _product;
    private readonly double[] _scale;
    private readonly Gmres? _gmres;
    private readonly Action<double[], double[]> _preconditionedProduct;
    private double[] _values = [];
    private double[] _allowed = [];
    private double _shift;

    public ShiftedSystem(Jacobian jacobian)
    {
        (_jacobian, _plan) = (jacobian, Plans.GetValue(jacobian, key => new EliminationPlan(key.RowStarts, key.Columns)));
        (_factors, _places, _bordered) = (new SparseLu(_plan), new int[jacobian.Columns.Length], new double[jacobian.Size]);
        (_product, _scale, _preconditionedProduct) = (
            new double[jacobian.StateCount],
            new double[jacobian.StateCount],
            PreconditionedProduct
        );
        _gmres = _plan.IsComplete ? null : new Gmres(jacobian.StateCount);
        for (int row = 0; row < jacobian.Size; row++)
        {
            for (int at = jacobian.RowStarts[row]; at < jacobian.RowStarts[row + 1]; at++)
            {
                _places[at] = _plan.PlaceOf(row, jacobian.Columns[at]);
            }
        }
    }

    public bool IsDirect => _plan.IsComplete;

    /// <param name="shift">What is added to the diagonal of -J.</param>
    /// <param name="values">The Jacobian's entries. They must stay as they are while the system is solved.</param>
    /// <param name="allowed">An error that is acceptable in each compartment.</param>
    public void Factor(double shift, double[] values, double[] allowed)
    {
        (_shift, _values, _allowed) = (shift, values, allowed);
        Array.Clear(_factors.Values);
        for (int at = 0; at < _places.Length; at++)
        {
            _factors.Values[_places[at]] = -values[at];
        }

        for (int row = 0; row < _jacobian.Size; row++)
        {
            _factors.Values[_plan.Diagonals[_plan.Rank[row]]] += row < _jacobian.StateCount ? shift : 1;
        }

        _factors.Factor();
    }

    /// <summary>Replaces b by x, or by NaN where the iteration fails.</summary>
    public void Solve(Span<double> vector)
    {
        Span<double> x = vector[.._jacobian.StateCount];
        ApplyFactors(x);
        if (_gmres is null)
        {
            return;
        }

        // No compartment is asked for more figures than a number has, however little error it is allowed.
        for (int i = 0; i < x.Length; i++)
        {
            x[i] /= _scale[i] = _allowed[i] + (1e-10 * Math.Abs(x[i]));
        }

        bool converged = _gmres.Solve(_preconditionedProduct, x, IterationError * Math.Sqrt(x.Length));
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = converged ? x[i] * _scale[i] : double.NaN;
        }
    }

    private void ApplyFactors(Span<double> x)
    {
        x.CopyTo(_bordered);
        _bordered.AsSpan(x.Length).Clear();
        _factors.Solve(_bordered);
        _bordered.AsSpan(0, x.Length).CopyTo(x);
    }

    private void PreconditionedProduct(double[] scaled, double[] result)
    {
        for (int i = 0; i < scaled.Length; i++)
        {
            _bordered[i] = scaled[i] * _scale[i];
        }

        _jacobian.Multiply(_values, _bordered, _product);
        for (int i = 0; i < scaled.Length; i++)
        {
            result[i] = (_shift * _bordered[i]) - _product[i];
        }

        ApplyFactors(result);
        for (int i = 0; i < scaled.Length; i++)
        {
            result[i] /= _scale[i];
        }
    }
}
