using System.Globalization;
using System.IO.Compression;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

/// <summary>A case of the SBML Test Suite.</summary>
internal sealed record SuiteCase(string Id, string[] Tags, string Xml, Dictionary<string, string> Settings, string[][] Results)
{
    public static List<SuiteCase> All(string suite)
    {
        using ZipArchive archive = ZipFile.OpenRead(Outside.Shared($"data/sbml-{suite}.zip"));
        string Text(string path)
        {
            using var reader = new StreamReader(archive.GetEntry(path)!.Open());
            return reader.ReadToEnd();
        }

        return
        [
            .. Lines(Text("tags.tsv"))
                .Skip(1)
                .Select(line => line.Split('\t', ','))
                .Select(tags => new SuiteCase(
                    tags[0],
                    tags,
                    Text($"{tags[0]}/{tags[0]}.xml"),
                    Lines(Text($"{tags[0]}/{tags[0]}-settings.txt"))
                        .Select(line => line.Split(':', 2))
                        .ToDictionary(pair => pair[0], pair => pair[1].Trim()),
                    [.. Lines(Text($"{tags[0]}/{tags[0]}-results.csv")).Select(line => line.Split(',', StringSplitOptions.TrimEntries))]
                )),
        ];
    }

    /// <summary>The variables as columns.</summary>
    public string[] Columns =>
        [
            .. Listed("variables")
                .Select(name =>
                    Listed("amount").Contains(name) ? $"amount({name})"
                    : Listed("concentration").Contains(name) ? $"concentration({name})"
                    : name
                ),
        ];

    public static double Parse(string text) =>
        text == "NA"
            ? double.NaN
            : double.Parse(text.Replace("INF", "Infinity", StringComparison.OrdinalIgnoreCase), CultureInfo.InvariantCulture);

    public double Number(string setting) => Parse(Settings[setting]);

    public string[] Listed(string setting) =>
        Settings[setting].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
