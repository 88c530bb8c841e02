namespace Kermack.Files;

/// <summary>Opens the files that a model refers to. The library opens no file in any other way.</summary>
public interface IFileResolver
{
    /// <summary>Opens a file for reading. The caller disposes of the stream.</summary>
    /// <param name="path">The path as the model writes it.</param>
    /// <exception cref="IOException">There is no such file, or it may not be read.</exception>
    Stream Open(string path);
}
