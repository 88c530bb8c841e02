namespace Kermack.Files;

/// <summary>Opens files on disk, with relative paths taken from one folder. It does not confine them to that folder.</summary>
/// <param name="folder">Usually the folder of the model's own file.</param>
public sealed class FolderResolver(string folder) : IFileResolver
{
    /// <inheritdoc/>
    public Stream Open(string path)
    {
        try
        {
            // A model written on Windows may use its separator, and a spreadsheet may still have the file open.
            string whole = Path.Combine(folder, path.Replace('\\', '/'));
            return new FileStream(whole, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception exception) when (exception is UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException(exception.Message, exception);
        }
    }
}
