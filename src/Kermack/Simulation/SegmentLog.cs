namespace Kermack.Simulation;

/// <summary>The segments of a run, packed into a few large arrays, up to a budget counted in numbers.</summary>
internal sealed class SegmentLog(int stride, long budget)
{
    private const int LargestChunk = 1 << 20;
    private const int Header = 5;

    private readonly List<double[]> _chunks = [];
    private readonly List<int> _lengths = [];
    private readonly List<Regime> _regimes = [];
    private double[] _chunk = [];
    private int _used;
    private long _total;

    /// <summary>Keeps a copy of a segment; false where there is no more room.</summary>
    public bool Add(Segment segment)
    {
        int size = segment.Terms * stride;
        if (_used + Header + size > _chunk.Length)
        {
            int length = Math.Max(Header + size, Math.Clamp(2 * _chunk.Length, 1024, LargestChunk));
            _chunks.Add(_chunk = GC.AllocateUninitializedArray<double>(length));
            _lengths.Add(_used = 0);
            _total += length;
        }

        if (_regimes.Count == 0 || _regimes[^1] != segment.Regime)
        {
            _regimes.Add(segment.Regime);
            _total += segment.Regime.Parameters.Length + 8;
        }

        Span<double> record = _chunk.AsSpan(_used, Header + size);
        (record[0], record[1], record[2], record[3]) = (segment.Start, segment.End, segment.Step, _regimes.Count - 1);
        record[4] = (4 * segment.Terms) + (segment.EndsAtCrossing ? 2 : 0) + (segment.IsLast ? 1 : 0);
        segment.Data.AsSpan(segment.Offset, size).CopyTo(record[Header..]);
        _lengths[^1] = _used += Header + size;
        return _total <= budget;
    }

    public IEnumerable<Segment> Segments()
    {
        var segment = new Segment(stride);
        for (int chunk = 0; chunk < _chunks.Count; chunk++)
        {
            double[] data = segment.Data = _chunks[chunk];
            for (int at = 0; at < _lengths[chunk]; at += Header + (segment.Terms * stride))
            {
                int flags = (int)data[at + 4];
                (segment.Start, segment.End, segment.Step, segment.Regime) = (
                    data[at],
                    data[at + 1],
                    data[at + 2],
                    _regimes[(int)data[at + 3]]
                );
                (segment.Offset, segment.Terms, segment.EndsAtCrossing, segment.IsLast) = (
                    at + Header,
                    flags / 4,
                    (flags & 2) != 0,
                    (flags & 1) != 0
                );
                yield return segment;
            }
        }
    }
}
