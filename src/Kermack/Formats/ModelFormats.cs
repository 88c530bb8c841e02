using Kermack.Files;
using Kermack.Formats.Sbml;
using Kermack.Formats.Xpp;
using Kermack.Language.Lexing;
using Kermack.Language.Reading;

namespace Kermack.Formats;

/// <summary>Chooses the reader by what the text holds, so that standard input and uploads need no name.</summary>
internal static class ModelFormats
{
    // Bare equations are valid in both languages, and there the file's name decides.
    public static Model Read(SourceText source, IFileResolver? files) =>
        source.Text.AsSpan().TrimStart().StartsWith('<') ? SbmlReader.Read(source)
        : IsNamed(source, ".ode") || (!IsNamed(source, ".epi") && XppLines.Recognises(source.Text)) ? XppReader.Read(source)
        : ModelReader.Read(source, files);

    private static bool IsNamed(SourceText source, string ending) => source.Name.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
}
