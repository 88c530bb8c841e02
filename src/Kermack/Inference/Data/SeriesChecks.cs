using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Inference.Data;

/// <summary>What can be wrong with a column before anything is fitted.</summary>
internal static class SeriesChecks
{
    private const int MostNamed = 3;

    private static readonly string[] WordsForNew =
    [
        "NEW",
        "NEWLY",
        "NEWCASES",
        "DAILY",
        "WEEKLY",
        "MONTHLY",
        "INCIDENCE",
        "INCIDENT",
        "ONSET",
        "ONSETS",
        "ADMISSIONS",
        "ADMITTED",
    ];

    /// <exception cref="InputException">Some rows hold numbers that the family cannot give.</exception>
    public static void RequireFitting(ObservedSeries series, Func<double, string> timeText)
    {
        double[]? trials =
            series.Kind != NoiseKind.Binomial ? null
            : series.Spread!.Literal is double count ? Array.ConvertAll(series.Values, _ => count)
            : series.Columns.FirstOrDefault(column => column.Symbol == series.Spread).Values;
        (string Cause, string Mend)? Fault(double y, int row) =>
            series.Kind switch
            {
                _ when series.Censored?[row] is { } limits => series.Allows(limits) && !(limits.AsCounts.Low > trials?[row])
                    ? null
                    : ("the distribution has no value there", "Correct the cell, or empty it."),
                NoiseKind.Normal => null,
                NoiseKind.LogNormal => y > 0
                    ? null
                    : ("a lognormal value is above zero", "Use poisson or negbin for counts, or empty the cell."),
                _ when y < 0 => (
                    "a count cannot be negative",
                    "So many are negative that the column seems to hold changes. Observe it with normal."
                ),
                _ when !double.IsInteger(y) => ("a count is a whole number", "Use normal or lognormal for rates and averages."),
                _ => y > trials?[row]
                    ? ($"there were only {NumberText.Rounded(trials[row])} trials", "Write binomial(trials, probability).")
                    : null,
            };

        int[] bad = [.. Enumerable.Range(0, series.Values.Length).Where(row => Fault(series.Values[row], row) is not null)];
        if (bad.Length > 0)
        {
            throw new InputException([
                .. bad.Take(MostNamed)
                    .Select(
                        (row, at) =>
                            new Diagnostic(
                                Code.ImpossibleCount,
                                $"{series.Name} is {series.Censored?[row]?.ToString() ?? NumberText.Rounded(series.Values[row], 10)} in the row for {timeText(series.Times[row])}, but {Fault(series.Values[row], row)!.Value.Cause}."
                                    + (
                                        at == MostNamed - 1 && bad.Length > MostNamed
                                            ? $" {bad.Length - MostNamed} more rows are like it."
                                            : ""
                                    ),
                                Fault(series.Values[row], row)!.Value.Mend,
                                series.PlaceOf(row)
                            )
                    ),
            ]);
        }
    }

    /// <summary>Whether a whole column could be a running total with a few corrections.</summary>
    public static bool MostlyRises(IEnumerable<double?> column) =>
        column.OfType<double>().ToArray() is var values
        && values.Zip(values.Skip(1)).Count(pair => pair.Second < pair.First) <= values.Length / 10;

    /// <summary>Whether numbers rise far more often than they fall, and end near their greatest, as a running total does.</summary>
    public static bool LooksCumulative(double[] values) =>
        values.Zip(values.Skip(1), (one, next) => Math.Sign(next - one)).ToArray() is var steps
        && steps.Count(step => step > 0) > 4 + (10 * steps.Count(step => step < 0))
        && values[^1] >= 0.9 * values.Max();

    /// <summary>A warning if a sum over several days is compared with a formula of one moment.</summary>
    public static IEnumerable<Diagnostic> SummedAsPresent(ObservedSeries series, Place? place) =>
        series.Since is not null || series.Columns.Count > 0
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.DoubtfulSum,
                    $"{series.Name} is added up over each period, but is fitted to a formula of the period's last moment.",
                    $"For what happened in the period, observe new(...). For a number present, give {Mention.Stock.With($"\"{Family.StemOf(series.Name)}\"")}.",
                    place
                ),
            ];

    /// <summary>A warning if the column looks like a running total and the formula is none.</summary>
    public static IEnumerable<Diagnostic> Rising(Model model, ObservedSeries series, Place? place)
    {
        double[] values = series.Values;
        int rises = values.Zip(values.Skip(1)).Count(pair => pair.Second > pair.First);
        if (
            rises >= 4
            && values.Zip(values.Skip(1)).All(pair => pair.Second >= pair.First)
            && (series.Since is not null || CanFall(model, series.Centre))
        )
        {
            yield return Diagnostic.Warning(
                Code.RunningTotal,
                $"{series.Name} only ever rises, like a cumulative total, but is fitted as {(series.Since is null ? "prevalence" : "incidence")}.",
                $"If it is a running total, take its differences with {Mention.Difference.With($"\"{series.Name}\"")} and observe new(...). If the outbreak is still growing, all is well.",
                place
            );
        }
    }

    /// <summary>A warning if the column seems to count what happened in each period, and the formula is only compartments.</summary>
    public static IEnumerable<Diagnostic> NewAsPresent(Model model, ObservedSeries series, bool isDifferenced)
    {
        string[] words = string.Concat(series.Name.Select(letter => char.IsLetter(letter) ? char.ToUpperInvariant(letter) : ' '))
            .Split(' ');
        if (
            (isDifferenced || words.Intersect(WordsForNew).Any())
            && model
                .Layout.Inliner()[series.Centre]
                .Nodes()
                .All(node => node.Op is Op.Sum or Op.GroupSum || model.Layout.StateOf(node) >= 0)
        )
        {
            string formula = Printable.Shortened(model.Printer.Print(series.Centre));
            yield return Diagnostic.Warning(
                Code.NewAsPresent,
                $"{series.Name} seems to count new cases, but is fitted as the number in {formula} at each time. If so, the estimates are wrong.",
                $"For those who are new since the row before, observe new({(series.Centre.Op == Op.Symbol ? formula : "...")})."
            );
        }
    }

    // Tries the formula's rate of change at states of all proportions.
    private static bool CanFall(Model model, Expr centre)
    {
        if (centre.Uses(Op.Call) || centre.Nodes().Any(node => Observation.HeadingOf(node) is not null))
        {
            return false;
        }

        Expr slope = model.Layout.Slopes(state => model.Layout.Rates[state], Expr.One)[centre];
        var random = new RandomStream(1, 0);
        double size = model.Values.State.Max(Math.Abs);
        double[] slopes =
        [
            .. Enumerable
                .Range(0, 24)
                .Select(_ =>
                    Moment.Evaluator(
                        model,
                        model.Start,
                        Array.ConvertAll(model.Values.State, _ => size * Math.Pow(1e-4, random.NextUniform())),
                        model.Values.Parameters
                    )[slope]
                ),
        ];
        return slopes.Min() < -1e-9 * slopes.Max(Math.Abs);
    }
}
