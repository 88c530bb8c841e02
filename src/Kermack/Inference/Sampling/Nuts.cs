using Kermack.Algebra;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Sampling;

/// <summary>
/// The no-U-turn sampler (Hoffman and Gelman 2014, JMLR 15:1593), choosing among a path's points by their weights
/// (Betancourt 2017, arXiv:1701.02434, appendix A). Momenta are kept in the coordinates in which the metric is the identity.
/// </summary>
internal sealed class Nuts(Func<double[], Point> cost, RandomStream random)
{
    private const int Deepest = 10;
    private const double DivergentError = 1000;

    private RandomStream _random = random;
    private double _startEnergy;
    private double _acceptance;
    private int _leaps;

    /// <summary>The factor of the covariance of the first coordinates, as far as it is known. The rest count as standard normal.</summary>
    public Cholesky Metric { get; set; } = new([]);

    /// <summary>Is told of each step.</summary>
    public Action? Stepping { get; init; }

    public double StepSize { get; set; } = 0.5;

    /// <summary>The mean chance of acceptance along the last path.</summary>
    public double Acceptance => _acceptance / _leaps;

    public bool HasDiverged { get; private set; }

    public bool WasCutShort { get; private set; }

    /// <summary>A point twice as far from a mode as the posterior's own are, so that chains start apart.</summary>
    public Point Scatter(Point mode)
    {
        for (double reach = 2; reach > 1e-3; reach /= 2)
        {
            if (
                cost(Vectors.Moved(mode.At, reach, Metric.Times(Normals(mode.At.Length)))) is var point
                && point.Cost < mode.Cost + 20 + (4 * mode.At.Length)
            )
            {
                return point;
            }
        }

        return mode;
    }

    public Point Next(Point point)
    {
        Stepping?.Invoke();
        var start = new Phase(point, Normals(point.At.Length));
        (_startEnergy, _acceptance, _leaps, HasDiverged, WasCutShort) = (start.Energy, 0, 0, false, false);
        Path path = new(start, start, start.Momentum, point, 0);
        for (int depth = 0; depth < Deepest; depth++)
        {
            int direction = _random.NextUniform() < 0.5 ? -1 : 1;
            if (Grow(path.End(direction), direction, depth) is not { } added)
            {
                return path.Chosen;
            }

            // Favouring the new half moves the chain further.
            Point chosen = Math.Log(_random.NextUniform()) < added.LogWeight - path.LogWeight ? added.Chosen : path.Chosen;
            if (Join(path, added, direction, chosen) is not { } whole)
            {
                return chosen;
            }

            path = whole;
        }

        WasCutShort = true;
        return path.Chosen;
    }

    private static double LogSum(double one, double other) => Math.Max(one, other) + Math.Log(1 + Math.Exp(-Math.Abs(one - other)));

    private static bool GoesOn(Phase first, Phase last, double[] momenta) =>
        Vectors.Dot(first.Momentum, momenta) > 0 && Vectors.Dot(last.Momentum, momenta) > 0;

    // Null if the whole has turned back, or either half has with the nearest point of the other.
    private static Path? Join(Path old, Path added, int direction, Point chosen)
    {
        (Path early, Path late) = direction > 0 ? (old, added) : (added, old);
        double[] momenta = Vectors.Moved(early.Momenta, 1, late.Momenta);
        return
            GoesOn(early.First, late.Last, momenta)
            && GoesOn(early.First, late.First, Vectors.Moved(early.Momenta, 1, late.First.Momentum))
            && GoesOn(early.Last, late.Last, Vectors.Moved(late.Momenta, 1, early.Last.Momentum))
            ? new Path(early.First, late.Last, momenta, chosen, LogSum(old.LogWeight, added.LogWeight))
            : null;
    }

    private double[] Normals(int count)
    {
        double[] normals = new double[count];
        for (int i = 0; i < count; i++)
        {
            normals[i] = _random.NextNormal();
        }

        return normals;
    }

    private Path? Grow(Phase from, int direction, int depth)
    {
        if (depth == 0)
        {
            return Leap(from, direction * StepSize);
        }

        if (Grow(from, direction, depth - 1) is not { } near || Grow(near.End(direction), direction, depth - 1) is not { } far)
        {
            return null;
        }

        bool takesFar = Math.Log(_random.NextUniform()) < far.LogWeight - LogSum(near.LogWeight, far.LogWeight);
        return Join(near, far, direction, takesFar ? far.Chosen : near.Chosen);
    }

    private Path? Leap(Phase from, double step)
    {
        double[] momentum = Vectors.Moved(from.Momentum, -step / 2, Metric.TransposeTimes(from.Point.Gradient));
        Point point = cost(Vectors.Moved(from.Point.At, step, Metric.Times(momentum)));
        Vectors.Add(momentum, -step / 2, Metric.TransposeTimes(point.Gradient));
        var to = new Phase(point, momentum);
        double error = to.Energy - _startEnergy;
        HasDiverged = !(error < DivergentError);
        (_acceptance, _leaps) = (_acceptance + (HasDiverged ? 0 : Math.Min(1, Math.Exp(-error))), _leaps + 1);
        return HasDiverged ? null : new Path(to, to, momentum, point, -error);
    }

    private sealed record Phase(Point Point, double[] Momentum)
    {
        public double Energy => Point.Cost + (Vectors.Dot(Momentum, Momentum) / 2);
    }

    // Its ends in the order of time, the sum of its momenta, the point that stands for it, and the logarithm of its points' weights.
    private sealed record Path(Phase First, Phase Last, double[] Momenta, Point Chosen, double LogWeight)
    {
        public Phase End(int direction) => direction > 0 ? Last : First;
    }
}
