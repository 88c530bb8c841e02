using System.CommandLine;
using System.CommandLine.Parsing;
using Kermack.Cli.Commands;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Flags;

/// <summary>What follows the first model in a command that fits: any other models, and then the table.</summary>
internal sealed class DataOperands
{
    private readonly string _command;
    private readonly Argument<string[]> _others;

    public DataOperands(KermackCommand command, string ofRivals)
    {
        _command = command.Name;
        _others = new Argument<string[]>("DATA")
        {
            Description = $"A CSV, TSV or xlsx file, or - for standard input. An example brings its own. {ofRivals}",
        };
        _others.Validators.Add(RefuseStrays);
        command.Arguments.Add(_others);
    }

    private static bool IsTable(string path) => Destination.Ending(path) is ".csv" or ".tsv" or ".xlsx" or ".xls";

    // A list of operands would otherwise swallow a misspelt flag, or the rest of a value that lacks its quotation marks.
    private static void RefuseStrays(ArgumentResult operands)
    {
        string[] words = [.. operands.Tokens.Select(token => token.Value)];
        if (words.Any(word => word.StartsWith("--", StringComparison.Ordinal)) || words.SkipLast(1).Any(IsTable))
        {
            operands.AddError(
                $"'{words[^1]}' comes after the table. Name the models first, put quotation marks around a value with blanks in it, and repeat a flag for each value."
            );
        }
    }

    // Files of one name in several folders are told apart by their paths.
    public static string[] NamesOf(string[] paths) =>
        Array.ConvertAll(paths, path => path == "-" ? "stdin" : Path.GetFileNameWithoutExtension(path)) is var names
        && names.Distinct().Count() == names.Length
            ? names
            : paths;

    // The last operand is the table, unless it is plainly a model.
    public (string[] Rivals, string? File) Of(ParseResult call) =>
        (call.GetValue(_others) ?? []) switch
        {
            [.. var rivals, var last] when Destination.Ending(last) != ".epi" => (rivals, last),
            var rivals => (rivals, null),
        };

    public string OwnData(string model) =>
        DataFiles.OfExample(model)
        ?? throw Fault.Input(
            Fault.BadCall,
            $"{_command} needs a file of data after the model.",
            $"Write: kermack {_command} {model} cases.csv"
        );

    /// <summary>What is wrong with the order of the operands or with their use of standard input, if anything.</summary>
    public (string Message, string Mend)? Misplaced(ParseResult call, string model) =>
        IsTable(model) ? ($"{model} is a table, but the model comes first.", $"Write: kermack {_command} MODEL {model}")
        : Of(call) is var (rivals, file)
        && rivals.Append(model).Count(path => path == "-") is var piped
        && piped + (file == "-" ? 1 : 0) > 1
            ? ($"{(piped > 1 ? "Two models" : "The model and the data")} both want standard input.", "Name a file for one of them.")
        : null;
}
