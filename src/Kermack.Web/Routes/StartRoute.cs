using System.Text.Json.Nodes;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Pages;

namespace Kermack.Web.Routes;

/// <summary>What the page asks for once: the gallery, the model to open, and the words of the language.</summary>
internal static class StartRoute
{
    public static Reply Answer(Workbench workbench)
    {
        var keys = new JsonObject
        {
            ["examples"] = new JsonArray([.. workbench.Examples.Select(Json)]),
            ["keywords"] = Replies.List(Editor.Keywords),
            ["functions"] = Replies.List(Editor.FunctionNames),
            ["greek"] = Replies.List(Editor.GreekLetters),
        };
        if (workbench.Opened is { } opened)
        {
            keys["opened"] = Json(opened);
        }

        return Reply.Json(keys);
    }

    private static JsonObject Json(Offer offer) =>
        new()
        {
            ["name"] = offer.Name,
            ["text"] = offer.Text,
            ["data"] = offer.Data,
        };
}
