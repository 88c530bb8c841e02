using System.Text;
using Kermack.Files;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli;

/// <summary>Opens a table that a call names: a file, or the data of a built-in example.</summary>
/// <param name="input">Given where the table comes on standard input.</param>
internal sealed class DataFiles(Func<Stream>? input = null) : IFileResolver
{
    /// <summary>The name of a built-in example stands for its data too.</summary>
    public static string? OfExample(string model) => !File.Exists(model) && Resources.Text("data", model) is not null ? model : null;

    public Stream Open(string path) =>
        input is not null ? input()
        : File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
        : Resources.Text("data", path) is { } text ? new MemoryStream(Encoding.UTF8.GetBytes(text))
        : throw Fault.Input(
            Fault.CannotRead,
            Directory.Exists(path) ? $"{path} is a folder, not a table." : $"There is no file called {path}.",
            "Check the path."
        );
}
