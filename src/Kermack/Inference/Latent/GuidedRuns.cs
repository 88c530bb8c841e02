using Kermack.Inference.Gradients;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Latent;

/// <summary>Draws plausible values where something is integrated out: the axes by their marginal likelihood, and then the scores from the guides there.</summary>
internal static class GuidedRuns
{
    private const int Purpose = 605;

    // With this many effective draws of the axes, their share of a band's error is small beside that of the thousand paths.
    private const int Enough = 100;

    // A true path costs half a chi-squared more than the mode, and so exceeds its number of draws by this much less than once in a million.
    private const double Astray = 15;

    // A path that the model cannot follow, or that has gone astray of the data, is drawn again, this many times at most.
    private const int MostAttempts = 20;

    /// <summary>Vectors of values, and the names of the axes if their draws are too few. Without a prior the axes are those of the best point.</summary>
    public static (double[][] Draws, string[] Unsettled) Draw(
        Objective objective,
        Point best,
        WeakPrior? prior,
        int count,
        FitOptions options,
        int enough = Enough
    )
    {
        (Point[] points, string[] unsettled) = prior is null
            ? ([.. Enumerable.Repeat(best, count)], [])
            : new ImportanceSampler(objective, prior, options, enough).Draw(
                count,
                best,
                new Cholesky(best.Curvature, shift: 1 / (WeakPrior.Width * WeakPrior.Width)).Inverse(),
                objective.ForThread,
                (own, place, _) => own.Near(best).At(place, Wanted.None)
            );
        double[][] draws = objective.Progress.Map("Drawing plausible runs", count, options.Threads, objective.ForThread, (own, at) =>
        {
            (var random, Mode mode) = (new RandomStream(RandomStream.Branch(options.Seed, Purpose), at), points[at].Mode!);
            DrawnRun? kept = null;
            for (int attempt = 0; attempt < MostAttempts && !(kept?.Cost < mode.Run.Cost + mode.Guides.Count + Astray); attempt++)
            {
                DrawnRun run = own.Laplace.Run(mode.Axes, mode.Choice(1, _ => random.NextNormal()));
                kept = run.Cost < (kept?.Cost ?? double.PositiveInfinity) ? run : kept;
            }

            return (kept ?? mode.Run).Values;
        });
        return (draws, unsettled);
    }
}
