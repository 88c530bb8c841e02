using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>How long a search goes on, and how it cools.</summary>
/// <param name="Passes">The passes through the data.</param>
/// <param name="FirstJolt">The deviation of all the jolts of the first pass together, in the axes' coordinates.</param>
/// <param name="LastJolt">That of the last.</param>
internal sealed record Cooling(int Passes, double FirstJolt, double LastJolt);

/// <summary>
/// Iterated filtering, IF2 (Ionides, Nguyen, Atchadé, Stoev and King 2015, PNAS 112:719). Each pass starts from the values that the last one
/// left, and as the jolts cool they close in on the maximum of the likelihood. To the cooling jolts we add a share of the swarm's own
/// covariance, which lets it travel along a ridge that is too narrow for jolts along the axes.
/// </summary>
internal sealed class IteratedFilter(ParticleSetting setting, SwarmCode code)
{
    // With this share c, a swarm on a normal likelihood settles at c/(1 + c) times the covariance of the estimate.
    private const double OwnShare = 0.4;

    // Few lineages survive a pass, so the covariance is a running mean in which each pass has this weight.
    private const double Newest = 0.3;

    private readonly ParticleFilter _filter = setting.NewFilter();

    public ParticleFilter Filter => _filter;

    /// <summary>Returns where the swarm ended, with about the covariance of the estimate.</summary>
    /// <param name="from">A start, with a covariance in the same sense.</param>
    /// <param name="box">The bounds, which may hold some axes.</param>
    /// <param name="cooling">The schedule.</param>
    /// <param name="count">The particles.</param>
    /// <param name="seed">Decides all chance.</param>
    public StudentProposal Climb(StudentProposal from, Box box, Cooling cooling, int count, ulong seed)
    {
        (int size, double[] centre) = (from.Centre.Length, box.Nearest(from.Centre));
        bool IsHeld(int k) => box.Lower[k] == box.Upper[k];
        if (Enumerable.Range(0, size).All(IsHeld))
        {
            return new StudentProposal(centre, from.Scale);
        }

        double[] spread =
            [.. from.Scale.Select((entry, at) => IsHeld(at / size) || IsHeld(at % size) ? 0 : entry * OwnShare / (1 + OwnShare))],
            even = [.. Enumerable.Repeat(1.0 / count, count)],
            mean = new double[size];
        var swarm = new Swarm(code, setting.Model, setting.Objective, box, [.. even.Select(_ => (double[])[.. centre])]);
        int rows = setting.Model.Stops.Count(stop => stop.Observed.Length > 0),
            averaged = Math.Max(cooling.Passes / 3, 1);
        for (int pass = 0; pass < cooling.Passes; pass++)
        {
            double jolt = cooling.FirstJolt * Math.Pow(cooling.LastJolt / cooling.FirstJolt, pass / (cooling.Passes - 1.0));

            // An axis that the data leave free would spread without end.
            double[] shrunk = [.. Enumerable.Range(0, size).Select(k => 1 / Math.Max(1, Math.Sqrt(spread[k * (size + 1)])))];
            spread = [.. spread.Select((entry, at) => entry * shrunk[at / size] * shrunk[at % size])];
            swarm.AtStart = new Cholesky([.. spread.Select(entry => OwnShare * entry)], jolt * jolt);
            swarm.AtRow = [.. shrunk.Select(_ => jolt / Math.Sqrt(rows))];
            try
            {
                _filter.Run(setting.Objective.ValuesAt(centre), count, RandomStream.Branch(seed, pass), isStrict: false, swarm);
            }
            catch (KermackException) when (pass > 0)
            {
                // The swarm's mean lies where no run can start, although its members do not. The filter then starts from where the search did.
                _filter.Run(
                    setting.Objective.ValuesAt(centre = box.Nearest(from.Centre)),
                    count,
                    RandomStream.Branch(seed, pass),
                    isStrict: false,
                    swarm
                );
            }

            var seen = StudentProposal.Of(swarm.Places, even);
            (centre, spread) = (box.Nearest(seen.Centre), [.. spread.Zip(seen.Scale, (own, other) => double.Lerp(own, other, Newest))]);
            Vectors.Add(mean, pass >= cooling.Passes - averaged ? 1.0 / averaged : 0, centre);
            setting.Progress.Tick();
        }

        return new StudentProposal(box.Nearest(mean), [.. spread.Select(entry => entry * (1 + OwnShare) / OwnShare)]);
    }

    /// <summary>Minus the log-likelihood at some coordinates, from a few filters, with any priors that count.</summary>
    public double Cost(double[] place, int count, ulong seed)
    {
        const int Filters = 3;
        double[] values = setting.Objective.ValuesAt(place);
        return !Vectors.AreFinite(values)
            ? double.PositiveInfinity
            : setting.Objective.Priors.Cost(values)
                - FilterReport.LogMean([
                    .. Enumerable.Range(0, Filters).Select(at => _filter.LogLikelihood(values, count, RandomStream.Branch(seed, ~at))),
                ]);
    }
}
