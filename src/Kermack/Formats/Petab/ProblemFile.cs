using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace Kermack.Formats.Petab;

/// <summary>One entry under <c>problems</c>: a model and its tables. All entries share the parameters.</summary>
internal sealed record StudyFiles(
    NamedFile Model,
    NamedFile[] Conditions,
    NamedFile[] Observables,
    NamedFile[] Measurements,
    NamedFile[] Visualizations
);

/// <summary>The YAML file that names a problem's other files. Nothing else uses the YAML library.</summary>
internal sealed class ProblemFile
{
    private const int MostDepth = 20;

    private readonly NamedFile _file;
    private readonly SourceText _source;

    public ProblemFile(NamedFile file)
    {
        (_file, _source) = (file, file.Text());
        YamlMappingNode root = Load();
        if (Required(root, "format_version") is var version && version is not YamlScalarNode { Value: "1" or "1.0" or "1.0.0" })
        {
            throw Error(
                version,
                $"PEtab version {(version as YamlScalarNode)?.Value} is not supported.",
                "Only version 1 is.",
                Code.UnsupportedPetab
            );
        }

        CheckKeys(root, "format_version", "parameter_file", "problems");
        Parameters = Files(root, "parameter_file");
        Studies = Required(root, "problems") is YamlSequenceNode { Children.Count: > 0 } list
            ? [.. list.Select(Study)]
            : throw Error(root["problems"], "problems must be a list.", "Start each entry with a dash, as in: - sbml_files: [model.xml]");
    }

    public NamedFile[] Parameters { get; }

    public StudyFiles[] Studies { get; }

    private static bool IsEmpty(YamlNode node) =>
        node
            is YamlScalarNode { Value: null or "" or "null" or "~" }
                or YamlSequenceNode { Children.Count: 0 }
                or YamlMappingNode { Children.Count: 0 };

    private YamlMappingNode Load()
    {
        var stream = new YamlStream();
        try
        {
            // The loader recurses, and aliases can make a tree of any size.
            var scout = new Parser(new StringReader(_source.Text));
            for (int depth = 0; scout.MoveNext();)
            {
                if ((depth += scout.Current!.NestingIncrease) > MostDepth || scout.Current is AnchorAlias)
                {
                    throw new YamlException(scout.Current.Start, scout.Current.End, "It has an alias, or is nested too deeply.");
                }
            }

            stream.Load(new StringReader(_source.Text));
        }
        catch (Exception broken) when (broken is YamlException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(
                Code.BadProblemFile,
                $"The YAML cannot be read: {Printable.Shortened(broken.Message, 200)}",
                "Check its brackets, quotes and indentation, which must be spaces.",
                PlaceOf((broken as YamlException)?.Start ?? Mark.Empty, 1)
            );
        }

        return stream.Documents is [{ RootNode: YamlMappingNode root }]
            ? root
            : throw new InputException(
                Code.BadProblemFile,
                $"{_file.Name} is no PEtab problem.",
                "One has the keys format_version, parameter_file and problems."
            );
    }

    private StudyFiles Study(YamlNode node)
    {
        YamlMappingNode entry = node as YamlMappingNode ?? throw Error(node, "A problem must name its files.", "Start with sbml_files.");
        CheckKeys(entry, "sbml_files", "condition_files", "observable_files", "measurement_files", "visualization_files");
        return new StudyFiles(
            Files(entry, "sbml_files") is [var model]
                ? model
                : throw Error(
                    entry["sbml_files"],
                    "Several models in one problem are not supported.",
                    "Give each its own entry.",
                    Code.UnsupportedPetab
                ),
            Files(entry, "condition_files"),
            Files(entry, "observable_files"),
            Files(entry, "measurement_files"),
            entry.Children.TryGetValue("visualization_files", out YamlNode? plots) && !IsEmpty(plots)
                ? Files(entry, "visualization_files")
                : []
        );
    }

    private void CheckKeys(YamlMappingNode map, params string[] known)
    {
        foreach ((YamlNode key, YamlNode value) in map)
        {
            if (((key as YamlScalarNode)?.Value ?? "") is var name && !known.Contains(name) && !IsEmpty(value))
            {
                throw Error(
                    key,
                    $"The key '{Printable.Shortened(name)}' is not supported.",
                    $"Version 1 has {Printable.List(known)} here.",
                    Code.UnsupportedPetab
                );
            }
        }
    }

    private YamlNode Required(YamlMappingNode map, string key) =>
        map.Children.TryGetValue(key, out YamlNode? value) && !IsEmpty(value)
            ? value
            : throw Error(map, $"The problem lacks {key}.", "Add it, and check the spelling and the indentation.");

    private NamedFile[] Files(YamlMappingNode map, string key)
    {
        NamedFile Named(YamlNode node) =>
            node is not YamlScalarNode { Value: { Length: > 0 } path }
                ? throw Error(node, $"{key} must hold the names of files.", "Write one a line, after a dash.")
            : path.Contains("://", StringComparison.Ordinal)
                ? throw Error(node, "Files are not fetched from addresses.", "Download it, and give its path.", Code.UnsupportedPetab)
            : new NamedFile(
                _file.Files,
                path,
                Path.Combine(Path.GetDirectoryName(_file.Name) ?? "", path),
                PlaceOf(node.Start, path.Length)
            );

        YamlNode value = Required(map, key);
        NamedFile[] files = value is YamlSequenceNode list ? [.. list.Select(Named)] : [Named(value)];
        return files.GroupBy(file => file.Path).FirstOrDefault(same => same.Skip(1).Any()) is { } twice
            ? throw new InputException(Code.BadProblemFile, $"{twice.Key} is named twice.", "Remove one.", twice.Last().Place)
            : files;
    }

    private Place PlaceOf(Mark mark, int length)
    {
        int start = (int)Math.Min(mark.Index, _source.Text.Length);
        return _source.PlaceOf(new Span(start, start + length));
    }

    private InputException Error(YamlNode at, string message, string mend, string code = Code.BadProblemFile) =>
        new(code, message, mend, PlaceOf(at.Start, (at as YamlScalarNode)?.Value?.Length ?? 1));
}
