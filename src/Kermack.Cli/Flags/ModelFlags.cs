using System.CommandLine;
using System.Text;
using Kermack.Algebra;
using Kermack.Cli.Commands;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Language.Reading;
using Kermack.Measures;

namespace Kermack.Cli.Flags;

/// <summary>The model, and the flags that change it or ask about it. Every command that takes a model has them.</summary>
internal sealed class ModelFlags(KermackCommand command)
{
    private readonly Argument<string?> _model = command.Operand(
        "MODEL",
        "A model file, - for standard input, or the name of a built-in example."
    );
    private readonly Option<string[]> _set = command.Flag<string[]>(
        "--set",
        "Change a value: b=0.002, \"I(0)=20\", a=a/2. Repeatable.",
        "NAME=VALUE"
    );
    private readonly Option<string[]> _scenario = command.Flag<string[]>(
        "--scenario",
        "Take one of the model's scenarios. Repeatable.",
        "NAME"
    );
    private readonly Option<string?> _until = command.Flag<string?>("--until", "The end of the run.", "T");
    private readonly Option<string[]> _measure = command.Flag<string[]>(
        "--measure",
        "Ask for a number, such as \"peak(I)\" or \"when(S < 250)\". Repeatable.",
        "MEASURE"
    );

    /// <summary>A flag's number. It may be arithmetic on the model's parameters: <c>--step 1/24</c>.</summary>
    public static double? Number(ParseResult call, Option<string?> flag, Model model) =>
        call.GetValue(flag) is { } text ? Number(text, flag.Name, model) : null;

    public static double Number(string text, string flag, Model model)
    {
        InputException NotANumber() =>
            new(Code.BadOption, $"{flag} needs a number, but is given '{text}'.", "Write it without a unit, as in 365, 0.5 or 1/24.");
        try
        {
            double value = new MeasureEvaluator(model, () => throw NotANumber()).Evaluate(Fragments.Measure(model, text, flag));
            return double.IsFinite(value) ? value : throw NotANumber();
        }
        catch (InputException error) when (error.Diagnostics[0].Code is Code.UnknownName or Code.BadMeasure)
        {
            throw NotANumber();
        }
    }

    /// <summary>The model with the values that are set, and then under its scenarios.</summary>
    public Model Load(ParseResult call, Terminal terminal) => UnderScenarios(call, Changed(call, Read(call, terminal)), []);

    /// <summary>A changed model under its scenarios, which give no outright value to a name that is set or varied.</summary>
    public Model UnderScenarios(ParseResult call, Model model, IEnumerable<string> varied)
    {
        string[] set =
            Scenarios(call).Length == 0
                ? []
                :
                [
                    .. (call.GetValue(_set) ?? [])
                        .SelectMany(text => Fragments.Changes(model, text, "--set"))
                        .Select(change => change.Target),
                    .. varied,
                ];
        return Scenarios(call).Aggregate(model, (changed, name) => changed.WithScenario(name, keeping: set));
    }

    /// <summary>The model as its file has it.</summary>
    public Model Read(ParseResult call, Terminal terminal) => Read(call.GetValue(_model)!, terminal, terminal.Sources);

    public static Model Read(string path, Terminal terminal, ModelSources? sources)
    {
        if (IsPetab(path))
        {
            throw new InputException(
                Code.BadCall,
                $"{path} is taken for a PEtab problem, which only fit reads.",
                $"Write: kermack fit {path}. For another command, name the problem's SBML file."
            );
        }

        try
        {
            ModelSource source = sources?.Model(path, () => Open(path, terminal)) ?? Open(path, terminal);
            using Stream stream = source.Stream;
            return Model.Read(stream, source.Name, source.Files);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.CannotRead, $"Cannot read {path}: {exception.Message}", "Check that you may read the file.");
        }
    }

    public static bool IsPetab(string path) => Destination.Ending(path) is ".yaml" or ".yml";

    /// <summary>The model's file or example, as it was typed.</summary>
    public string Operand(ParseResult call) => call.GetValue(_model)!;

    public bool HasEnd(ParseResult call) => call.GetValue(_until) is not null;

    public string[] Changes(ParseResult call) => call.GetValue(_set) ?? [];

    public string[] Scenarios(ParseResult call) => call.GetValue(_scenario) ?? [];

    /// <summary>A model with <c>--set</c> and <c>--until</c> applied.</summary>
    public Model Changed(ParseResult call, Model model)
    {
        // A number of groups goes first, since the other changes may name the new groups.
        List<string> changes = [.. call.GetValue(_set) ?? []];
        foreach (string change in changes.ToArray())
        {
            if (
                change.Split('=', StringSplitOptions.TrimEntries) is [var name, var text]
                && model.Parts.Sizes.ContainsKey(name)
                && model.Resized is { } resized
                && Number(text, "--set", model) is >= 0 and <= int.MaxValue and double size
                && double.IsInteger(size)
            )
            {
                model = resized(name, (int)size);
                changes.Remove(change);
            }
        }

        // Stated totals are checked once all are set, so that S(0) and I(0) can move together.
        if (changes.Count > 0)
        {
            Model free = model.Parts.Totals.Count == 0 ? model : Model.From(model.Parts with { Totals = [] }, model.Layout);
            free = changes.Aggregate(free, (changed, text) => changed.With(Fragments.Changes(changed, text, "--set")));
            model = model.Parts.Totals.Count == 0 ? free : Model.From(free.Parts with { Totals = model.Parts.Totals }, free.Layout);
        }

        return Number(call, _until, model) is double end ? Model.From(model.Parts with { End = Expr.Number(end) }, model.Layout) : model;
    }

    /// <summary>The expressions in a flag's lists, each under its name or else its text; null where the flag is not given.</summary>
    public static List<(string Name, Expr Value)>? Columns(ParseResult call, Option<string[]> flag, Model model) =>
        call.GetValue(flag) is { Length: > 0 } lists
            ?
            [
                .. lists
                    .SelectMany(list => Fragments.List(model, list, flag.Name))
                    .Where(column => column.Value != Expr.Time)
                    .Select(column => (Name: column.Value.Op == Op.Symbol ? column.Value.Name : column.Text, column.Value))
                    .DistinctBy(column => column.Name),
            ]
            : null;

    /// <summary>The measures, each with its text as it was typed.</summary>
    public List<(string Text, Expr Value)> Measures(ParseResult call, Model model) =>
        [.. (call.GetValue(_measure) ?? []).Distinct().Select(text => (text, Fragments.Measure(model, text, "--measure")))];

    /// <summary>The model's title, else its file's name, with any scenarios.</summary>
    public string Title(ParseResult call, Model model, bool withScenarios = true)
    {
        string path = call.GetValue(_model)!;
        string title = model.Title ?? (path == "-" ? "Model" : Path.GetFileNameWithoutExtension(path));
        return Printable.Text(withScenarios && Scenarios(call).Length > 0 ? $"{title}: {string.Join(", ", Scenarios(call))}" : title);
    }

    private static ModelSource Open(string path, Terminal terminal) =>
        path == "-" ? new(terminal.Input, "stdin", new FolderResolver("."))
        : !File.Exists(path)
            ? new(new MemoryStream(Encoding.UTF8.GetBytes(Resources.Text("examples", path) ?? throw NotFound(path))), path, null)
        : new(
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite),
            path,
            new FolderResolver(Path.GetDirectoryName(path) ?? ".")
        );

    private static InputException NotFound(string path) =>
        new(
            Code.CannotRead,
            Directory.Exists(path) ? $"{path} is a folder, not a model." : $"There is no file or example called {path}.",
            File.Exists(path + ".epi") ? $"Did you mean {path}.epi?"
                : Spelling.Nearest(Path.GetFileNameWithoutExtension(path) + " ", Resources.Names("examples")) is { } nearest
                    ? $"Did you mean the example {nearest}?"
                : "Check the path. 'kermack examples' lists the examples."
        );
}
