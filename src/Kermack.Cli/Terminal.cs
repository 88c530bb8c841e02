using System.Text;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Reports.Charts;

namespace Kermack.Cli;

/// <summary>The streams that a command talks through. Text is UTF-8 with line feeds, whatever the platform and the locale.</summary>
internal sealed class Terminal(Func<Stream> input, Stream output, Stream error, Func<int?> colourWidth)
{
    public Stream Input => input();

    public Stream Output => output;

    /// <summary>Standard output for a table that is all that the call writes. It ends the call once nobody reads it.</summary>
    public Stream SoleOutput => IsOfProcess ? new PipedOutput(output) : output;

    /// <summary>How an option that the library names is put to the user.</summary>
    public Func<Option, string> Wording { get; } = Option.AsFlag;

    private bool IsOfProcess { get; init; }

    /// <summary>Whether standard error is a screen on which a line can be redrawn.</summary>
    public bool ErrorIsScreen { get; init; }

    /// <summary>Where given, the model's files are read through it.</summary>
    public ModelSources? Sources { get; set; }

    /// <summary>The recorded job that the call repeats, if it does.</summary>
    public Replay? Replay { get; set; }

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        return new Terminal(Console.OpenStandardInput, Console.OpenStandardOutput(), Console.OpenStandardError(), () =>
            Console.IsOutputRedirected
            || Environment.GetEnvironmentVariable("NO_COLOR") is { Length: > 0 }
            || Environment.GetEnvironmentVariable("TERM") == "dumb"
                ? null
                : Console.WindowWidth
        )
        {
            IsOfProcess = true,
            ErrorIsScreen = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };
    }

    /// <summary>A chart as text: in colour on a screen, plain in a pipe.</summary>
    public string Sketch(Chart chart) =>
        colourWidth() is int width
            ? TerminalChart.Render(chart, Math.Clamp(width - 1, 40, 110), 20, colour: true)
            : TerminalChart.Render(chart, 78, 20, colour: false);

    public void Print(string text) => output.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Prints the sections that are not empty, with a blank line between them.</summary>
    public void PrintSections(params string[] sections) => Print(string.Join("\n", sections.Where(section => section.Length > 0)));

    /// <summary>Writes to standard error.</summary>
    public void Tell(string text) => error.Write(Encoding.UTF8.GetBytes(text));

    public void Report(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
        {
            Tell(diagnostic.Worded(Wording) + "\n");
        }
    }
}
