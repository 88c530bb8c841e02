using System.Numerics;
using System.Runtime.Intrinsics;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation.Methods;

namespace Kermack.Simulation.Watches;

/// <summary>Finds when each compartment first goes below zero by more than the solver's error.</summary>
internal sealed class NegativeWatch(RunSpan run) : ISegmentObserver
{
    private const int MostReported = 3;
    private const int MostExamined = 50;
    private const int SamplesInStep = 16;

    private readonly double[] _largest = new double[run.Model.Layout.Compartments.Length + Vector256<double>.Count];
    private readonly Dictionary<int, Fall> _falls = [];
    private readonly double _relativeSlack = Math.Max(run.Noise, run.Options.RelativeTolerance ?? 0);
    private readonly double _absoluteSlack = AbsoluteSlack(run);
    private Regime? _regime;

    /// <summary>How far below zero a compartment may go unremarked, however small it has always been.</summary>
    public static double AbsoluteSlack(RunSpan run) => (10 * run.Options.AbsoluteTolerance ?? 0) + 1e-20;

    public bool Observe(Segment segment)
    {
        ReadOnlySpan<double> data = segment.Data.AsSpan(segment.Offset, segment.Terms * segment.Stride);
        for (int at = 0; at < segment.Stride; at += Vector256<double>.Count)
        {
            // Terms past the straight line are multiplied by θ(1 - θ) at least, so together they add at most a quarter of their sizes.
            Vector256<double> start = Vector256.Create(data[at..]),
                end = start,
                bends = Vector256<double>.Zero;
            for (int term = 1; term < segment.Terms; term++)
            {
                Vector256<double> coefficient = Vector256.Create(data[((term * segment.Stride) + at)..]);
                (end, bends) = term == 1 ? (start + coefficient, bends) : (end, bends + Vector256.Abs(coefficient));
            }

            Vector256<double> largest = Vector256.MaxNative(Vector256.Create(_largest, at), Vector256.MaxNative(start, end));
            largest.CopyTo(_largest, at);
            Vector256<double> lowest = Vector256.MinNative(start, end) - (bends * 0.25) + (largest * _relativeSlack);
            for (
                uint doubtful = Vector256.LessThan(lowest, Vector256.Create(-_absoluteSlack)).ExtractMostSignificantBits();
                doubtful != 0;
                doubtful &= doubtful - 1
            )
            {
                Examine(segment, at + BitOperations.TrailingZeroCount(doubtful));
            }
        }

        _regime = segment.Regime;
        return true;
    }

    public IEnumerable<Diagnostic> Conclude(Trajectory trajectory)
    {
        Model model = run.Model;
        foreach (
            (string name, double time, bool isJump) in _falls
                .Values.OrderBy(fall => run.Direction * fall.Time)
                .Take(MostExamined)
                .Where(fall => Positivity.IsCount(model, fall.Name))
                .Take(MostReported)
        )
        {
            string[] drains =
            [
                .. Positivity
                    .Overdrafts(model, name)
                    .Select(flow => flow.Name ?? $"{flow.Arrow} @ {Printable.Shortened(model.Printer.Print(flow.Rate))}"),
            ];
            (string cause, string mend) =
                isJump && trajectory.Events.LastOrDefault(occurrence => occurrence.Time == time) is { } change
                    ? ($": the event '{change.Label}' takes more than there is", $"Limit what it takes, as in min({name}, 100).")
                : isJump && time == run.Start ? (", where it starts", "Check its initial value.")
                : run.Direction < 0 ? (" on the way back", "The run has gone back past the time at which it was empty.")
                : drains.Length > 0
                    ? (
                        $": the flow {Printable.List(drains)} goes on when {name} is empty",
                        $"Make the flow stop there, as in if({name} > 0, rate, 0)."
                    )
                : run.Options.IsFixedStep
                    ? ($": the step of {NumberText.Rounded(run.Options.Step!.Value)} overshoots", $"Take a smaller {Mention.Step}.")
                : (
                    "",
                    (run.Options.AbsoluteTolerance ?? run.Options.RelativeTolerance) is null
                        ? "Look for a rate that is negative."
                        : "Tighten the tolerances, or look for a rate that is negative."
                );
            yield return Diagnostic.Warning(Code.Negative, $"{name} goes negative at {Failures.When(model, time)}{cause}.", mend);
        }
    }

    // The bottom of a dip below zero that lies wholly between two times.
    private static double? Dip(Segment segment, int state, double from, double to)
    {
        static bool Rises((Segment Segment, int State) curve, double at) =>
            curve.Segment.Value(at + (1e-6 * curve.Segment.Step), curve.State) > curve.Segment.Value(at, curve.State);

        return
            !Rises((segment, state), from)
            && Rises((segment, state), to)
            && Bisection.Edge(from, to, (segment, state), Rises) is var bottom
            && segment.Value(bottom, state) < 0
            ? bottom
            : null;
    }

    private void Examine(Segment segment, int state)
    {
        double before = segment.Start,
            slack = (_relativeSlack * _largest[state]) + _absoluteSlack;
        int samples = run.Options.IsFixedStep ? 1 : SamplesInStep;
        for (int sample = 0; sample <= samples && !_falls.ContainsKey(state); sample++)
        {
            double time = segment.Start + ((segment.End - segment.Start) * sample / samples);
            time = Dip(segment, state, before, time) ?? time;
            double value = segment.Value(time, state);
            if (value < -slack)
            {
                time = Bisection.Edge(before, time, (segment, state), static (context, at) => context.segment.Value(at, context.state) < 0);
                _falls[state] = new Fall(run.Model.Layout.Compartments[state], time, sample == 0 && segment.Regime != _regime);
            }

            before = value >= 0 ? time : before;
        }
    }

    private sealed record Fall(string Name, double Time, bool IsJump);
}
