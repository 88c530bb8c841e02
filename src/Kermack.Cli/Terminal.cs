using System.Text;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli;

/// <summary>The streams that a command talks through. Text is UTF-8 with line feeds, whatever the platform and the locale.</summary>
internal sealed class Terminal(Func<Stream> input, Stream output, Stream error, Func<int?> colourWidth)
{
    public Stream Input => input();

    public Stream Output => output;

    /// <summary>Standard output for a table that is all that the call writes. It ends the call once nobody reads it.</summary>
    public Stream SoleOutput => IsOfProcess ? new PipedOutput(output) : output;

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

    /// <summary>The columns of standard output, if it is a screen that shows colour.</summary>
    public int? ColourWidth() => colourWidth();

    public void Print(string text) => output.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Writes to standard error.</summary>
    public void Tell(string text) => error.Write(Encoding.UTF8.GetBytes(text));

    public void Report(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
        {
            Tell(diagnostic.Worded(Words.Flag) + "\n");
        }
    }
}
