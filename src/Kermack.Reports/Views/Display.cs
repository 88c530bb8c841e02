using Kermack.Diagnostics;

namespace Kermack.Reports.Views;

/// <summary>A file that a front end wants written.</summary>
/// <param name="Ending">Tells its format, such as <c>.csv</c>. It is empty for the usual one.</param>
/// <param name="Write">Opens the file, and has it filled.</param>
public sealed record FileTarget(string Ending, Action<Action<Stream>> Write)
{
    /// <summary>Gives a file beside this one with a label in its name, for a result that has one for each label.</summary>
    public Func<string, FileTarget>? Labelled { get; init; }

    internal char Separator => Ending == ".tsv" ? '\t' : ',';
}

/// <summary>What a front end will show of an answer. Whatever it leaves out is not gathered.</summary>
public sealed record Display
{
    /// <summary>The front end's words for an option.</summary>
    public Func<Option, string> Wording { get; init; } = Option.AsProperty;

    public bool Json { get; init; }

    public bool Text { get; init; }

    public bool Picture { get; init; }

    /// <summary>Takes the answer's own kind of file: a table, a model or a document.</summary>
    public FileTarget? File { get; init; }

    /// <summary>Takes the draws of a posterior.</summary>
    public FileTarget? Draws { get; init; }

    /// <summary>The hub's names for what a fit forecasts. With any, its file is in the hubs' format.</summary>
    public IReadOnlyList<string> Targets { get; init; } = [];

    /// <summary>Whether the vertical axis is logarithmic.</summary>
    public bool Log { get; init; }

    /// <summary>Whether a text is wanted as LaTeX. The JSON then has it too.</summary>
    public bool Latex { get; init; }

    /// <summary>Gives the columns of a screen that shows colour, or null for plain text.</summary>
    public Func<int?> ScreenWidth { get; init; } = () => null;

    /// <summary>Whether it is for the workbench, whose JSON also holds what the page draws.</summary>
    public bool Page { get; init; }

    /// <summary>The one curve that a chart of stochastic runs shows.</summary>
    public string? Curve { get; init; }

    /// <summary>The values that a picture names beneath it; by default those that the request sets.</summary>
    public string? Values { get; init; }

    /// <summary>Earlier curves that a picture has behind its own.</summary>
    public IReadOnlyList<Pin> Pins { get; init; } = [];

    /// <summary>What a picture is headed with in place of the answer's title.</summary>
    public string? Title { get; init; }

    /// <summary>Gives a model whose present curves a chart of data shows too.</summary>
    public Func<Model>? Guess { get; init; }

    /// <summary>The words after <c>kermack</c> that make a report again.</summary>
    public IReadOnlyList<string>? Command { get; init; }

    /// <summary>Whether the answer of many runs keeps their rows, so that a later view can write them without making the runs again.</summary>
    public bool KeepsRows { get; init; }

    /// <summary>Whether a chart will be drawn, here or by the page.</summary>
    internal bool IsDrawn => Picture || (Page && Json);

    /// <summary>Whether the text has room for a chart, since nothing else shows one or takes the rows.</summary>
    internal bool Sketches => Text && !Picture && File is null;
}
