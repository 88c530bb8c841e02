using Kermack.Diagnostics;
using Kermack.Simulation.Methods;

namespace Kermack.Simulation.Troughs;

/// <summary>Takes steps of a run again, by the run's own method, with a trace in the place of its lineage.</summary>
internal sealed class TraceSolver
{
    // Lifted values may stray from their height by this factor before they are lifted afresh.
    private const double Leeway = 1e20;

    private readonly RunSpan _run;
    private readonly Field _field;
    private readonly IStepper _stepper;
    private readonly Segment _segment;
    private readonly double[] _state;
    private long _stepsLeft;

    public TraceSolver(RunSpan run, Field original, long mostSteps)
    {
        (_run, _stepsLeft, _field) = (run, mostSteps, new Field(run.Model, original.Compiled, original.ReadsConditionsLive));
        (_stepper, _state) = (Steppers.For(run, _field), new double[_field.Stride]);
        _segment = new Segment(_field.Stride) { Data = new double[8 * _field.Stride] };
    }

    /// <summary>Carries a trace over a stretch.</summary>
    /// <returns>Where it stopped, and the trace there; null if the trace cannot be followed.</returns>
    public (double Time, Trace Trace)? Follow(Trace trace, Stretch stretch, bool stopsAtSurface)
    {
        stretch.Parameters.CopyTo(_field.Parameters, 0);
        _field.Sliding = stretch.Slides is null ? null : new Sliding(_field.Compiled, _field.Parameters, stretch.Slides);
        stretch.First.CopyTo(_state, 0);
        trace.WriteLifted(_state);
        _stepper.Restart();
        (double time, int debt, Lineage lineage) = (stretch.Start, trace.Debt, trace.Lineage);
        while (time < stretch.End)
        {
            if (!TryStep(time, stretch.End))
            {
                return null;
            }

            (time, double size) = (_segment.End, lineage.Size(_state));
            if (size == 0 || Math.ScaleB(size, -debt) > Trace.Height)
            {
                // It has left the range in which it can be lifted, or in which the run is right to leave it out.
                return null;
            }

            if (stopsAtSurface && Math.ScaleB(size, -debt) >= Tolerance.Faint)
            {
                break;
            }

            if (size is < Trace.Height / Leeway or > Trace.Height * Leeway)
            {
                trace = Trace.Of(lineage, _state, debt);
                trace.WriteLifted(_state);
                debt = trace.Debt;
                _stepper.Restart();
            }

            EmptyStrays(stretch);
        }

        return (time, Trace.Of(lineage, _state, debt));
    }

    private bool TryStep(double time, double stop)
    {
        _run.Options.Cancellation.ThrowIfCancellationRequested();
        Interruption.Check();
        if (--_stepsLeft < 0)
        {
            return false;
        }

        try
        {
            _stepper.Step(time, stop, _state, _segment);
            return true;
        }
        catch (ComputationException)
        {
            return false;
        }
    }

    // Lifted values can seed what the run has empty, such as a mutant strain, which must not break out here.
    private void EmptyStrays(Stretch stretch)
    {
        for (int i = 0; i < _field.Count; i++)
        {
            if (
                Math.Abs(_state[i]) > Trace.Height * Leeway * Leeway
                && Math.Abs(stretch.First[i]) + Math.Abs(stretch.Last[i]) < Trace.Height
            )
            {
                _state[i] = 0;
                _stepper.Restart();
            }
        }
    }
}
