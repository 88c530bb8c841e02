using Kermack.Files;
using Kermack.Formats.Sbml;
using Kermack.Language.Lexing;
using Kermack.Language.Reading;

namespace Kermack.Formats;

/// <summary>Chooses the reader by what the text holds, so that standard input and uploads need no name.</summary>
internal static class ModelFormats
{
    public static Model Read(SourceText source, IFileResolver? files) =>
        source.Text.AsSpan().TrimStart().StartsWith('<') ? SbmlReader.Read(source) : ModelReader.Read(source, files);
}
