using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Language.Lexing;

namespace Kermack.Formats.Petab;

/// <summary>A file of a problem.</summary>
/// <param name="Files">Opens it.</param>
/// <param name="Path">As the resolver wants it.</param>
/// <param name="Name">What errors call it.</param>
/// <param name="Place">Where it is named.</param>
internal sealed record NamedFile(IFileResolver Files, string Path, string Name, Place? Place = null)
{
    public T Read<T>(Func<Stream, T> read)
    {
        try
        {
            using Stream stream = Files.Open(Path);
            return read(stream);
        }
        catch (IOException failure)
        {
            string cause = failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file." : failure.Message;
            throw new InputException(
                Code.CannotRead,
                $"Cannot read {Name}: {cause}",
                "Paths start from the folder of the YAML file.",
                Place
            );
        }
    }

    public SourceText Text() =>
        Read(stream =>
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>(Limits.ModelBytes + 1);
            int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return count < bytes.Length
                ? new SourceText(Name, TextEncodings.Decode(bytes.AsSpan(0, count)))
                : throw Limits.Exceeded($"{Name} is too long", $"{Limits.ModelBytes >> 20} MB", "Check that it is the right file.", Place);
        });
}
