using Kermack.Algebra;
using Kermack.Inference;
using Kermack.Inference.Particles;
using Kermack.Questions;
using Kermack.Reports.Output;
using Kermack.Stochastic;

namespace Kermack.Reports.Fits;

/// <summary>What a fit with particles adds to the text.</summary>
internal static class ParticleText
{
    private const int MostRows = 60;

    public static string Method(FitResult fit, string likelihood)
    {
        FilterReport filter = fit.Filter!;
        string runs = filter.Method switch
        {
            ChanceMethod.Exact => "exact runs",
            ChanceMethod.Leap => $"runs in leaps of {NumberText.Rounded(filter.Leap!.Value, 4)}",
            _ => "the equations with their draws",
        };
        string[] lines =
        [
            fit.Chains is { } chains ? FitText.OfChains(fit, chains) : "",
            likelihood.Length == 0 ? "" : $"{likelihood} The log-likelihood has a standard error of {NumberText.Rounded(filter.Error, 2)}.",
            $"It comes from {FilterReport.Filters} filters of {NumberText.Count(filter.Particles)} particles each, which follow {runs}.",
            !fit.IsSearched ? "These are the model's own values, with no search."
            : fit.Chains is not null ? ""
            : $"{fit.Searches.Agreeing} of {fit.Searches.All.Count} searches by iterated filtering reached this optimum{(fit.Options.Map ? ", with the priors" : "")}.\n"
                + "The intervals are from the profile, and allow for its Monte Carlo error.",
        ];
        return string.Concat(lines.Where(line => line.Length > 0).Select(line => line + "\n"));
    }

    /// <summary>Each row's part in the likelihood. Of a long series only those with the fewest effective particles are shown.</summary>
    public static (string Caption, string[][] Rows)[] Tables(FitAnswer report) =>
        report.Fit.Filter is { } filter ? [Table(filter, report.Binding.TimeText, report.IsDated)] : [];

    public static string Rows(FitAnswer report) =>
        string.Concat(Tables(report).Select(table => table.Caption + "\n" + TextTable.Format(table.Rows)));

    private static (string Caption, string[][] Rows) Table(FilterReport filter, Func<double, string> timeText, bool isDated) =>
        (
            filter.Times.Length <= MostRows
                ? "Each row's log-likelihood given the earlier ones, and the particles that count there"
                : $"The {MostRows / 4} rows with the fewest particles that count, and their log-likelihood given the earlier ones",
            [
                [isDated ? "Date" : "Time", "Log-likelihood", "Effective particles"],
                .. Enumerable
                    .Range(0, filter.Times.Length)
                    .OrderBy(at => filter.Effective[at])
                    .Take(filter.Times.Length <= MostRows ? MostRows : MostRows / 4)
                    .Order()
                    .Select(at =>
                        new[]
                        {
                            timeText(filter.Times[at]),
                            filter.Conditionals[at].ToString("F2", System.Globalization.CultureInfo.InvariantCulture),
                            NumberText.Count(Math.Round(filter.Effective[at])),
                        }
                    ),
            ]
        );
}
