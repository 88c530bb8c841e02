using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Simulation.Methods;

namespace Kermack.Simulation.Troughs;

/// <summary>
/// Keeps an infection through a trough that is too deep for a number. The run lets it underflow to zero, which changes nothing else
/// and makes for long steps. A trace of it is kept aside, and is put back into the run when it has grown large enough.
/// </summary>
internal sealed class TroughKeeper
{
    // The effort that one trough may take, in steps and in steps times compartments, of which each lineage has a share.
    private const long MostSteps = 1_000_000;
    private const long MostWork = 40_000_000;

    private readonly RunSpan _run;
    private readonly Field _field;
    private readonly double[] _state;
    private readonly Lineage[] _lineages;
    private readonly Trough?[] _troughs;
    private readonly Trace?[] _traces;
    private readonly bool[] _mayGrow;
    private readonly GrowthTest _growth;

    public TroughKeeper(RunSpan run, Field field, double[] state)
    {
        (_run, _field, _state, _growth) = (run, field, state, new GrowthTest(run.Model, field));
        _lineages = LineageFinder.Find(run.Model, field.Parameters);
        (_troughs, _traces, _mayGrow) = (new Trough?[_lineages.Length], new Trace?[_lineages.Length], new bool[_lineages.Length]);
    }

    /// <summary>The lineages that may have come back but could not be followed, and since when they were faint.</summary>
    public List<(Lineage Lineage, double Since)> Losses { get; } = [];

    /// <summary>Takes a step before any change at its end, and cuts it short where a lineage surfaces.</summary>
    /// <returns>Whether the state is no longer what the step left.</returns>
    public bool Observe(Segment segment)
    {
        for (int at = 0; at < _lineages.Length; at++)
        {
            // The trough was shallow, or the infection has been brought in afresh.
            _troughs[at] = _lineages[at].Size(_state) >= Tolerance.Faint ? null : _troughs[at];
            _traces[at] = _troughs[at]?.Trace;

            // An event can raise a trace to the surface while its rates are negative.
            _mayGrow[at] = _traces[at]?.HasSurfaced == true;
        }

        bool hasChanged = Array.Exists(_troughs, static trough => trough is not null) && Follow(segment);
        for (int at = 0; at < _lineages.Length; at++)
        {
            if (_troughs[at] is null && _lineages[at].Size(_state) is > 0 and < Tolerance.Faint)
            {
                _troughs[at] = NewTrough(_lineages[at], segment.End);
            }
        }

        return hasChanged;
    }

    /// <summary>Does to the traces what an event is about to do to the state, such as halving the infected. The scores are those of its draws.</summary>
    public void Apply(ModelEvent change, double time, double[] scores)
    {
        for (int at = 0; at < _lineages.Length; at++)
        {
            Lineage lineage = _lineages[at];
            if (_troughs[at] is not { } trough || lineage.AssignedBy(change, _run.Model.Layout) is not [_, ..] assignments)
            {
                continue;
            }

            trough.CatchUp();

            // Values from an earlier time were worked out without the trace.
            trough.IsLost |= change is { UsesTriggerValues: true, Delay: not null };
            double[] before = [.. _state];
            trough.Trace.WriteLifted(before);
            double[] after = [.. before];
            ExprFold<double> value = Moment.Evaluator(_run.Model, time, before, _field.Parameters);
            foreach (Assignment assignment in assignments)
            {
                double assigned = assignment.IsDraw
                    ? Draws.Value(
                        Draws.KindOf(assignment.Value),
                        Array.ConvertAll(assignment.Value.Args, argument => value[argument]),
                        scores[change.Assignments.TakeWhile(other => other != assignment).Count(other => other.IsDraw)]
                    )
                    : value[assignment.Value];
                after[_run.Model.Layout[assignment.Target].Index] = assigned * value[assignment.Factor];
            }

            if (lineage.Size(after) is > 0 and < double.PositiveInfinity)
            {
                trough.Trace = Trace.Of(lineage, after, trough.Trace.Debt);
            }
            else
            {
                _troughs[at] = null;
            }
        }
    }

    // Under an absolute tolerance such small values have no correct figure, so there is nothing to follow.
    private Trough NewTrough(Lineage lineage, double time) =>
        new(Trace.Of(lineage, _state), time, NewSolver) { IsLost = _run.Options.AbsoluteTolerance > Tolerance.Smallest };

    private TraceSolver NewSolver() => new(_run, _field, Math.Min(MostSteps, MostWork / _field.Count / _lineages.Length));

    private bool Follow(Segment segment)
    {
        _growth.Mark(_traces, segment.Start, segment.End, segment.Row(0), _mayGrow);
        _growth.Mark(_traces, segment.Start, segment.End, _state, _mayGrow);
        var stretch = new Stretch(
            segment.Start,
            segment.End,
            segment.Row(0).ToArray(),
            [.. _state],
            [.. _field.Parameters],
            _field.Sliding?.Slides
        );
        for (int at = 0; at < _lineages.Length; at++)
        {
            if (_mayGrow[at])
            {
                stretch = stretch with { End = _troughs[at]!.Explore(stretch) };
            }
        }

        bool hasChanged = stretch.End != segment.End;
        if (hasChanged)
        {
            segment.Values(stretch.End, _state);
            (segment.End, segment.EndsAtCrossing) = (stretch.End, false);
        }

        for (int at = 0; at < _lineages.Length; at++)
        {
            if (_troughs[at] is not { } trough)
            {
                continue;
            }

            if (trough.Pass(stretch))
            {
                hasChanged |= Restore(at, trough.Trace);
            }
            else if (trough.IsLost && _mayGrow[at])
            {
                Losses.Add((_lineages[at], trough.Since));
                _troughs[at] = null;
            }
        }

        return hasChanged;
    }

    // Puts the true values into the state if the run can hold them, or if it has wrong ones: under a fixed step the smallest numbers
    // stop falling, and would rise too soon.
    private bool Restore(int at, Trace trace)
    {
        if (!trace.HasSurfaced && trace.Lineage.Size(_state) is not (> 0 and < Tolerance.Smallest))
        {
            return false;
        }

        trace.WriteTrue(_state);
        _troughs[at] = trace.HasSurfaced ? null : _troughs[at];
        return true;
    }
}
