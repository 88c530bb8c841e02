using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Search;
using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>Intervals hold only if the data scatter about the fit as the model says. These warnings tell where they do not.</summary>
internal static class ResidualChecks
{
    // The most often that a right model is warned of runs. The series of a fit share this chance.
    private const double FalseAlarms = 0.01;

    // A weaker correlation can be proved in a long series, but widens the true intervals by less than a third.
    private const double LeastCorrelation = 0.25;

    // Of more warnings of one kind than this, as the series of many regions draw, the first stands for the rest.
    private const int MostAlike = 4;

    public static IEnumerable<Diagnostic> Of(List<FittedSeries> all, int unknowns) =>
        BySeries(all, unknowns)
            .GroupBy(each => (each.Found.Code, each.Found.MarkedMend))
            .SelectMany(alike => alike.Count() <= MostAlike ? alike.Select(each => each.Found) : [Together([.. alike])]);

    private static Diagnostic Together((string Series, Diagnostic Found)[] alike) =>
        alike[0].Found with
        {
            Message = $"{alike[0].Found.MarkedMessage} So do {Printable.List(alike.Skip(1).Select(each => each.Series))}.",
        };

    private static IEnumerable<(string Series, Diagnostic Found)> BySeries(List<FittedSeries> all, int unknowns)
    {
        int rows = all.Sum(fitted => fitted.Centres.Length);
        List<(string Name, double Scatter)> pooled = [];
        foreach (FittedSeries fitted in all.Where(fitted => fitted.Centres.Length > 3 && rows > unknowns))
        {
            (ObservedSeries series, double[] residuals) = (fitted.Series, fitted.Residuals);
            double freedom = residuals.Length * (1 - ((double)unknowns / rows)),
                squares = Vectors.Dot(residuals, residuals),
                ratio = squares / freedom;

            // A negative binomial has a long tail, in which one row can double the ratio by chance.
            if (ratio > Math.Max(series.Kind == NoiseKind.NegBin ? 5 : 2, 1 + (3 * Math.Sqrt(2 / freedom))) && !series.IsPooled)
            {
                (string limit, string mend) = series.Kind switch
                {
                    NoiseKind.Poisson or NoiseKind.Binomial => (series.Kind.ToString(), "Use negbin(mean, k), and add: fit k"),
                    NoiseKind.NegBin => (
                        "its k",
                        $"Look with {Mention.Plot} for rows that the model misses by far. {Mention.From} and {Mention.To} keep one wave."
                    ),
                    _ => ("its deviation", "Leave the deviation out, or fit it."),
                };
                yield return (
                    series.Name,
                    Diagnostic.Warning(
                        Code.Overdispersed,
                        $"{series.Name} scatters about the fit with {NumberText.Rounded(ratio, 3)} times the variance that "
                            + $"{limit} allows (overdispersion), so the intervals are too narrow.",
                        mend
                    )
                );
            }

            // A fit to within the solver's error leaves smooth residuals that mean nothing.
            if (
                ratio > 0.1
                && SerialCorrelation.Of(fitted) is { Value: > LeastCorrelation } correlation
                && correlation.Chance < FalseAlarms / all.Count
            )
            {
                yield return (
                    series.Name,
                    Diagnostic.Warning(
                        Code.ResidualsRun,
                        $"{series.Name} stays above or below the fit for long stretches (the ranks of neighbouring residuals correlate by {NumberText.Rounded(correlation.Value, 2)}), "
                            + "so the intervals are too narrow.",
                        $"Look at the residuals with {Mention.Plot}: the model may lack something. For a running total, fit its rises with {Mention.Difference} and new(...)."
                    )
                );
            }

            pooled.AddRange(series is { IsPooled: true, Kind: NoiseKind.Normal } && ratio > 1e-6 ? [(series.Name, Math.Sqrt(ratio))] : []);
        }

        if (
            pooled.Count > 1
            && pooled.MaxBy(each => each.Scatter) is var most
            && pooled.MinBy(each => each.Scatter) is var least
            && most.Scatter > 3 * least.Scatter
        )
        {
            yield return (
                most.Name,
                Diagnostic.Warning(
                    Code.Overdispersed,
                    $"Least squares gives all series one deviation, but {most.Name} scatters {NumberText.Rounded(most.Scatter / least.Scatter, 2)} times as widely as {least.Name}.",
                    "Give each its own, as in normal(D, sd_deaths), and add: fit sd_deaths"
                )
            );
        }
    }
}
