using Kermack.Diagnostics;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>Turns a running total into its rises. Each covers the time since the report before it, so together they make the whole rise.</summary>
internal static class Rises
{
    private static readonly ColumnDoubt Hidden = new(
        Code.DataLeftOut,
        "some totals are suppressed, and are passed over.",
        "Rises are taken between the totals that are known."
    );

    public static DataColumn Of(DataColumn total, IReadOnlyList<double> times)
    {
        double?[] rises = new double?[times.Count];
        double[] since = new double[times.Count];
        for (int row = 0, before = -1; row < rises.Length; row++)
        {
            (rises[row], since[row]) = before < 0 ? (null, double.NaN) : (total.Values[row] - total.Values[before], times[before]);
            before = total.Values[row] is null ? before : row;
        }

        return total with
        {
            Values = rises,
            Since = since,
            Censored = null,
            Doubts = total.Censored is null ? total.Doubts : [.. total.Doubts, Hidden],
        };
    }

    /// <summary>Whether some of a column's rises cover more or less than the usual period.</summary>
    public static bool AreUneven(Dataset data, DataColumn column) =>
        column.Since is not null
        && Period.Of(data.Table, data.Table.Column(column.Name)) is var period
        && data.Times.Where((time, row) => column.Has(row) && !IsUsual(column, row, time, period)).Any();

    /// <summary>Whether a row of rises covers the usual period, as every row of another column does.</summary>
    public static bool IsUsual(DataColumn column, int row, double time, Period? period) =>
        column.Since is null || period is null || period.Follows(column.Since[row], time);
}
