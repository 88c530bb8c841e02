using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Kermack.Ensembles.Parts;

namespace Kermack.Tests;

/// <summary>
/// What each release read and wrote, from tests/releases, must go on working. A line of calls.txt is a name, "values" or "keys", and a
/// call. Its stored JSON, with lists cut short, must be part of today's. With "keys" the numbers may differ, as drawn ones will.
/// </summary>
public class ReleaseTests
{
    private static readonly string[] FixedWords = ["kind", "stability", "type", "verdict", "code"];

    public static TheoryData<string, string> Calls =>
        [
            .. from folder in Directory.GetDirectories(Outside.Project("tests/releases"))
            from line in File.ReadLines(Path.Combine(folder, "calls.txt"))
            select (Path.GetFileName(folder), line),
        ];

    [Theory]
    [MemberData(nameof(Calls))]
    public void A_released_call_gives_all_that_it_gave(string release, string line)
    {
        string folder = Outside.Project($"tests/releases/{release}");
        string[] words = line.Split(' ');
        JsonElement now = Command
            .Run([.. words[2..].Select(word => Path.Combine(folder, word) is var path && File.Exists(path) ? path : word), "--json"])
            .Json;

        Check.None(Losses(JsonElement.Parse(File.ReadAllText($"{folder}/{words[0]}.json")), now, words[1] == "values", ""));
    }

    [Fact]
    public void A_lost_key_and_a_changed_number_are_noticed() =>
        Assert.Equal(
            [".a.0 was 1, and is 2", ".b is gone"],
            Losses(JsonElement.Parse("""{"a": [1], "b": null}"""), JsonElement.Parse("""{"a": [2, 3], "c": 0}"""), byValue: true, "")
        );

    [Fact]
    public void Parts_from_an_earlier_version_are_merged()
    {
        using var scratch = new Scratch();
        Command.Run("sweep", "sir", "--vary", "I(0)=1,2,6", "--measure", "I(0)", "--shard", "1/1", "--out", scratch["only.part"]);
        byte[] body = File.ReadAllBytes(scratch["only.part"])[..^SHA256.HashSizeInBytes];
        byte[] version = Encoding.UTF8.GetBytes(JobRecord.ThisVersion);
        body.AsSpan(body.AsSpan().IndexOf(version), version.Length).Fill((byte)'0');
        File.WriteAllBytes(scratch["only.part"], [.. body, .. SHA256.HashData(body)]);

        JsonElement merged = Command.Run("merge", scratch["only.part"], "--json").Json;
        Assert.Equal(3, merged.GetProperty("measures").GetProperty("I(0)").GetProperty("mean").GetDouble());
    }

    private static IEnumerable<string> Losses(JsonElement then, JsonElement now, bool byValue, string path) =>
        (then.ValueKind, now.ValueKind) switch
        {
            (JsonValueKind.Object, JsonValueKind.Object) => then.EnumerateObject()
                .SelectMany(key =>
                    now.TryGetProperty(key.Name, out JsonElement value)
                        ? Losses(key.Value, value, byValue, $"{path}.{key.Name}")
                        : [$"{path}.{key.Name} is gone"]
                ),
            (JsonValueKind.Array, JsonValueKind.Array) when now.GetArrayLength() >= then.GetArrayLength() => then.EnumerateArray()
                .SelectMany((item, at) => Losses(item, now[at], byValue, $"{path}.{at}")),
            (JsonValueKind.Number, JsonValueKind.Number)
                when !byValue || Math.Abs(now.GetDouble() - then.GetDouble()) <= 1e-9 + (1e-6 * Math.Abs(then.GetDouble())) => [],

            // Messages and formulas may be put better.
            (JsonValueKind.String, JsonValueKind.String)
                when then.ValueEquals(now.GetString()) || !FixedWords.Contains(path.Split('.')[^1]) => [],
            (JsonValueKind.Null, _) or (JsonValueKind.True, JsonValueKind.True) or (JsonValueKind.False, JsonValueKind.False) => [],
            _ => [$"{path} was {then}, and is {now}"],
        };
}
