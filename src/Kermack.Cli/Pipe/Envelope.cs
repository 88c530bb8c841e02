using System.Buffers;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Pipe;

/// <summary>A line that comes down the pipe: a request, with a few keys that say where its model is from and how to reply.</summary>
internal sealed class Envelope
{
    public const string FilesKey = "files_read";

    private static readonly string[] ReplyKeys = ["format", "log", "id", "progress", FilesKey];
    private static readonly string[] OwnKeys = ["model", "model_name", "folder", .. ReplyKeys];

    private readonly JsonElement _line;

    public Envelope(string line)
    {
        try
        {
            _line = JsonElement.Parse(line);
        }
        catch (JsonException wrong)
        {
            throw Bad($"The line is not JSON, from byte {wrong.BytePositionInLine + 1} on.");
        }

        if (_line.ValueKind != JsonValueKind.Object)
        {
            throw Bad("The line is not a JSON object.");
        }

        if (OwnKeys.Append("ask").FirstOrDefault(key => _line.EnumerateObject().Count(each => each.NameEquals(key)) > 1) is { } twice)
        {
            throw Bad($"The line has {twice} twice.");
        }
    }

    /// <summary>The line without the envelope's own keys.</summary>
    public JsonElement Request
    {
        get
        {
            var bytes = new ArrayBufferWriter<byte>();
            using (var json = new Utf8JsonWriter(bytes))
            {
                json.WriteStartObject();
                _line.EnumerateObject().Where(each => !OwnKeys.Contains(each.Name)).ToList().ForEach(each => each.WriteTo(json));
                json.WriteEndObject();
            }

            return JsonElement.Parse(bytes.WrittenSpan);
        }
    }

    /// <summary>All that decides the answer, but for the seed.</summary>
    public string Question =>
        string.Join(
            ',',
            _line
                .EnumerateObject()
                .Where(each => each.Name != "seed" && !ReplyKeys.Contains(each.Name))
                .Select(each => each.ToString())
                .Order(StringComparer.Ordinal)
        );

    public string? Seed =>
        Value("seed") is { ValueKind: not (JsonValueKind.Undefined or JsonValueKind.Null) } seed ? seed.ToString() : null;

    /// <summary>The files of an earlier answer, with the checksums that they had then.</summary>
    public IEnumerable<(string Path, string Checksum)> Files =>
        Value(FilesKey) switch
        {
            { ValueKind: JsonValueKind.Undefined or JsonValueKind.Null } => [],
            { ValueKind: JsonValueKind.Object } files => files.EnumerateObject().Select(each => (each.Name, each.Value.ToString())),
            _ => throw Bad($"{FilesKey} needs the object that an earlier reply gave."),
        };

    public string? Text(string key) =>
        Value(key) switch
        {
            { ValueKind: JsonValueKind.Undefined or JsonValueKind.Null } => null,
            { ValueKind: JsonValueKind.String or JsonValueKind.Number } text => text.ToString(),
            _ => throw Bad($"{key} needs a text."),
        };

    public bool Flag(string key) =>
        Value(key).ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.Undefined or JsonValueKind.Null or JsonValueKind.False => false,
            _ => throw Bad($"{key} needs true or false."),
        };

    private static Diagnostics.InputException Bad(string message) =>
        Fault.Input(Fault.BadCall, message, """Send one request on each line, as in {"ask": "run", "model": "x' = -x, x(0) = 1"}.""");

    private JsonElement Value(string key) => _line.TryGetProperty(key, out JsonElement value) ? value : default;
}
