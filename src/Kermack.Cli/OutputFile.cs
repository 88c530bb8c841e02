using System.Runtime.InteropServices;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli;

/// <summary>Writes a file whole or not at all: into a draft beside it, which then takes its place.</summary>
internal static class OutputFile
{
    public const string DraftPrefix = ".kermack-";

    private const PosixSignal FileTooLarge = (PosixSignal)25;

    // Kept to the end, since the signal may be delivered after the write that it is about has failed.
    private static PosixSignalRegistration? _survivesLargeFile;

    /// <summary>Refuses a path that cannot be written, before any work is spent on what is to go there.</summary>
    public static void Check(string path)
    {
        string? folder = path.Length == 0 || path.Contains('\0') ? null : Path.GetDirectoryName(Path.GetFullPath(path));
        if (Directory.Exists(path) || !Directory.Exists(folder))
        {
            throw Fault.Input(
                Fault.CannotWrite,
                $"Cannot write '{path}': {(Directory.Exists(path) ? "it is a folder" : "its folder does not exist")}.",
                "Name a file in a folder that exists."
            );
        }
    }

    public static void Write(string path, Action<Stream> write)
    {
        try
        {
            using (FileStream? existing = OpenExisting(path))
            {
                // A pipe or a device cannot be replaced.
                if (
                    existing is not null
                    && (!existing.CanSeek || Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal) && existing.Length == 0)
                )
                {
                    write(existing);
                    return;
                }
            }

            Replace(new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName, write);
        }
        catch (UnauthorizedAccessException)
        {
            throw Fault.Input(Fault.CannotWrite, $"Cannot write '{path}': permission is denied.", "Choose another place.");
        }
        catch (Exception exception) when (Cause(exception) is { } cause)
        {
            throw Fault.Computation(
                Fault.CannotWrite,
                $"Cannot write '{path}': {cause}.",
                "Check that the disk has room, and that no other program holds the file. An older file is as it was."
            );
        }
    }

    /// <summary>Why a write failed, without the name of the draft; null for any other exception.</summary>
    public static string? Cause(Exception exception) =>
        exception switch
        {
            IOException => exception.Message.Split(" : '")[0].TrimEnd('.'),

            // This is how .NET reports a file that outgrows a quota or its file system.
            ArgumentOutOfRangeException when exception.Message.Contains("too large for the file system", StringComparison.Ordinal) =>
                "it is larger than a file may be there",
            _ => null,
        };

    private static FileStream? OpenExisting(string path) =>
        File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite) : null;

    private static void Replace(string path, Action<Stream> write)
    {
        string draft = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, DraftPrefix + Path.GetRandomFileName());
        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => File.Delete(draft));
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => File.Delete(draft));
        using var hungUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => File.Delete(draft));
        _survivesLargeFile ??= OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(path))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(path));
                }

                write(stream);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
