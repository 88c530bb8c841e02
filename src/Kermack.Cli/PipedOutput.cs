using System.Runtime.InteropServices;

namespace Kermack.Cli;

/// <summary>Nobody reads standard output any more, as after <c>| head</c>.</summary>
internal sealed class ClosedPipeException : Exception;

/// <summary>Standard output for rows that may come for hours. The console's own stream writes on into a closed pipe without a word.</summary>
internal sealed class PipedOutput(Stream console) : Stream
{
    private const int StandardOutput = 1;
    private const short ErrorOrHangUp = 0x8 | 0x10;

    private bool _hasWritten;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Whether the reader has gone. On Windows that is not known.</summary>
    public static bool IsClosed()
    {
        var request = new PollRequest { File = StandardOutput };
        return !OperatingSystem.IsWindows() && Poll(ref request, 1, 0) > 0 && (request.Found & ErrorOrHangUp) != 0;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    /// <exception cref="ClosedPipeException">The reader has gone since an earlier write.</exception>
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (_hasWritten && IsClosed())
        {
            throw new ClosedPipeException();
        }

        console.Write(buffer);
        _hasWritten = true;
    }

    public override void Flush() => console.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int File;
        public short Wanted;
        public short Found;
    }
}
