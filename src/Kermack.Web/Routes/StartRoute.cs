using System.Text.Json;
using Kermack.Algebra;
using Kermack.Language.Parsing;
using Kermack.Reports.Output;

namespace Kermack.Web.Routes;

/// <summary>What the page asks for once: the gallery, the model to open, and the words of the language.</summary>
internal static class StartRoute
{
    public static Reply Answer(Workbench workbench) => Reply.Json([], json =>
        {
            json.WriteObjects("examples", workbench.Examples, example => Write(json, example));
            if (workbench.Opened is { } opened)
            {
                json.WriteObject("opened", () => Write(json, opened));
            }

            json.WriteStrings("keywords", StatementSplitter.Keywords);
            json.WriteStrings("functions", Functions.Names);
            json.WriteStrings(
                "greek",
                Enumerable.Range('α', 'ω' - 'α' + 1).Select(letter => Greek.Spell((char)letter)).OfType<string>().Distinct()
            );
        });

    private static void Write(Utf8JsonWriter json, Offer offer)
    {
        json.WriteString("name", offer.Name);
        json.WriteString("text", offer.Text);
        json.WriteString("data", offer.Data);
    }
}
