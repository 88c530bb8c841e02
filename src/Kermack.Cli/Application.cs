using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Kermack.Cli.Commands;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli;

/// <summary>Finds the command, runs it, and turns whatever goes wrong into a message and an exit status.</summary>
internal static class Application
{
    private const int Failed = 1;
    private const int WrongInput = 2;

    private static readonly Maker[] Makers =
    [
        new("run", () => new RunCommand()),
        new("show", () => new ShowCommand()),
        new("analyze", () => new AnalyzeCommand()),
        new("compare", () => new CompareCommand()),
        new("sweep", () => new SweepCommand()),
        new("sensitivity", () => new SensitivityCommand()),
        new("merge", () => new MergeCommand()),
        new("part", () => new PartCommand()),
        new("data", () => new DataCommand()),
        new("fit", () => new FitCommand()),
        new("backtest", () => new BacktestCommand()),
        new("score", () => new ScoreCommand()),
        new("phase", () => new PhaseCommand()),
        new("bifurcate", () => new BifurcateCommand()),
        new("find", () => new FindCommand()),
        new("report", () => new ReportCommand()),
        new("convert", () => new ConvertCommand()),
        new("serve", () => new ServeCommand()),
        new("pipe", () => new PipeCommand()),
        new("examples", () => new ExamplesCommand()),
        new("explain", () => new ExplainCommand()),
    ];

    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            Dispatch(args, terminal);
            return 0;
        }
        catch (ClosedPipeException)
        {
            // The reader has all that it wants.
            return 0;
        }
        catch (Exception exception)
        {
            IReadOnlyList<Diagnostic> errors = OutputFile.Cause(exception) is { } cause
                ? [new Diagnostic(Fault.CannotWrite, $"Cannot write the output: {cause}.", "Check that the disk has room.")]
                : Fault.Of(exception);
            ReportFailure(errors, terminal, asJson: args.Contains("--json") && exception is KermackException or OutOfMemoryException);
            return exception is InputException ? WrongInput : Failed;
        }
    }

    /// <summary>All commands, or where the first word names one, just that: declaring the others' flags would take a while.</summary>
    public static Command Commands(string? firstWord = null)
    {
        var root = new Command("kermack", "A workbench for compartmental epidemic models, typed as the textbook prints them.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (Maker maker in Array.Find(Makers, maker => maker.Name == firstWord) is { } only ? [only] : Makers)
        {
            root.Add(maker.Make());
        }

        return root;
    }

    public static void Dispatch(string[] args, Terminal terminal)
    {
        Command root = Commands(args.FirstOrDefault());
        ParseResult call = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
        );
        var command = call.CommandResult.Command as KermackCommand;
        if (call.Action is ParseErrorAction || (call.Action is null && command is null))
        {
            throw WrongCall(call, root);
        }

        if (call.Action is null)
        {
            command!.Execute(call, terminal);
            return;
        }

        var text = new StringWriter { NewLine = "\n" };
        call.Invoke(new InvocationConfiguration { Output = text, EnableDefaultExceptionHandler = false });
        string[] examples = command?.Examples
            ?? ["kermack examples", "kermack run sirs", "kermack examples sirs > mine.epi", "kermack run --help"];
        terminal.Print(
            text + (call.Action is HelpAction ? "Examples:\n" + Words.Table(examples.Select(example => new[] { example })) : "")
        );
    }

    private static InputException WrongCall(ParseResult call, Command root)
    {
        Command command = call.CommandResult.Command;
        string help = $"See: kermack {(command == root ? "" : command.Name + " ")}--help";
        string? stray =
            command == root && call.UnmatchedTokens.Count > 0
                ? call.UnmatchedTokens[0]
                : call.Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Argument)
                    .Select(token => token.Value)
                    .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))
                    ?? (call.UnmatchedTokens.Count > 0 ? call.UnmatchedTokens[0] : null);
        if (stray is null)
        {
            return Fault.Input(Fault.BadCall, call.Errors.Count > 0 ? call.Errors[0].Message : "A command is needed.", help);
        }

        string? nearest = Words.Nearest(
            stray.Split('=')[0],
            command.Subcommands.Select(each => each.Name).Concat(command.Options.Select(option => option.Name))
        );
        return Fault.Input(
            Fault.BadCall,
            $"'{stray}' is not {(command == root ? "a command" : $"something that {command.Name} takes")}.",
            nearest is not null ? $"Did you mean {nearest}?"
                : command == root && Path.HasExtension(stray) ? $"To run it: kermack run {stray}"
                : stray.StartsWith('-') || command == root ? help
                : $"Put quotation marks around a value with blanks in it, and repeat a flag for each value. {help}"
        );
    }

    private static void ReportFailure(IReadOnlyList<Diagnostic> found, Terminal terminal, bool asJson)
    {
        try
        {
            terminal.Report(found);
            if (asJson)
            {
                Replies.WriteFailure(terminal.Output, found, Words.Flag);
            }
        }
        catch (IOException)
        {
            // There is nowhere left to say it; the exit status still does.
        }
    }

    private sealed record Maker(string Name, Func<KermackCommand> Make);
}
