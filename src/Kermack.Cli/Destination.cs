using System.Text.Json.Nodes;
using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli;

/// <summary>The outputs that a call asks for.</summary>
internal sealed class Destination(Terminal terminal, bool isJson, string? file, string? plot)
{
    private const int LongestLabel = 60;

    public string FileEnding => Ending(file);

    public bool WantsPlot => plot is not null;

    /// <summary>Whether standard output is free for text.</summary>
    public bool WantsText => !isJson && file != "-";

    public Display Display =>
        new()
        {
            Wording = Words.Flag,
            Json = isJson || FileEnding == ".json",
            Text = WantsText,
            Picture = WantsPlot,
            File =
                file == "-" ? new("", write => write(WantsPlot ? terminal.Output : terminal.SoleOutput))
                : FileEnding == ".json" ? null
                : Target(file),
            ScreenWidth = terminal.ColourWidth,
        };

    public static string Ending(string? path) => Path.GetExtension(path)?.ToLowerInvariant() ?? "";

    public static FileTarget? Target(string? path)
    {
        // A label is the data's text, and must not lead to another folder, nor to another label's file.
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        FileTarget Labelled(string label)
        {
            string safe = string.Concat(
                label.Take(LongestLabel).Select(letter => char.IsLetterOrDigit(letter) || letter is '-' or '+' ? letter : '_')
            );
            string name = Enumerable.Range(1, taken.Count + 1).Select(count => count == 1 ? safe : $"{safe}-{count}").First(taken.Add);
            return Target($"{Path.ChangeExtension(path, null)}-{name}{Path.GetExtension(path)}")!;
        }

        return path is null ? null : new(Ending(path), write => OutputFile.Write(path, write)) { Labelled = Labelled };
    }

    /// <summary>Asks a question, and sends its answer to all the outputs.</summary>
    public void Show(Request request, Display? display = null, Work? work = null) =>
        Show(View.Of(request, display ?? Display, work ?? new Work()));

    public void Show(View view)
    {
        if (plot is not null)
        {
            OutputFile.Write(plot, stream => stream.Write(view.Picture(asSvg: Ending(plot) == ".svg")));
        }

        terminal.Print(view.Text);
        terminal.Tell(view.Aside);
        Finish(view.WriteJson);
        terminal.Report(view.Warnings);
    }

    /// <summary>For a call that has no answer to show.</summary>
    public void Finish(JsonObject keys, IReadOnlyList<Diagnostic> warnings)
    {
        Finish(stream => Replies.Write(stream, keys, warnings, Words.Flag));
        terminal.Report(warnings);
    }

    // The JSON comes last, so that a failure leaves no half of a document.
    private void Finish(Action<Stream> json)
    {
        if (FileEnding == ".json")
        {
            OutputFile.Write(file!, json);
        }

        if (isJson)
        {
            json(terminal.Output);
        }
    }
}
