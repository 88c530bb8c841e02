using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Simulation;

namespace Kermack.Reports.Documents;

internal enum ReportFormat
{
    Html,
    Word,
}

/// <summary>What a report is to hold besides the usual.</summary>
internal sealed record ReportOptions
{
    public ReportFormat Format { get; init; }

    /// <summary>In place of the model's own.</summary>
    public string? Title { get; init; }

    public SimulationOptions Solver { get; init; } = new();

    public IReadOnlyList<string> Measures { get; init; } = [];

    /// <summary>Those to compare with the baseline; all of them if none is named.</summary>
    public IReadOnlyList<string> Scenarios { get; init; } = [];

    /// <summary>How to fit. Its measures and solver are taken from above.</summary>
    public FitOptions Fit { get; init; } = new();

    /// <summary>Gives the model's time up to which to forecast, or null for no forecast. The scenarios that are named then apply to it alone.</summary>
    public Func<DataBinding, double?>? ForecastEnd { get; init; }

    /// <summary>The command line that makes the report again.</summary>
    public string? Command { get; init; }

    /// <summary>The front end's words for an option that the report names.</summary>
    public Func<Option, string> Wording { get; init; } = Option.AsProperty;
}

/// <summary>A model with all that is known of it, as one file to hand in.</summary>
internal static class Report
{
    /// <summary>Writes nothing until all is computed, and returns the warnings that the report lists.</summary>
    public static IReadOnlyList<Diagnostic> Write(
        Model model,
        ReportOptions options,
        Dataset? data,
        Stream stream,
        CancellationToken cancellation
    )
    {
        var content = new ReportContent(model, options with { Solver = options.Solver with { Cancellation = cancellation } }, data);
        cancellation.ThrowIfCancellationRequested();
        if (options.Format == ReportFormat.Word)
        {
            WordDocument.Write(content.Title, content.Blocks, stream);
        }
        else
        {
            Html.Write(content.Title, content.Blocks, stream);
        }

        return content.Warnings;
    }

    /// <summary>The call of <c>kermack</c> with these words, as a shell takes it.</summary>
    public static string CommandLine(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted).Prepend("kermack"));

    // Double quotes serve in every shell, unless the word holds something that a POSIX shell expands inside them.
    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./=:+".Contains(letter)) ? word
        : word.AsSpan().ContainsAny("\"$`\\!") ? $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"
        : $"\"{word}\"";
}
