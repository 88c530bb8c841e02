using System.Buffers;
using System.Globalization;
using Kermack.Ensembles;
using Kermack.Questions.Gathering;
using Kermack.Reports.Output;

namespace Kermack.Reports.Ensembles;

/// <summary>Writes a row for each run: its inputs, its measures, and whether it failed. Each thread spells out its own numbers.</summary>
internal sealed class CsvSink : IRowSink
{
    private const int LongestCell = 32;

    private readonly Stream _stream;
    private readonly byte _separator;
    private readonly int _inputs;
    private readonly int _measures;

    public CsvSink(Job job, Stream stream, char separator)
    {
        (_stream, _separator, _inputs, _measures) = (stream, (byte)separator, job.Plan.Inputs.Count, job.MeasureNames.Count);
        using var csv = new CsvRows(stream, separator);
        csv.Header(RowStore.Headings(job));
    }

    public void Prepare(RunBlock block)
    {
        ArrayBufferWriter<byte> text = block.Text;
        text.ResetWrittenCount();
        for (int row = 0; row < block.Count; row++)
        {
            Span<byte> line = text.GetSpan((_inputs + _measures + 1) * LongestCell);
            int length = Cells(block.InputsOf(row), line);
            length += Cells(block.MeasuresOf(row)[.._measures], line[length..]);
            (block.HasFailed(row) ? "1\n"u8 : "0\n"u8).CopyTo(line[length..]);
            text.Advance(length + 2);
        }
    }

    public void Take(RunBlock block) => _stream.Write(block.Text.WrittenSpan);

    private int Cells(ReadOnlySpan<double> values, Span<byte> line)
    {
        int length = 0;
        foreach (double value in values)
        {
            if (double.IsFinite(value) && (value + 0.0).TryFormat(line[length..], out int written, default, CultureInfo.InvariantCulture))
            {
                length += written;
            }

            line[length++] = _separator;
        }

        return length;
    }
}
