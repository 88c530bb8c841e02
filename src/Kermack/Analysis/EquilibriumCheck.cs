using System.Numerics;
using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// Tests what the algebra says of an equilibrium by plain arithmetic, at random values. Formulas are given for each of
/// <see cref="ReducedSystem.Compartments"/>. A claim passes unless the draws speak against it.
/// </summary>
internal sealed class EquilibriumCheck
{
    // A claim that is wrong for a tenth of the values escapes this many draws about once in seventy times.
    private const int Draws = 40;

    // A rate is at rest below this share of its terms. That leaves ten digits for a formula to lose by cancellation.
    private const double AtRest = 1e-6;

    // Two sides that agree to this share may be equal by a definition, and then only rounding orders them.
    private const double Tie = 1e-9;

    // A double eigenvalue moves by the root of the rounding error, so a real part below this share of the largest has no sign.
    private const double Unsigned = 1e-6;

    // Newton's method nears a polynomial's root slowly from afar. After a step of this share, only rounding error is left.
    private const int MostSteps = 100;
    private const double SmallStep = 1e-10;

    private readonly ReducedSystem _system;
    private readonly ModelLayout _layout;
    private readonly ValueDraw[] _draws;
    private readonly ExprFold<Expr> _terms;
    private readonly Dictionary<Expr[], Sample[]> _samples = [];

    public EquilibriumCheck(ReducedSystem system)
    {
        (_system, _layout, _draws) = (system, system.Model.Layout, ValueDraw.Of(system, Draws));
        _terms = ErrorBound.Of(_layout, _ => true);
    }

    /// <summary>Whether the formulas give a state in which the model's own equations rest, with its totals kept.</summary>
    /// <param name="formulas">They may name compartments that are free.</param>
    /// <param name="residual">A polynomial that must be zero, in a compartment that they name.</param>
    public bool Rests(Expr[] formulas, Expr? residual = null)
    {
        // A wrong formula misses nearly everywhere, whereas a right one may cancel badly at a few draws.
        Sample[] samples = SamplesOf(formulas, residual);
        return 2 * samples.Count(sample => sample.Rests) >= samples.Length;
    }

    /// <summary>Whether the conditions hold just where no compartment is negative.</summary>
    public bool ExistsJustIf(Expr[] formulas, Sign[] conditions) =>
        SamplesOf(formulas).All(sample => !sample.Rests || Hold(conditions, sample.Value) != !sample.Exists);

    /// <summary>Whether, where the state exists, the conditions hold just where no eigenvalue has a positive real part.</summary>
    public bool IsStableJustIf(Expr[] formulas, Sign[] conditions) =>
        SamplesOf(formulas)
            .All(sample =>
                !sample.Rests || !sample.Exists || Hold(conditions, sample.Value) is not { } claimed || Grows(sample.Value) != claimed
            );

    // Null on the boundary.
    private static bool? Hold(Sign[] conditions, ExprFold<double> value)
    {
        bool? all = true;
        foreach (Sign sign in conditions)
        {
            all &= sign.Kind == SignKind.Depends ? Exceeds(value[sign.Greater!], value[sign.Lesser!]) : sign.Kind != SignKind.Negative;
        }

        return all;
    }

    private static bool? Exceeds(double one, double other) => Math.Abs(one - other) > Tie * Math.Abs(one) ? one > other : null;

    // Null where the eigenvalues do not decide.
    private bool? Grows(ExprFold<double> value)
    {
        Complex[] roots = Eigen.Values(Array.ConvertAll(_system.Jacobian, row => Array.ConvertAll(row, entry => value[entry])));
        return roots is [{ Real: var rightmost }, ..] && Math.Abs(rightmost) > Unsigned * roots.Max(root => root.Magnitude)
            ? rightmost > 0
            : null;
    }

    private Sample[] SamplesOf(Expr[] formulas, Expr? residual = null)
    {
        if (!_samples.TryGetValue(formulas, out Sample[]? samples))
        {
            _samples[formulas] = samples = [.. _draws.Select(draw => SampleAt(draw, formulas, residual)).OfType<Sample>()];
        }

        return samples;
    }

    // Null where the formulas have no real value.
    private Sample? SampleAt(ValueDraw draw, Expr[] formulas, Expr? residual)
    {
        _system.Algebra.Cancellation.ThrowIfCancellationRequested();
        if ((residual is null ? draw.Sizes : Root(draw, residual)) is not { } free)
        {
            return null;
        }

        ExprFold<double> ofFree = draw.Formulas(free);
        double[] sizes = Array.ConvertAll(formulas, formula => ofFree[formula]);
        if (!Array.TrueForAll(sizes, double.IsFinite))
        {
            return null;
        }

        double[] state = _system.WithCounters(sizes);
        (ExprFold<double> real, ExprFold<double> value) = (draw.Equations(state), draw.Formulas(state));
        bool Misses(Expr expr, double wanted) => Math.Abs(real[expr] - wanted) > AtRest * real[_terms[expr]];
        bool rests =
            !_system.Compartments.Any(name => Misses(_layout.Rates[_layout[name].Index], 0))
            && !_system.Totals.Any(total => Misses(total.Sum, value[total.Name]));
        return new Sample(value, rests, Exists: !Array.Exists(sizes, size => size < 0));
    }

    // Any real root will do, since the formulas must hold for each.
    private double[]? Root(ValueDraw draw, Expr residual)
    {
        Expr unknown = residual.Nodes(node => node.Op != Op.Initial).First(node => _layout.StateOf(node) >= 0),
            slope = residual.Differentiate(unknown);
        (double[] state, int at) = ([.. draw.Sizes], _layout.StateOf(unknown));
        for (int steps = 0; steps < MostSteps; steps++)
        {
            ExprFold<double> value = draw.Formulas(state);
            double step = value[residual] / value[slope];
            state[at] -= step;
            if (Math.Abs(step) <= SmallStep * Math.Abs(state[at]))
            {
                return state;
            }
        }

        return null;
    }

    private sealed record Sample(ExprFold<double> Value, bool Rests, bool Exists);
}
