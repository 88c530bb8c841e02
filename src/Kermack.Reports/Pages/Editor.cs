using System.Text.Json.Nodes;
using Kermack.Algebra;
using Kermack.Analysis.Suggestion;
using Kermack.Language.Parsing;
using Kermack.Language.Reading;
using Kermack.Questions;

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

    /// <summary>The values to offer for a text that lacks some, under the key <c>offer</c>. That is null for any other text.</summary>
    public static JsonObject Offer(string text, Work work) =>
        new()
        {
            ["offer"] = work.Do(() => ValueOffer.For(text, work.Files, work.Cancellation)) is not { } offer
                ? null
                : new JsonObject
                {
                    ["declaration"] = offer.Declaration,
                    ["values"] = new JsonArray([
                        .. offer.Values.Select(each => new JsonObject { ["name"] = each.Name, ["value"] = each.Value }),
                    ]),
                    ["until"] = offer.Found?.Until,
                    ["r0"] = offer.Found?.Number is double number && double.IsFinite(number) ? number : null,
                    ["outbreak"] = offer.Found?.HasOutbreak ?? false,
                },
        };

    /// <summary>The ending of the file that a model's text belongs in.</summary>
    public static string EndingOf(Model model, string text) =>
        model.Parts.Text is not null ? ".epi"
        : text.TrimStart().StartsWith('<') ? ".xml"
        : ".ode";
}
