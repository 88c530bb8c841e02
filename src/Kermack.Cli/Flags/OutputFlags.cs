using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Flags;

/// <summary>Where a command's results go.</summary>
internal sealed class OutputFlags(KermackCommand command, string outHelp, string plotHelp)
{
    private readonly Option<bool> _json = command.Flag<bool>("--json", "Print one JSON document and nothing else.");
    private readonly Option<string?> _out = command.Flag<string?>("--out", outHelp, "FILE");
    private readonly Option<string?> _plot = command.Flag<string?>("--plot", plotHelp + " (.png or .svg).", "FILE");

    /// <summary>Checks the paths before any work is done.</summary>
    /// <param name="call">The call.</param>
    /// <param name="terminal">Its streams.</param>
    /// <param name="endings">What the name after <c>--out</c> may end in, besides <c>.json</c> and nothing.</param>
    public Destination Open(ParseResult call, Terminal terminal, params string[] endings)
    {
        (string? file, string? plot, bool isJson) = (call.GetValue(_out), call.GetValue(_plot), call.GetValue(_json));
        if (file == "-" && isJson)
        {
            throw Fault.Input(Fault.BadCall, "--json and --out - both want standard output.", "Drop one, or give --out a file.");
        }

        CheckPath(file == "-" ? null : file, "--out", [.. endings, ".json", ""]);
        CheckPath(plot, "--plot", [".png", ".svg"]);
        return new Destination(terminal, isJson, file, plot);
    }

    public static void CheckPath(string? path, string flag, string[] endings)
    {
        if (path is null)
        {
            return;
        }

        OutputFile.Check(path);
        if (!endings.Contains(Destination.Ending(path)))
        {
            throw Fault.Input(
                Fault.BadCall,
                $"{flag} cannot write '{path}'.",
                $"End the name in {Words.List(endings.Where(ending => ending.Length > 0), "or")}."
            );
        }
    }
}
