using Kermack.Ensembles;
using Parquet;
using Parquet.Schema;

namespace Kermack.Reports.Ensembles;

/// <summary>
/// Writes the columns of <see cref="CsvSink"/> as Parquet, in row groups of a fixed length. An undefined measure is null.
/// </summary>
internal sealed class ParquetSink : IRowSink
{
    private const int ValuesInGroup = 1 << 19;

    private readonly ParquetWriter _writer;
    private readonly DataField[] _fields;
    private readonly double[][] _inputs;
    private readonly Measure[] _measures;
    private readonly bool[] _failed;
    private int _rows;

    public ParquetSink(Job job, Stream stream)
    {
        (int inputs, int measures) = (job.Plan.Inputs.Count, job.MeasureNames.Count);
        int length = (int)Math.Min(job.Runs, Math.Max(ValuesInGroup / (inputs + measures + 1), 1024));
        _fields = [.. CsvSink.Headings(job).Select((name, at) =>
            new DataField(
                name, at < inputs + measures ? typeof(double) : typeof(bool), isNullable: at >= inputs && at < inputs + measures))];
        _inputs = [.. Enumerable.Range(0, inputs).Select(_ => new double[length])];
        _measures = [.. Enumerable.Range(0, measures).Select(_ => new Measure(length))];
        _failed = new bool[length];

        // The figures of doubles hardly compress, and trying would take longer than the runs.
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.None };
        _writer = ParquetWriter.CreateAsync(new ParquetSchema(_fields), stream, options).GetAwaiter().GetResult();
    }

    public void Take(RunBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            ReadOnlySpan<double> inputs = block.InputsOf(row), measures = block.MeasuresOf(row);
            for (int at = 0; at < _inputs.Length; at++)
            {
                _inputs[at][_rows] = inputs[at] + 0.0;
            }

            for (int at = 0; at < _measures.Length; at++)
            {
                _measures[at].Add(_rows, measures[at]);
            }

            _failed[_rows] = block.HasFailed(row);
            if (++_rows == _failed.Length)
            {
                WriteGroup().GetAwaiter().GetResult();
            }
        }
    }

    public void Finish()
    {
        if (_rows > 0)
        {
            WriteGroup().GetAwaiter().GetResult();
        }

        _writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private async Task WriteGroup()
    {
        using ParquetRowGroupWriter group = _writer.CreateRowGroup();
        int field = 0;
        foreach (double[] column in _inputs)
        {
            await group.WriteAsync<double>(_fields[field++], column.AsMemory(0, _rows));
        }

        foreach (Measure measure in _measures)
        {
            await group.WriteAllPartsAsync<double>(
                _fields[field++],
                measure.Values.AsMemory(0, measure.Count),
                measure.Levels.AsMemory(0, _rows),
                null,
                CancellationToken.None);
            measure.Count = 0;
        }

        await group.WriteAsync<bool>(_fields[field], _failed.AsMemory(0, _rows));
        _rows = 0;
    }

    // Parquet keeps the defined values alone, and beside them a level for each row: 1 where it has one.
    private sealed class Measure(int length)
    {
        public double[] Values { get; } = new double[length];

        public int[] Levels { get; } = new int[length];

        public int Count { get; set; }

        public void Add(int row, double value)
        {
            Values[Count] = value + 0.0;
            Count += Levels[row] = double.IsFinite(value) ? 1 : 0;
        }
    }
}
