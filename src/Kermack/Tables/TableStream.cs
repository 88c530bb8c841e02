using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A file's bytes, with a look ahead at the start. It keeps to the size limit and stops when cancelled.</summary>
internal sealed class TableStream : Stream
{
    private const int HeadBytes = 64 << 10;

    private readonly Stream inner;
    private readonly string name;
    private readonly CancellationToken cancellation;
    private readonly byte[] head = new byte[HeadBytes];
    private readonly int headLength;
    private int headRead;
    private long total;

    public TableStream(Stream inner, string name, CancellationToken cancellation)
    {
        (this.inner, this.name, this.cancellation) = (inner, name, cancellation);
        TableLimits.CheckBytes(inner.CanSeek ? inner.Length - inner.Position : 0, name);
        while (headLength < HeadBytes && Pull(head.AsSpan(headLength)) is > 0 and var read)
        {
            headLength += read;
        }
    }

    public ReadOnlySpan<byte> Head => head.AsSpan(0, headLength);

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public void SkipMark(int length) => headRead = length;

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
        if (headRead == headLength)
        {
            return Pull(buffer);
        }

        int count = Math.Min(buffer.Length, headLength - headRead);
        head.AsSpan(headRead, count).CopyTo(buffer);
        headRead += count;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private int Pull(Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            int read = inner.Read(buffer);
            TableLimits.CheckBytes(total += read, name);
            return read;
        }
        catch (IOException exception)
        {
            throw new InputException(Code.CannotRead, $"{name} cannot be read: {exception.Message}");
        }
    }
}
