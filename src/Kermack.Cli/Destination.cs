using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;
using Kermack.Reports.Output;

namespace Kermack.Cli;

/// <summary>The outputs that a call asks for. Each method does nothing unless its output is one of them.</summary>
internal sealed class Destination(Terminal terminal, bool isJson, string? file, string? plot)
{
    public bool WantsJson => isJson || Ending(file) == ".json";

    public bool WantsLatex => Ending(file) == ".tex";

    public string FileEnding => Ending(file);

    public bool WantsPlot => plot is not null;

    /// <summary>Whether <c>--out</c> asks for the command's own kind of file.</summary>
    public bool WantsFile => file is not null && Ending(file) != ".json";

    /// <summary>Whether standard output is free for text.</summary>
    public bool WantsText => !isJson && file != "-";

    public static string Ending(string? path) => Path.GetExtension(path)?.ToLowerInvariant() ?? "";

    /// <summary>Writes a table, given the character between its cells.</summary>
    public void Table(Action<Stream, char> write) => File(stream => write(stream, Ending(file) == ".tsv" ? '\t' : ','));

    /// <summary>Prints a command's text, unless <c>--out</c> takes it.</summary>
    public void Document(Func<string> text)
    {
        File(stream => stream.Write(Encoding.UTF8.GetBytes(text())));
        terminal.Print(WantsText && !WantsFile ? text() : "");
    }

    public void Plot(Func<Chart> chart) => Picture(() => Draw(chart()));

    public void Diagram(Func<FlowDiagram> diagram) => Picture(() => Draw(diagram()));

    /// <summary>Writes the JSON and the warnings. It comes last, so that a failure leaves no half of a document.</summary>
    public void Finish(IReadOnlyList<Diagnostic> warnings, Action<Utf8JsonWriter> json)
    {
        if (Ending(file) == ".json")
        {
            OutputFile.Write(file!, stream => JsonReport.Write(stream, warnings, terminal.Wording, json));
        }

        if (isJson)
        {
            JsonReport.Write(terminal.Output, warnings, terminal.Wording, json);
        }

        terminal.Report(warnings);
    }

    // Kept apart, so that the drawing libraries are loaded only when there is something to draw.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private byte[] Draw(Chart chart) => Ending(plot) == ".svg" ? ChartRenderer.Draw(chart).Svg() : ChartRenderer.Draw(chart).Png();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private byte[] Draw(FlowDiagram diagram) =>
        Ending(plot) == ".svg" ? DiagramRenderer.Draw(diagram).Svg() : DiagramRenderer.Draw(diagram).Png();

    private void Picture(Func<byte[]> draw)
    {
        if (plot is not null)
        {
            OutputFile.Write(plot, stream => stream.Write(draw()));
        }
    }

    private void File(Action<Stream> write)
    {
        if (file == "-")
        {
            write(WantsPlot ? terminal.Output : terminal.SoleOutput);
        }
        else if (WantsFile)
        {
            OutputFile.Write(file!, write);
        }
    }
}
