using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Questions;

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

    private readonly Option<string?> _title = command.Flag<string?>("--title", "What plots and texts are headed with.", "TEXT");

    /// <summary>The model's file or example, as it was typed.</summary>
    public string Operand(ParseResult call) => call.GetValue(_model)!;

    public bool HasScenario(ParseResult call) => call.Each(_scenario).Length > 0;

    public bool HasEnd(ParseResult call) => call.GetValue(_until) is not null;

    /// <summary>A request about the call's model, with these flags.</summary>
    public T Request<T>(ParseResult call, Terminal terminal, Func<Model, T> make)
        where T : ModelRequest
    {
        string path = Operand(call);
        Model model = ModelFiles.Read(path, terminal, terminal.Sources);
        return Applied(call, make(model)) with
        {
            Until = call.GetValue(_until),
            Title = call.GetValue(_title) ?? model.Title ?? (path == "-" ? null : Path.GetFileNameWithoutExtension(path)),
        };
    }

    public T Applied<T>(ParseResult call, T request)
        where T : SolverRequest =>
        request with
        {
            Set = call.Each(_set),
            Scenario = call.Each(_scenario),
            Measure = call.Each(_measure),
            Title = call.GetValue(_title),
        };
}
