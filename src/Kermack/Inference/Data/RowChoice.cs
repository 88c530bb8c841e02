using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>Chooses the rows of a column that an observation can be fitted to, and warns of the numbers that it leaves out.</summary>
/// <param name="data">The table.</param>
/// <param name="column">The observed column.</param>
/// <param name="warnings">The list to add to.</param>
internal sealed class RowChoice(Dataset data, DataColumn column, List<Diagnostic> warnings)
{
    // A column that is negative more often than this holds changes, and not counts with corrections.
    private const double MostCorrections = 0.25;

    /// <summary>Whether a column's negative numbers are few enough to be corrections of counts.</summary>
    public static bool AreCorrections(int negatives, int rows) => negatives <= Math.Max(1, MostCorrections * rows);

    /// <param name="kind">The family.</param>
    /// <param name="usesNew">Whether the formula follows the length of each row's period.</param>
    /// <param name="period">The usual period.</param>
    /// <param name="others">The other columns that the formula names.</param>
    public int[] Rows(NoiseKind kind, bool usesNew, Period? period, DataColumn[] others)
    {
        int[] rows = [.. Enumerable.Range(0, data.Times.Length).Where(column.Has)];
        foreach (DataColumn other in others)
        {
            rows = Without(rows, row => !other.Has(row), $"where {other.Name} has no number", "Fill that number in where it is known.");
        }

        rows = Without(
            rows,
            row => others.Any(other => other.Values[row] is null),
            "beside a suppressed number that the formula needs",
            "Fill that number in where it is known."
        );
        rows = Without(
            rows,
            row => others.Any(other => other.Since is not null && column.Since is not null && other.Since[row] != column.Since[row]),
            "where another rise in the formula covers a different time",
            "Empty the cells of both totals where one is missing."
        );
        rows = Without(
            rows,
            row => !usesNew && !others.Any(other => other.Since is not null) && !Rises.IsUsual(column, row, data.Times[row], period),
            "where the rise does not cover the usual period",
            "Observe new(...), which counts over the time since the report before."
        );
        bool IsNegative(int row) => column.Values[row] < 0;
        return kind == NoiseKind.Normal || !AreCorrections(rows.Count(IsNegative), rows.Length)
            ? rows
            : Without(
                rows,
                IsNegative,
                "where it is negative, as a correction of earlier reports is",
                $"The earlier rows are then too high by as much. Move the correction to them, or for daily rows absorb it with {Mention.Sum.With("week")}."
            );
    }

    private int[] Without(int[] rows, Predicate<int> isLeftOut, string where, string mend)
    {
        if (Array.FindAll(rows, isLeftOut) is not [var first, ..] left)
        {
            return rows;
        }

        warnings.Add(
            Diagnostic.Warning(
                Code.RowsNotFitted,
                $"The fit leaves {column.Name} out {where}: {Printable.List(left.Select(row => $"{column.Text(row)} in the row for {data.TimeText(row)}"), most: 4)}.",
                mend,
                column.PlaceOf(first)
            )
        );
        return [.. rows.Except(left)];
    }
}
