using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack.Analysis.Phase;

/// <summary>A run as a curve in the plane. One that fails, or leaves for good, keeps the part before.</summary>
internal sealed class OrbitRun
{
    private const int PointsPerStep = 12;

    private readonly List<(double Time, PlanePoint At)> _points = [];

    /// <param name="run">The run.</param>
    /// <param name="axes">The two axes.</param>
    /// <param name="mostSteps">Where it is cut off.</param>
    /// <param name="window">Where known, the run stops far outside it.</param>
    public OrbitRun(RunSpan run, PhaseAxis[] axes, int mostSteps, Window? window = null)
    {
        Model model = run.Model;
        double[] state = [.. model.Values.State];
        (Lowest, Highest) = ([.. state], [.. state]);
        void Add(double time, double[] parameters)
        {
            ExprFold<double>? value = null;
            double Of(PhaseAxis axis) =>
                axis.Members.Length > 0
                    ? axis.Members.Sum(at => state[at])
                    : (value ??= Moment.Evaluator(model, time, state, parameters))[axis.Value];
            _points.Add((time, new PlanePoint(Of(axes[0]), Of(axes[1]))));
        }

        Add(run.Start, model.Values.Parameters);
        try
        {
            for (var integrator = new Integrator(model, run.Options); integrator.Advance();)
            {
                Segment segment = integrator.Segment;
                int count = run.Options.IsFixedStep ? 1 : PointsPerStep;
                for (int i = 0; i <= count; i++)
                {
                    double time = double.Lerp(segment.Start, segment.End, (double)i / count);
                    segment.Values(time, state);
                    Add(time, segment.Regime.Parameters);
                }

                for (int i = 0; i < state.Length; i++)
                {
                    (Lowest[i], Highest[i]) = (Math.Min(Lowest[i], state[i]), Math.Max(Highest[i], state[i]));
                }

                if (integrator.Steps >= mostSteps || window?.Distance(window.At(0.5, 0.5), _points[^1].At) > 20)
                {
                    Trouble = "It takes too many steps.";
                    return;
                }
            }
        }
        catch (ComputationException failure)
        {
            (Trouble, HasFailed) = (failure.Diagnostics[0].MarkedMessage, true);
        }
    }

    /// <summary>Why it stops short, if it does.</summary>
    public string? Trouble { get; }

    public bool HasFailed { get; }

    public double End => _points[^1].Time;

    /// <summary>Each compartment's least value.</summary>
    public double[] Lowest { get; }

    public double[] Highest { get; }

    public IEnumerable<PlanePoint> Points => _points.Select(point => point.At);

    /// <summary>Without the points that are too close to tell apart.</summary>
    public PlanePath Thinned(OrbitKind kind, Window window)
    {
        List<(double Time, PlanePoint At)> kept = [_points[0]];
        foreach ((double Time, PlanePoint At) point in _points.Where(point => !(window.Distance(kept[^1].At, point.At) < 0.002)))
        {
            kept.Add(point);
        }

        kept.AddRange(kept[^1] == _points[^1] ? [] : [_points[^1]]);
        return new PlanePath(kind, [.. kept.Select(point => point.Time)], [.. kept.Select(point => point.At)]);
    }
}
