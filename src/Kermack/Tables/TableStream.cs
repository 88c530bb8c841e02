using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A file's bytes, with a look ahead at the start. It keeps to the size limit and stops when cancelled.</summary>
internal sealed class TableStream : Stream
{
    private const int HeadBytes = 64 << 10;

    private readonly Stream _inner;
    private readonly string _name;
    private readonly CancellationToken _cancellation;
    private readonly byte[] _head = new byte[HeadBytes];
    private readonly int _headLength;
    private int _headRead;
    private long _total;

    public TableStream(Stream inner, string name, CancellationToken cancellation)
    {
        (_inner, _name, _cancellation) = (inner, name, cancellation);
        TableLimits.CheckBytes(inner.CanSeek ? inner.Length - inner.Position : 0, name);
        while (_headLength < HeadBytes && Pull(_head.AsSpan(_headLength)) is > 0 and var read)
        {
            _headLength += read;
        }
    }

    public ReadOnlySpan<byte> Head => _head.AsSpan(0, _headLength);

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public void SkipMark(int length) => _headRead = length;

    /// <summary>The whole file in memory, for a format that is not read from start to end.</summary>
    public MemoryStream Seekable()
    {
        var whole = new MemoryStream();
        CopyTo(whole);
        whole.Position = 0;
        return whole;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_headRead == _headLength)
        {
            return Pull(buffer);
        }

        int count = Math.Min(buffer.Length, _headLength - _headRead);
        _head.AsSpan(_headRead, count).CopyTo(buffer);
        _headRead += count;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private int Pull(Span<byte> buffer)
    {
        _cancellation.ThrowIfCancellationRequested();
        try
        {
            int read = _inner.Read(buffer);
            TableLimits.CheckBytes(_total += read, _name);
            return read;
        }
        catch (IOException exception)
        {
            throw new InputException(Code.CannotRead, $"{_name} cannot be read: {exception.Message}");
        }
    }
}
