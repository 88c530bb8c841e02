using System.Runtime.Intrinsics;
using Kermack.Algebra;

namespace Kermack.Simulation.Methods;

/// <summary>Euler, Heun or Runge-Kutta on a grid. A step is cut only where something changes inside it.</summary>
internal sealed class FixedStepper(Model model, Field field, Tableau tableau, Grid grid, double step) : IStepper
{
    private readonly double[] _next = new double[field.Stride];
    private long _index;
    private bool _hasSlope;

    /// <summary>The slopes of the last step.</summary>
    public RunStages Stages { get; } = new(tableau.Result + 1, field.Stride);

    public bool HasFaded { get; private set; }

    public void Restart() => _hasSlope = false;

    /// <summary>The end and the length of the step from a time. The index follows that time along the grid.</summary>
    public static (double End, double Step) NextStep(Grid grid, double step, ref long index, double time, double stop)
    {
        while (index < grid.Gaps && (grid[index + 1] - time) * step <= 0)
        {
            index++;
        }

        double target = grid[index + 1],
            end = (target - stop) * step > 0 ? stop : target;
        bool isWhole = time == grid[index] && end == target && index + (grid.IsEven ? 0 : 1) < grid.Gaps;
        return (end, isWhole ? step : end - time);
    }

    public void Step(double time, double stop, Span<double> state, Segment segment)
    {
        (segment.Start, (segment.End, segment.Step)) = (time, NextStep(grid, step, ref _index, time, stop));

        var rates = new OneRun(field, isGuarded: true);
        if (_hasSlope)
        {
            Stages[tableau.Result].CopyTo(Stages[0]);
        }
        else
        {
            rates.Evaluate(time, state, Stages[0]);
        }

        Stages.Take(tableau, 1, tableau.Result - 1, Vector256.Create(time), Vector256.Create(segment.Step), state, _next, rates);
        Stages.Combine(tableau.Rows[tableau.Result], Vector256.Create(segment.Step), state, _next);
        for (int i = 0; i < field.Count; i++)
        {
            if (!double.IsFinite(_next[i]))
            {
                throw Failures.AtFixedStep(model, time, state, _next);
            }

            HasFaded |= _next[i] is < Tolerance.Faint and > 0 && _next[i] < state[i];
        }

        rates.Evaluate(segment.End, _next, Stages[tableau.Result]);
        _hasSlope = true;
        OneRun.Hermite(segment, state, _next, Stages[0], Stages[tableau.Result]);

        // Euler's solution is the straight lines between its steps.
        segment.Terms = tableau == Tableau.Euler || !Vectors.AreFinite(Stages[tableau.Result]) ? 2 : 4;
        _next.CopyTo(state);
    }
}
