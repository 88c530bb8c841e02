using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Sampling;
using Kermack.Modeling;
using Kermack.Questions;
using Kermack.Questions.Wording;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>A fit for a person to read.</summary>
internal static class FitText
{
    // Beyond these, groups of values stand apart, and a heading tells of the first series only.
    private const int MostInOneBlock = 12,
        MostDescribed = 6;

    /// <summary>What was done to the table that changes the meaning of its numbers.</summary>
    public static string Remarks(IEnumerable<FitAnswer> fits, Func<Option, string> word) =>
        string.Concat(
            fits.Select(fit => (IEnumerable<string>)fit.Binding.Data.Table.Reading.Remarks)
                .Aggregate((shared, own) => [.. shared.Intersect(own)])
                .Select(sentence => $"  {MarkedText.Worded(sentence, word)}\n")
        );

    public static string Heading(FitAnswer report)
    {
        (FitResult fit, var binding) = (report.Fit, report.Binding);
        string Described(FittedSeries fitted, int at)
        {
            ObservedSeries series = fitted.Series;
            string unit =
                binding.Data.IsDated ? " days"
                : binding.ConvertsUnit ? $" {binding.Data.Table.TimeHeading!.ToLowerInvariant().TrimEnd('s')}s"
                : "";
            return $"  {binding.Model.Parts.Observations[at].Print(binding.Model.Printer)}: {NumberText.Count(series.Times.Length)} rows from "
                + $"{binding.TimeText(series.Times[0])} to {binding.TimeText(series.Times[^1])}"
                + (
                    series.Since is null ? ""
                    : binding.IsUneven(at) ? ", each since the report before"
                    : binding.Periods[at]! is { Months: > 0 } monthly ? $", each for {monthly.Months} month(s)"
                    : $", each for a period of {NumberText.Rounded(binding.Periods[at]!.Length, 4)}{(binding.Periods[at]!.Length == 1 ? unit.TrimEnd('s') : unit)}"
                )
                + (series.Exact.Count(double.IsNaN) is > 0 and int censored ? $", {NumberText.Count(censored)} censored" : "")
                + (series.IsPooled ? $", deviation {NumberText.Rounded(fitted.Spreads[0], 4)}" : "")
                + "\n";
        }

        string clock =
            report.IsDated ? $", with t = 0 on {binding.TimeText(0)}"
            : binding.ConvertsUnit ? $", with its {binding.Data.Table.TimeHeading} column converted to {binding.Model.TimeUnit}"
            : "";
        int described = fit.Series.Count > MostDescribed ? MostDescribed / 2 : fit.Series.Count;
        string others =
            described < fit.Series.Count
                ? $"  and {fit.Series.Count - described} more series, with {NumberText.Count(fit.Problem.Rows)} numbers in all\n"
                : "";
        return Printable.Text(
            $"{report.Title}\nFitted to {binding.Data.Name}{clock}\n{string.Concat(fit.Series.Take(described).Select(Described))}{others}"
        );
    }

    public static string Estimates(FitResult fit) => string.Join('\n', EstimateTables(fit).Select(table => TextTable.Format(table.Rows)));

    /// <summary>One table; or where there are many values, one for the single ones and the measures, and then one for each group.</summary>
    public static IEnumerable<(string? Group, string[][] Rows)> EstimateTables(FitResult fit)
    {
        const int FewestInGroup = 4;
        IGrouping<string, KeyValuePair<string, Estimate>>[] groups =
        [
            .. fit
                .Parameters.GroupBy(pair => Family.StemOf(pair.Key))
                .Where(group => fit.Parameters.Count > MostInOneBlock && group.Count() >= FewestInGroup),
        ];
        KeyValuePair<string, Estimate>[] single = [.. fit.Parameters.Except(groups.SelectMany(group => group)), .. fit.Measures];
        return groups
            .Select(group => ((string?)group.Key, EstimateRows(fit, group, Alike([.. group.Select(pair => pair.Value.Value)]))))
            .Prepend((null, EstimateRows(fit, single, Figure)))
            .Where(table => table.Item2.Length > 1);
    }

    // A group is read down its column, so its numbers have the same decimals: those that give the least of them three figures.
    private static Func<double, string> Alike(double[] values)
    {
        double[] sizes = [.. values.Select(Math.Abs).Where(size => size > 0 && double.IsFinite(size)).DefaultIfEmpty(1)];
        int decimals = Math.Max(0, (sizes.Max() < 10 * sizes.Min() ? 3 : 2) - (int)Math.Floor(Math.Log10(sizes.Min())));
        return value =>
            decimals <= 6 && Math.Abs(value) < 1e9 && (value == 0 || Math.Abs(value) >= Math.Pow(10, -decimals))
                ? value.ToString($"F{decimals}", CultureInfo.InvariantCulture)
                : Figure(value);
    }

    private static string[][] EstimateRows(
        FitResult fit,
        IEnumerable<KeyValuePair<string, Estimate>> estimates,
        Func<double, string> figure
    )
    {
        bool isBayes = fit.Chains is not null;

        // A value that was given has no interval, which is not the same as an open one.
        string Told(string cell) => cell == "open" && !fit.IsSearched ? "" : cell;
        string[] Row(KeyValuePair<string, Estimate> pair) =>
            [
                pair.Key,
                .. Cells(pair.Value, figure).Select(Told),
                .. pair.Value.Posterior is { } posterior
                    ? new[]
                    {
                        figure(posterior.Mean),
                        NumberText.Rounded(posterior.StandardDeviation, 3),
                        NumberText.Rounded(posterior.RHat, 4),
                        NumberText.Rounded(Math.Round(posterior.EffectiveSamples)),
                    }
                    : [],
            ];
        string[] heading = isBayes ? ["", "Median", "95% from", "to", "Mean", "SD", "R-hat", "Worth"] : ["", "Estimate", "95% from", "to"];
        string[][] Rows(KeyValuePair<string, Estimate> pair) =>
            FitDates.Of(fit, pair.Key, pair.Value) is [not null, ..] dates
                ? [Row(pair), [$"{pair.Key} as a date", .. dates.Select(date => Told(date ?? "open")), .. heading[4..].Select(_ => "")]]
                : [Row(pair)];
        return [heading, .. estimates.SelectMany(Rows)];
    }

    public static string Method(FitResult fit)
    {
        string likelihood = fit.Searches.Best is null
            ? ""
            : $"Log-likelihood {NumberText.Rounded(fit.LogLikelihood, 7)}, AIC {NumberText.Rounded(fit.Aic, 7)}.";
        if (fit.Filter is not null)
        {
            return ParticleText.Method(fit, likelihood);
        }

        if (fit.Chains is not MarkovChain[] chains)
        {
            string[] tied = [.. fit.Problem.Unknowns.Where((_, k) => !fit.Objective.Ties.Free.Contains(k)).Select(unknown => unknown.Name)],
                drawn = [.. fit.Problem.HasDraws ? ["the draws"] : Array.Empty<string>(), .. tied];
            string integrated = drawn.Length == 0 ? "" : $"Laplace's method integrates out {Printable.List(drawn, most: 4)}.\n";
            bool isOpen = fit.Parameters.Concat(fit.Measures).Any(pair => pair.Value.Lower is null || pair.Value.Upper is null);
            return !fit.IsSearched
                ? $"{likelihood} These are the model's own values, with no search.\n{integrated}"
                : $"{likelihood} {fit.Searches.Agreeing} of {fit.Searches.All.Count} searches reached this optimum.\n{integrated}"
                    + (fit.Options.Map ? "The priors count in the estimates and their intervals, but not in the log-likelihood.\n" : "")
                    + $"The intervals are from the profile {(fit.Options.Map ? "of the posterior" : "likelihood")}"
                    + (fit.Objective.IsMarginal && tied.Length + fit.Measures.Count > 0 ? ", or else from a thousand plausible runs" : "")
                    + (isOpen ? "; an open end has no limit that could be found.\n" : ".\n");
        }

        return $"{OfChains(fit, chains)}\n{likelihood}".TrimEnd() + "\n";
    }

    public static string OfChains(FitResult fit, MarkovChain[] chains)
    {
        bool isSound = !fit.Warnings.Any(warning => warning.Code is Code.ChainsDisagree or Code.FewSamples or Code.Divergences);
        return $"{chains.Length} chains of {NumberText.Count(chains[0].Draws.Length)} draws, seed {fit.Options.Seed}. "
            + (
                !isSound ? "The sampler had trouble: see the warnings."
                : fit.Filter is null ? "The chains agree, and no step diverged."
                : "The chains agree."
            )
            + "\nR-hat compares the chains and should be below 1.01. Worth is the effective number of independent draws.";
    }

    private static string Figure(double value) => NumberText.Rounded(value, 5);

    public static string[] Cells(Estimate estimate) => Cells(estimate, Figure);

    private static string[] Cells(Estimate estimate, Func<double, string> figure) =>
        double.IsNaN(estimate.Value)
            ? ["undefined"]
            :
            [
                figure(estimate.Value),
                .. new[] { estimate.Lower, estimate.Upper }.Select(end => end is double value ? figure(value) : "open"),
            ];
}
