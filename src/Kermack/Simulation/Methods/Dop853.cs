using System.Runtime.Intrinsics;

namespace Kermack.Simulation.Methods;

/// <summary>The explicit pair of <see cref="Dop853Coefficients"/>.</summary>
internal sealed class Dop853(int stride, Tolerance tolerance) : IAdaptiveMethod
{
    // From an exact rest, a step of many times the fastest time scale can pass the error test, while the three stages of the dense
    // output each magnify a last digit by that many. Past this many, the step is refused if the result would show.
    public const double Unstable = 20;

    private const int Result = 12;

    private readonly RunStages _stages = new(Dop853Coefficients.Tableau.Rows.Length, stride);
    private readonly double[] _point = new double[stride];
    private readonly double[] _error = new double[stride];

    public int ErrorOrder => 8;

    public double Stiffness { get; private set; }

    public ReadOnlySpan<double> FinalSlope => _stages[Result];

    public double Attempt(
        double time,
        double step,
        Span<double> state,
        ReadOnlySpan<double> slope,
        Span<double> next,
        OneRun rates,
        Segment segment
    )
    {
        Tableau tableau = Dop853Coefficients.Tableau;
        (Vector256<double> t, Vector256<double> h) = (Vector256.Create(time), Vector256.Create(step));
        slope.CopyTo(_stages[0]);
        _stages.Take(tableau, 1, Result - 1, t, h, state, _point, rates);
        _stages.Take(tableau, Result, Result, t, h, state, next, rates);

        // The two estimates together behave like one of order 8.
        _stages.Combine(Dop853Coefficients.FifthOrderError, h, [], _error);
        double fifth = tolerance.Norm(_error, state, next);
        _stages.Combine(Dop853Coefficients.ThirdOrderError, h, [], _error);
        double third = tolerance.Norm(_error, state, next);
        double error = fifth == 0 ? 0 : fifth / Math.Sqrt(1 + (0.01 * (third / fifth) * (third / fifth)));
        if (!(error <= 1))
        {
            return error;
        }

        double distance = EstimateStiffness(step, state, next);
        if (Stiffness > Unstable && distance * Stiffness * Stiffness * Stiffness > 1)
        {
            return double.PositiveInfinity;
        }

        _stages.Take(tableau, Result + 1, tableau.Rows.Length - 1, t, h, state, _point, rates);
        (segment.Step, segment.Terms) = (step, 8);
        OneRun.Hermite(segment, state, next, slope, FinalSlope);
        _stages.CombineFour(Dop853Coefficients.Dense, h, segment.Data.AsSpan(segment.Offset + (4 * stride)));

        // The last term has every stage in it, so it shows whether one of the later ones failed.
        return double.IsNaN(tolerance.Norm(segment.Row(7), state, next)) ? double.NaN : error;
    }

    // The last two stages are at one time, so their difference is a directional derivative (Hairer and Wanner, section IV.2).
    // Returns how far apart they are, in tolerances.
    private double EstimateStiffness(double step, ReadOnlySpan<double> state, ReadOnlySpan<double> next)
    {
        ReadOnlySpan<double> last = _stages[Result],
            before = _stages[Result - 1];
        for (int at = 0; at < _point.Length; at += Vector256<double>.Count)
        {
            (Vector256.Create(next[at..]) - Vector256.Create(_point, at)).CopyTo(_point, at);
            (Vector256.Create(last[at..]) - Vector256.Create(before[at..])).CopyTo(_error, at);
        }

        double distance = tolerance.Norm(_point, state, next);
        Stiffness = distance > 0 ? Math.Abs(step) * tolerance.Norm(_error, state, next) / distance : 0;
        return distance;
    }
}
