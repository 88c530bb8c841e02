using System.Text.Json.Nodes;
using Kermack.Diagnostics;
using Kermack.Questions.Json;

namespace Kermack.Reports.FrontEnds;

/// <summary>A front end's own lines of JSON, laid out as those of answers are.</summary>
public static class Replies
{
    public static void Write(Stream stream, JsonObject keys, IEnumerable<Diagnostic> warnings, Func<Option, string> word) =>
        JsonReport.Write(stream, warnings, word, json =>
        {
            foreach ((string key, JsonNode? value) in keys)
            {
                json.WritePropertyName(key);
                if (value is null)
                {
                    json.WriteNullValue();
                }
                else
                {
                    value.WriteTo(json);
                }
            }
        });

    /// <summary>The errors of work that stopped, and the warnings that came with them.</summary>
    public static void WriteFailure(Stream stream, IReadOnlyList<Diagnostic> found, Func<Option, string> word) =>
        JsonReport.WriteFailure(stream, found, word);

    /// <inheritdoc cref="Questions.NumberLists"/>
    public static void WriteNumbersWith(Func<double[], byte[]> writer) => Questions.NumberLists.Writer = writer;

    public static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => JsonValue.Create(text))];

    /// <summary>How far work has come. The share is null where the end cannot be foreseen.</summary>
    public static JsonObject Progress(Questions.Progress progress) =>
        new()
        {
            ["progress"] = new JsonObject
            {
                ["stage"] = progress.Stage,
                ["share"] = progress.Total == 0 ? null : (double)progress.Done / progress.Total,
            },
        };
}
