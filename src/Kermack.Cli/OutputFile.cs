using System.Runtime.InteropServices;
using Kermack.Diagnostics;

namespace Kermack.Cli;

/// <summary>Writes a file whole or not at all: into a draft beside it, which then takes its place.</summary>
internal static class OutputFile
{
    public const string DraftPrefix = ".kermack-";

    /// <summary>Refuses a path that cannot be written, before any work is spent on what is to go there.</summary>
    public static void Check(string path)
    {
        string? folder = path.Length == 0 || path.Contains('\0') ? null : Path.GetDirectoryName(Path.GetFullPath(path));
        if (Directory.Exists(path) || !Directory.Exists(folder))
        {
            throw new InputException(
                Code.CannotWrite,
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
            throw new InputException(Code.CannotWrite, $"Cannot write '{path}': permission is denied.", "Choose another place.");
        }
        catch (IOException exception)
        {
            throw new ComputationException(
                Code.CannotWrite,
                $"Cannot write '{path}': {exception.Message}",
                "Check that the disk has room, and that no other program holds the file. An older file is as it was."
            );
        }
    }

    private static FileStream? OpenExisting(string path) =>
        File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite) : null;

    private static void Replace(string path, Action<Stream> write)
    {
        string draft = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, DraftPrefix + Path.GetRandomFileName());
        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => File.Delete(draft));
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => File.Delete(draft));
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
