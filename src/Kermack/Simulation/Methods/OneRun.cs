global using RunStages = Kermack.Simulation.Methods.Stages<System.Runtime.Intrinsics.Vector256<double>, Kermack.Compilation.FourLanes>;
using System.Runtime.Intrinsics;
using Kermack.Compilation;

namespace Kermack.Simulation.Methods;

/// <summary>The rates of a single run, whose compartments share the SIMD vectors.</summary>
internal readonly struct OneRun(Field field, bool isGuarded) : IRates<Vector256<double>>
{
    public void Evaluate(Vector256<double> time, Span<double> state, Span<double> rates) => Evaluate(time.ToScalar(), state, rates);

    public void Evaluate(double time, Span<double> state, Span<double> rates)
    {
        if (isGuarded)
        {
            field.GuardedRates(time, state, rates);
        }
        else
        {
            field.Rates(time, state, rates);
        }
    }

    /// <summary>Writes the terms of the cubic that has the step's values and slopes at both ends.</summary>
    public static void Hermite(
        Segment segment,
        ReadOnlySpan<double> from,
        ReadOnlySpan<double> to,
        ReadOnlySpan<double> firstSlope,
        ReadOnlySpan<double> lastSlope
    )
    {
        Span<double> start = segment.Row(0),
            rise = segment.Row(1),
            bend = segment.Row(2),
            twist = segment.Row(3);
        double step = segment.Step;
        if (LaneWidth.AvoidsVectors)
        {
            for (int at = 0; at < start.Length; at++)
            {
                double risen = to[at] - from[at],
                    bent = (step * firstSlope[at]) - risen;
                (start[at], rise[at], bend[at], twist[at]) = (from[at], risen, bent, risen - (step * lastSlope[at]) - bent);
            }

            return;
        }

        for (int at = 0; at < start.Length; at += Vector256<double>.Count)
        {
            Vector256<double> first = Vector256.Create(from[at..]),
                risen = Vector256.Create(to[at..]) - first,
                bent = (step * Vector256.Create(firstSlope[at..])) - risen;
            first.CopyTo(start[at..]);
            risen.CopyTo(rise[at..]);
            bent.CopyTo(bend[at..]);
            (risen - (step * Vector256.Create(lastSlope[at..])) - bent).CopyTo(twist[at..]);
        }
    }
}
