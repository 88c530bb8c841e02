using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation.Methods;

namespace Kermack.Simulation.Watches;

/// <summary>Finds when each compartment first goes below zero by more than the solver's error.</summary>
internal sealed class NegativeWatch(RunSpan run)
{
    private const int MostReported = 3;
    private const int MostExamined = 50;
    private const int SamplesInStep = 16;

    private readonly double[] _largest = new double[run.Model.Layout.Compartments.Length];
    private readonly double[] _bends = new double[run.Model.Layout.Compartments.Length];
    private readonly Dictionary<int, (double Time, bool IsJump)> _crossed = [];
    private readonly List<int> _confirmed = [];
    private readonly bool[] _isConfirmed = new bool[run.Model.Layout.Compartments.Length];

    public void Observe(Segment segment)
    {
        // Terms past the straight line are multiplied by θ(1 - θ) at least, so together they add at most a quarter of their sizes.
        Array.Clear(_bends);
        for (int term = 2; term < segment.Terms; term++)
        {
            ReadOnlySpan<double> row = segment.Row(term);
            for (int i = 0; i < _bends.Length; i++)
            {
                _bends[i] += Math.Abs(row[i]);
            }
        }

        ReadOnlySpan<double> start = segment.Row(0), rise = segment.Row(Math.Min(1, segment.Terms - 1));
        for (int i = 0; i < _bends.Length; i++)
        {
            double end = segment.Terms > 1 ? start[i] + rise[i] : start[i];
            _largest[i] = Math.Max(_largest[i], Math.Max(start[i], end));
            if (Math.Min(start[i], end) - (_bends[i] / 4) < -1e-20 && !_isConfirmed[i])
            {
                Examine(segment, i);
            }
        }
    }

    public IEnumerable<Diagnostic> Conclude(Trajectory trajectory)
    {
        Model model = run.Model;
        foreach (int state in _confirmed.OrderBy(state => run.Direction * _crossed[state].Time).Take(MostExamined)
            .Where(state => Positivity.IsCount(model, model.Layout.Compartments[state])).Take(MostReported))
        {
            (string name, (double time, bool isJump)) = (model.Layout.Compartments[state], _crossed[state]);
            string[] drains = [.. Positivity.Overdrafts(model, name).Select(flow => flow.Name ?? $"{flow.Arrow} @ {Printable.Shortened(model.Printer.Print(flow.Rate))}")];
            (string cause, string mend) =
                isJump && trajectory.Events.LastOrDefault(occurrence => occurrence.Time == time) is { } change
                    ? ($": the event '{change.Label}' takes more than there is", $"Limit what it takes, as in min({name}, 100).")
                : isJump && time == run.Start ? (", where it starts", "Check its initial value.")
                : run.Direction < 0 ? (" on the way back", "The run has gone back past the time at which it was empty.")
                : drains.Length > 0 ? ($": the flow {Printable.List(drains)} goes on when {name} is empty", $"Make the flow stop there, as in if({name} > 0, rate, 0).")
                : run.Options.IsFixedStep ? ($": the step of {NumberText.Rounded(run.Options.Step!.Value)} overshoots", "Take a smaller --step.")
                : ("", (run.Options.AbsoluteTolerance ?? run.Options.RelativeTolerance) is null ? "Look for a rate that is negative." : "Tighten the tolerances, or look for a rate that is negative.");
            yield return Diagnostic.Warning(Code.Negative, $"{name} goes negative at {Failures.When(model, time)}{cause}.", mend);
        }
    }

    // The bottom of a dip below zero that lies wholly between two times.
    private static double? Dip(Segment segment, int state, double from, double to)
    {
        static bool Rises((Segment Segment, int State) curve, double at) =>
            curve.Segment.Value(at + (1e-6 * curve.Segment.Step), curve.State) > curve.Segment.Value(at, curve.State);

        return !Rises((segment, state), from) && Rises((segment, state), to) && Bisection.Edge(from, to, (segment, state), Rises) is var bottom
            && segment.Value(bottom, state) < 0 ? bottom : null;
    }

    private void Examine(Segment segment, int state)
    {
        double before = segment.Start, slack = (Math.Max(run.Noise, run.Options.RelativeTolerance ?? 0) * _largest[state]) + (10 * run.Options.AbsoluteTolerance ?? 0) + 1e-20;
        int samples = run.Options.IsFixedStep ? 1 : SamplesInStep;
        for (int sample = 0; sample <= samples; sample++)
        {
            double time = segment.Start + ((segment.End - segment.Start) * sample / samples);
            time = Dip(segment, state, before, time) ?? time;
            double value = segment.Value(time, state);
            if (value >= 0)
            {
                _crossed.Remove(state);
            }
            else if (!_crossed.ContainsKey(state))
            {
                _crossed[state] = (Bisection.Edge(before, time, (segment, state), static (context, at) => context.segment.Value(at, context.state) < 0), sample == 0);
            }

            if (value < -slack)
            {
                _isConfirmed[state] = true;
                _confirmed.Add(state);
                return;
            }

            before = time;
        }
    }
}
