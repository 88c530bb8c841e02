using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Modeling;

namespace Kermack.Inference.Ranking;

/// <summary>Likelihoods can be compared only where they are of the same numbers.</summary>
internal static class SameRows
{
    /// <summary>Each number that a model observes, series after series. Times are the table's, on which models of any start and unit agree.</summary>
    public static (string Column, double Time)[] Of(DataBinding binding) =>
        [.. binding.Problem.Series.SelectMany(series => series.Times.Select(time => (series.Name, Math.Round(binding.DataTime(time), 6))))];

    /// <summary>A value for each of a model's numbers, put in an order that does not depend on that of its <c>observe</c> statements.</summary>
    public static IEnumerable<double> Sorted(DataBinding binding, IEnumerable<double> values) =>
        Of(binding)
            .Zip(values)
            .OrderBy(row => row.First.Column, StringComparer.Ordinal)
            .ThenBy(row => row.First.Time)
            .Select(row => row.Second);

    /// <summary>Gives a warning where the comparison is possible, but rough.</summary>
    /// <exception cref="InputException">A model observes a number that another does not.</exception>
    public static Diagnostic[] Check(IReadOnlyList<(string Name, DataBinding Binding)> models)
    {
        foreach ((string Name, DataBinding Binding) rival in models.Skip(1))
        {
            RequireWithin(models[0], rival);
            RequireWithin(rival, models[0]);
        }

        string[] mixed =
        [
            .. models
                .SelectMany(model => model.Binding.Problem.Series)
                .GroupBy(series => series.Name, series => series.Kind is NoiseKind.Poisson or NoiseKind.NegBin or NoiseKind.Binomial)
                .Where(column => column.Distinct().Count() > 1)
                .Select(column => column.Key),
        ];
        return mixed.Length == 0
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.UnlikeLikelihoods,
                    $"Some models take {Printable.List(mixed)} as counts and others as measurements, so probabilities are compared with densities.",
                    "That is fair only where the counts scatter by well over 1. For small counts, use poisson or negbin in every model."
                ),
            ];
    }

    private static void RequireWithin((string Name, DataBinding Binding) one, (string Name, DataBinding Binding) other)
    {
        Dictionary<(string, double), int> theirs = Of(other.Binding).CountBy(row => row).ToDictionary();
        (string Column, double Time)[] surplus =
        [
            .. Of(one.Binding).CountBy(row => row).Where(row => row.Value > theirs.GetValueOrDefault(row.Key)).Select(row => row.Key),
        ];
        if (surplus is [var (column, time), ..])
        {
            throw new InputException(
                Code.OtherRows,
                $"The models do not observe the same numbers, so their likelihoods cannot be compared: {one.Name} has {NumberText.Count(surplus.Length)} "
                    + $"that {other.Name} lacks, such as {column} at {one.Binding.TimeText(one.Binding.ModelTime(time))}.",
                $"Observe the same columns in each. If one needs a column that has gaps, keep the rows that all can use with {Mention.From} and {Mention.To}."
            );
        }
    }
}
