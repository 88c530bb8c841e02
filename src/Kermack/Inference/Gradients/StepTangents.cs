using System.Diagnostics;
using System.Runtime.Intrinsics;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Inference.Gradients;

/// <summary>
/// Carries a matrix of slopes through the stages of one step. Where the rates read fewer slots than the matrix has columns, it carries the
/// slopes by those slots and multiplies afterwards. A step then costs hardly more with 300 unknowns than with 30.
/// </summary>
internal sealed class StepTangents
{
    private readonly Jacobian _jacobian;
    private readonly StepSlopes _step;
    private readonly RunStages _slopes;
    private readonly double[] _matrix;
    private readonly double[] _seed;
    private readonly double[] _point;
    private readonly double[] _rise;
    private readonly int[] _slotsRead;
    private readonly int[] _offsets;
    private readonly int _states;
    private readonly int _outer;
    private readonly int _width;

    /// <param name="code">The experiment.</param>
    /// <param name="step">Holds the step.</param>
    /// <param name="matrix">A row for each slot, which its owner keeps at the start of the step.</param>
    /// <param name="width">The numbers in a row, a whole number of SIMD vectors.</param>
    public StepTangents(LinearisedExperiment code, StepSlopes step, double[] matrix, int width)
    {
        (_jacobian, _step, _matrix, _outer, _states) = (code.Jacobian, step, matrix, width, code.Slots.States);
        _slotsRead =
        [
            .. _jacobian.Columns.Where(column => column < _states).Select(column => column < 0 ? _states + ~column : column).Distinct(),
        ];
        _width = Math.Clamp(StepSlopes.Padded(_slotsRead.Length), Math.Min(StepSlopes.Padded(1), width), width);
        _seed = _width < width ? new double[code.Slots.Time * _width] : matrix;
        for (int column = 0; column < _slotsRead.Length && _seed != matrix; column++)
        {
            _seed[(_slotsRead[column] * _width) + column] = 1;
        }

        // A point has a row for each compartment, each border and each parameter.
        _offsets = Array.ConvertAll(_jacobian.Columns, column => _width * (column < 0 ? _jacobian.Size + ~column : column));
        (_point, _rise) = (new double[(_jacobian.Size + code.Slots.Time - _states) * _width], new double[_width]);
        _slopes = new RunStages(step.Tableau.Rows.Length, _states * _width);
    }

    public void Take(double length)
    {
        int parameters = _jacobian.Size * _width;
        Array.Copy(_seed, _states * _width, _point, parameters, _point.Length - parameters);
        for (int stage = 0; stage < _step.Count && _width > 0; stage++)
        {
            _slopes.Combine(_step.Tableau.Rows[stage], Vector256.Create(length), _seed, _point);
            Multiply(_states, _jacobian.Size, _step[stage], _point.AsSpan(_states * _width));
            Multiply(0, _states, _step[stage], _slopes[stage]);
        }
    }

    /// <summary>Writes the rows of some compartments at the place in the step that the weights on its stages give.</summary>
    public void Reach(ReadOnlySpan<double> weights, int[] states, double[] reached)
    {
        foreach (int state in states)
        {
            Span<double> row = reached.AsSpan(state * _outer, _outer),
                rise = _seed == _matrix ? row : _rise;
            _matrix.AsSpan(state * _outer, _outer).CopyTo(row);
            Array.Clear(_rise);
            for (int stage = 0; stage < weights.Length; stage++)
            {
                if (weights[stage] != 0)
                {
                    Vectors.Add(rise, weights[stage], _slopes[stage][(state * _width)..]);
                }
            }

            for (int column = 0; column < _slotsRead.Length && _seed != _matrix; column++)
            {
                if (_rise[column] != 0)
                {
                    Vectors.Add(row, _rise[column], _matrix.AsSpan(_slotsRead[column] * _outer));
                }
            }
        }
    }

    // Some rows of the Jacobian times the point. It checks no bounds.
    private void Multiply(int first, int end, ReadOnlySpan<double> entries, Span<double> product)
    {
        (int[] starts, int[] offsets, int width) = (_jacobian.RowStarts, _offsets, _width);
        Debug.Assert(product.Length >= (end - first) * width && Array.TrueForAll(offsets, offset => offset + width <= _point.Length));
        for (int row = first; row < end; row++)
        {
            ReadOnlySpan<double> factors = entries[starts[row]..starts[row + 1]];
            ReadOnlySpan<int> sources = offsets.AsSpan(starts[row], factors.Length);
            for (int column = 0; column < width; column += Vector256<double>.Count)
            {
                ref double point = ref _point[column];
                Vector256<double> sum = default;
                for (int at = 0; at < factors.Length; at++)
                {
                    sum += factors[at] * Vector256.LoadUnsafe(ref point, (nuint)sources[at]);
                }

                sum.StoreUnsafe(ref product[((row - first) * width) + column]);
            }
        }
    }
}
