using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Ensembles.Sweeps;
using Kermack.Reports.Output;

namespace Kermack.Reports.Ensembles;

/// <summary>The measures at each step of a short sweep, of which a summary over all steps says little.</summary>
internal sealed class SweepTable : IRowSink
{
    private const int MostRows = 25;

    private readonly SweepDesign _design;
    private readonly Job _job;
    private readonly double[,] _sums;
    private readonly long[,] _counts;

    private SweepTable(SweepDesign design, Job job, int rows) =>
        (_design, _job, _sums, _counts) = (design, job, new double[rows, job.MeasureNames.Count], new long[rows, job.MeasureNames.Count]);

    /// <summary>Null where the steps are too many to list, or a value is drawn.</summary>
    public static SweepTable? Of(SweepDesign design, Job job) =>
        design.Sampling is null && design.Runs / design.Repeats is <= MostRows and long rows
            ? new SweepTable(design, job, (int)rows)
            : null;

    public void Take(RunBlock block)
    {
        for (int run = 0; run < block.Count; run++)
        {
            long row = (block.First + run) / _design.Repeats;
            ReadOnlySpan<double> measures = block.MeasuresOf(run);
            for (int at = 0; at < measures.Length; at++)
            {
                if (double.IsFinite(measures[at]))
                {
                    _sums[row, at] += measures[at];
                    _counts[row, at]++;
                }
            }
        }
    }

    public string Text() =>
        (_design.Repeats > 1 ? $"The mean of {NumberText.Count(_design.Repeats)} runs at each step:\n" : "")
        + TextTable.Format(
            [
                [.. _design.Variations.Select(each => each.Name), .. _job.MeasureNames],
                .. Enumerable.Range(0, _sums.GetLength(0)).Select(Row),
            ],
            textColumns: 0
        );

    private string[] Row(int row)
    {
        double[] inputs = new double[_design.Variations.Length];
        _design.Fill(row * _design.Repeats, inputs);
        return
        [
            .. inputs.Select(value => NumberText.Rounded(value)),
            .. _job.MeasureNames.Select((_, at) => Cell(_sums[row, at], _counts[row, at])),
        ];
    }

    private string Cell(double sum, long count) =>
        count == 0
            ? "-"
            : NumberText.Rounded(sum / count, _design.Repeats > 1 ? 5 : 6)
                + (count < _design.Repeats ? $" (of {NumberText.Count(count)})" : "");
}
