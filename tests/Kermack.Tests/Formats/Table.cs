using Kermack.Simulation;

namespace Kermack.Tests.Formats;

/// <summary>Rows of a time and values, as another program printed them.</summary>
internal sealed record Table(double[][] Rows)
{
    public static Table Read(string path, bool hasHeading) =>
        new([
            .. File.ReadLines(path)
                .Skip(hasHeading ? 1 : 0)
                .Select(line => line.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Select(SuiteCase.Parse).ToArray()),
        ]);

    public static Table Of(Model model, IEnumerable<string> columns)
    {
        TimeSeries series = model.Simulate().Sample(columns: string.Join(", ", columns));
        return new Table([.. series.Times.Select((time, row) => series.Names.Select(name => series[name][row]).Prepend(time).ToArray())]);
    }

    /// <summary>
    /// Where the first columns depart from a model's own solution by more than a fraction of their largest value, or null.
    /// The rows must be evenly spaced, and reach the end of the run.
    /// </summary>
    public string? Departure(string label, Model model, IReadOnlyList<string> columns, double tolerance, double? spacing = null)
    {
        if (Rows.Length < 2)
        {
            return $"{label}: there are no rows";
        }

        // In decimals, so that a row at the time of an event does not fall just before it.
        spacing ??= (double)((decimal)Math.Abs(model.End - model.Start) / (Rows.Length - 1));
        TimeSeries own = model.Simulate().Sample(spacing, string.Join(", ", columns));
        if (Rows.Length < own.Times.Count - 1)
        {
            return $"{label}: {Rows.Length} rows and not {own.Times.Count}";
        }

        foreach ((int at, string name) in columns.Index())
        {
            double allowed = (tolerance * own[name].Where(double.IsFinite).Append(0).Max(Math.Abs)) + 1e-14;
            for (int row = 0; row < Math.Min(Rows.Length, own.Times.Count); row++)
            {
                bool agrees = Rows[row][at + 1].Equals(own[name][row]) || Math.Abs(Rows[row][at + 1] - own[name][row]) <= allowed;
                if (!agrees || Math.Abs(Rows[row][0] - own.Times[row]) > 1e-6 * (1 + Math.Abs(own.Times[row])))
                {
                    return $"{label}: {name} is {Rows[row][at + 1]} at {Rows[row][0]}, and not {own[name][row]} at {own.Times[row]}";
                }
            }
        }

        return null;
    }
}
