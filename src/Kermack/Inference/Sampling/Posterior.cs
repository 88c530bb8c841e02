using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Latent;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Sampling;

/// <summary>One chain after its warm-up.</summary>
/// <param name="Draws">The unknowns' values at each step, and then the scores of any draws.</param>
/// <param name="Divergences">The steps whose path broke down.</param>
/// <param name="CutShort">The steps whose path was cut off before it turned.</param>
internal sealed record MarkovChain(double[][] Draws, int Divergences, int CutShort);

/// <summary>
/// The likelihood times a prior, in coordinates without bounds.
/// A deviation that is left to the data has the prior 1/σ, under which integrating it out gives just the likelihood's own cost.
/// </summary>
/// <param name="objective">The likelihood along its axes, and what is drawn.</param>
/// <param name="prior">The logarithm of an axis's prior at a value, up to a constant, and its slope.</param>
internal sealed class Posterior(Objective objective, Func<int, double, (double Log, double Slope)> prior)
{
    public const int Chains = 4;

    private const int Purpose = 601;

    // A mode this much less likely than the best is not given a chain.
    private const double Negligible = 5;

    private readonly Unknown[] _unknowns = objective.Axes;
    private readonly UnboundedAxes _free = new(objective.Axes, prior);

    /// <summary>Runs the chains from around the modes that searches find from some axes. Modes that rival each other then show in R-hat.</summary>
    public MarkovChain[] Sample(IReadOnlyList<double[]> starts, ChainPlan plan, FitOptions options)
    {
        Box box = new([.. _unknowns.Select(_ => -1e15)], [.. _unknowns.Select(_ => 1e15)]);
        Optimum[] modes =
        [
            .. objective
                .Progress.Map("Seeking the posterior's peaks", starts.Count, options.Threads, objective.ForThread, (own, at) =>
                {
                    Objective search = own.Near(null);
                    return new TrustRegion(place => At(axes => search.AtAxes(axes), place), 1e-4).Minimise(
                        [.. starts[at].Select(_free.Coordinate)],
                        box
                    );
                })
                .OrderBy(mode => mode.Cost),
        ];
        if (!double.IsFinite(modes[0].Cost))
        {
            throw new ComputationException(
                Code.NoLikelihood,
                "The model cannot give the data anywhere that the priors allow.",
                "Widen the priors."
            );
        }

        List<Point> distinct = [];
        foreach (Optimum mode in modes.Where(mode => mode == modes[0] || (mode.HasConverged && mode.Cost < modes[0].Cost + Negligible)))
        {
            bool IsNear(Point other) =>
                Vectors.Moved(mode.At, -1, other.At) is var apart && Vectors.Dot(apart, Vectors.Times(other.Curvature, apart)) < 1;
            distinct.AddRange(distinct.Exists(IsNear) ? [] : [mode.Point]);
        }

        MarkovChain Chain(Objective own, int at)
        {
            Point mode = distinct[at % distinct.Count];
            GuidedDensity? joint = mode.Mode is null ? null : new GuidedDensity(own, mode.Mode);
            Point Cost(double[] place) => At(joint is null ? own.GradientAt : joint.At, place);
            var sampler = new Nuts(Cost, new RandomStream(RandomStream.Branch(options.Seed, Purpose), at)) { Stepping = own.Progress.Step };
            return Adaptation.Run(sampler, Cost([.. mode.At, .. new double[joint?.Noises ?? 0]]), mode.Curvature, plan);
        }

        return objective.Progress.Map(
            "Sampling",
            Chains,
            options.Threads,
            objective.ForThread,
            Chain,
            Chains * (plan.WarmUp + plan.Samples)
        );
    }

    // Any coordinates past the axes are handed on as they are.
    private Point At(Func<double[], Point> cost, double[] place)
    {
        (double[] values, double[] stretches) = ([.. place], new double[_unknowns.Length]);
        for (int k = 0; k < stretches.Length; k++)
        {
            (values[k], stretches[k], _) = _free.Map(k, place[k]);
        }

        Point point = cost(values).Stretched(place, stretches);
        for (int k = 0; k < stretches.Length; k++)
        {
            (double own, double slope) = _free.PriorCost(k, place[k]);
            point.Cost = double.IsFinite(own + slope) ? point.Cost + own : double.PositiveInfinity;
            point.Gradient[k] += slope;
            if (point.Curvature.Length > 0)
            {
                double bend = (_free.PriorCost(k, place[k] + 1e-4).Slope - slope) / 1e-4;
                point.Curvature[k * (place.Length + 1)] += bend is > 0.01 and < 1e30 ? bend : 0.01;
            }
        }

        return point;
    }
}
