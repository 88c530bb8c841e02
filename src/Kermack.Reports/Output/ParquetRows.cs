using Parquet;
using Parquet.Schema;

namespace Kermack.Reports.Output;

/// <summary>
/// Writes Parquet in row groups of a fixed length. A row has numbers that always exist, then numbers that are null where undefined,
/// then perhaps one truth value.
/// </summary>
internal sealed class ParquetRows
{
    private const int ValuesInGroup = 1 << 19;

    private readonly ParquetWriter _writer;
    private readonly DataField[] _fields;
    private readonly double[][] _certain;
    private readonly OptionalColumn[] _optional;
    private readonly bool[] _flags;
    private int _rows;

    /// <param name="stream">Takes the file.</param>
    /// <param name="headings">Those of all the columns. One beyond the numbers is that of the truth value.</param>
    /// <param name="certain">How many numbers always exist.</param>
    /// <param name="optional">How many may be undefined.</param>
    /// <param name="rows">How many rows to expect.</param>
    public ParquetRows(Stream stream, IEnumerable<string> headings, int certain, int optional, long rows)
    {
        int numbers = certain + optional,
            length = (int)Math.Min(rows, Math.Max(ValuesInGroup / (numbers + 1), 1024));
        _fields =
        [
            .. headings.Select(
                (name, at) => new DataField(name, at < numbers ? typeof(double) : typeof(bool), isNullable: at >= certain && at < numbers)
            ),
        ];
        _certain = [.. Enumerable.Range(0, certain).Select(_ => new double[length])];
        _optional = [.. Enumerable.Range(0, optional).Select(_ => new OptionalColumn(length))];
        _flags = new bool[length];

        // The figures of doubles hardly compress, and trying would take longer than the runs.
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.None };
        _writer = ParquetWriter.CreateAsync(new ParquetSchema(_fields), stream, options).GetAwaiter().GetResult();
    }

    public void Add(ReadOnlySpan<double> certain, ReadOnlySpan<double> optional, bool flag = false)
    {
        for (int at = 0; at < _certain.Length; at++)
        {
            _certain[at][_rows] = certain[at] + 0.0;
        }

        for (int at = 0; at < _optional.Length; at++)
        {
            _optional[at].Add(_rows, optional[at]);
        }

        _flags[_rows] = flag;
        if (++_rows == _flags.Length)
        {
            WriteGroup().GetAwaiter().GetResult();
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
        foreach (double[] column in _certain)
        {
            await group.WriteAsync<double>(_fields[field++], column.AsMemory(0, _rows));
        }

        foreach (OptionalColumn column in _optional)
        {
            await group.WriteAllPartsAsync<double>(
                _fields[field++],
                column.Values.AsMemory(0, column.Count),
                column.Levels.AsMemory(0, _rows),
                null,
                CancellationToken.None
            );
            column.Count = 0;
        }

        if (field < _fields.Length)
        {
            await group.WriteAsync<bool>(_fields[field], _flags.AsMemory(0, _rows));
        }

        _rows = 0;
    }

    // Parquet keeps the defined values alone, and beside them a level for each row: 1 where it has one.
    private sealed class OptionalColumn(int length)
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
