using Kermack.Algebra;
using Kermack.Language.Parsing;
using Kermack.Language.Reading;

namespace Kermack.Reports.Pages;

/// <summary>What the page's editor and fields must know of the model language.</summary>
public static class Editor
{
    public static IEnumerable<string> Keywords => StatementSplitter.Keywords;

    public static IEnumerable<string> FunctionNames => Functions.Names;

    public static IEnumerable<string> GreekLetters =>
        Enumerable.Range('α', 'ω' - 'α' + 1).Select(letter => Greek.Spell((char)letter)).OfType<string>().Distinct();

    /// <summary>The measures in a field that has commas between them.</summary>
    public static IReadOnlyList<string> Measures(Model model, string? list) =>
        string.IsNullOrWhiteSpace(list) ? [] : [.. Fragments.List(model, list, "measures").Select(measure => measure.Text).Distinct()];

    /// <summary>The ending of the file that a model's text belongs in.</summary>
    public static string EndingOf(Model model, string text) =>
        model.Parts.Text is not null ? ".epi"
        : text.TrimStart().StartsWith('<') ? ".xml"
        : ".ode";
}
