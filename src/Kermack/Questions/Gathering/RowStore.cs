using Kermack.Ensembles;

namespace Kermack.Questions.Gathering;

/// <summary>Keeps a row for each run: its inputs, its measures, and 1 if it failed.</summary>
internal sealed class RowStore : IRowSink
{
    // This is 80 MB. A larger job must take memory that does not grow with its runs.
    private const long MostValues = 10_000_000;

    private readonly string[] _headings;
    private readonly double[][] _columns;

    private RowStore(string[] headings, long runs) => (_headings, _columns) = (headings, Array.ConvertAll(headings, _ => new double[runs]));

    public IReadOnlyDictionary<string, IReadOnlyList<double>> Columns =>
        _headings.Zip<string, IReadOnlyList<double>>(_columns).ToDictionary();

    /// <summary>Null where the rows would be too many.</summary>
    public static RowStore? For(Job job) =>
        Headings(job) is var headings && job.Runs <= MostValues / headings.Length ? new RowStore(headings, job.Runs) : null;

    /// <summary>No two are the same, since a table's reader would then lose a column.</summary>
    public static string[] Headings(Job job)
    {
        HashSet<string> taken = [];
        string Fresh(string name) => taken.Add(name) ? name : Fresh(name + "_");
        return [.. job.InputNames.Concat(job.MeasureNames).Append("failed").Select(Fresh)];
    }

    public void Take(RunBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            ReadOnlySpan<double> inputs = block.InputsOf(row),
                measures = block.MeasuresOf(row);
            for (int at = 0; at < _columns.Length - 1; at++)
            {
                _columns[at][block.First + row] = at < inputs.Length ? inputs[at] : measures[at - inputs.Length];
            }

            _columns[^1][block.First + row] = block.HasFailed(row) ? 1 : 0;
        }
    }
}
