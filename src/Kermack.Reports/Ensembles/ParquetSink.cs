using Kermack.Ensembles;
using Kermack.Questions.Gathering;
using Kermack.Reports.Output;

namespace Kermack.Reports.Ensembles;

/// <summary>Writes the columns of <see cref="CsvSink"/> as Parquet. An undefined measure is null.</summary>
internal sealed class ParquetSink(Job job, Stream stream) : IRowSink
{
    private readonly ParquetRows _rows = new(stream, RowStore.Headings(job), job.Plan.Inputs.Count, job.MeasureNames.Count, job.Runs);

    public void Take(RunBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            _rows.Add(block.InputsOf(row), block.MeasuresOf(row), block.HasFailed(row));
        }
    }

    public void Finish() => _rows.Finish();
}
