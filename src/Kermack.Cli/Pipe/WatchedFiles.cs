using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Pipe;

/// <summary>Notes the checksum of each file that is opened, so that nothing made from it is taken for what the file holds later.</summary>
internal sealed class WatchedFiles(IFileResolver files) : IFileResolver
{
    private readonly Dictionary<string, string> _checksums = [];

    /// <summary>By the files' whole paths.</summary>
    public IReadOnlyDictionary<string, string> Checksums => _checksums;

    public bool AreUnchanged => _checksums.All(each => Checksum(each.Key) == each.Value);

    public static void RequireUnchanged(string path, string checksum)
    {
        if (Checksum(path) != checksum)
        {
            throw Changed(path);
        }
    }

    public Stream Open(string path)
    {
        Stream stream = files.Open(path);

        // A named pipe can be read only once.
        if (stream is FileStream { CanSeek: true } file)
        {
            string checksum = Checksum(file);
            file.Position = 0;

            // A model reads its tables again when it is given another number of groups.
            if (!_checksums.TryAdd(file.Name, checksum) && _checksums[file.Name] != checksum)
            {
                file.Dispose();
                throw Changed(file.Name);
            }
        }

        return stream;
    }

    private static InputException Changed(string path) =>
        Fault.Input(
            Fault.CannotRead,
            $"{path} has changed since this result was made, so the result cannot be had in another form.",
            "Ask the question anew, or put the file back as it was."
        );

    private static string? Checksum(string path)
    {
        try
        {
            using Stream file = new FolderResolver(".").Open(path);
            return Checksum(file);
        }
        catch (IOException)
        {
            return null;
        }
    }

    // The time of writing would miss a quick rewrite, or a copy that keeps its date. SHA-256 would need OpenSSL.
    private static string Checksum(Stream file)
    {
        Span<ulong> words = stackalloc ulong[4096];
        Span<byte> bytes = MemoryMarshal.AsBytes(words);
        (uint crc, long length) = (uint.MaxValue, 0);
        while (file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) is > 0 and int count)
        {
            bytes[count..].Clear();
            length += count;
            foreach (ulong word in words)
            {
                crc = BitOperations.Crc32C(crc, word);
            }
        }

        return string.Create(CultureInfo.InvariantCulture, $"{length}-{crc:x8}");
    }
}
