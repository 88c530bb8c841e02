using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Ensembles.Parts;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Commands;

internal sealed class MergeCommand : KermackCommand
{
    private readonly Argument<string[]> _files = new("FILES")
    {
        Description = "The parts, in any order, or a folder that holds them as *.part.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly OutputFlags _output;

    public MergeCommand()
        : base("merge", "Join the parts that --shard wrote, to just the result of one machine.")
    {
        Arguments.Add(_files);
        _output = new OutputFlags(
            this,
            "Write what the job's command writes there: CSV, Parquet or JSON.",
            "Draw what the job's command draws"
        );
    }

    public override string[] Examples => ["kermack merge 1.part 2.part 3.part --out all.csv  # after --shard 1/3 --out 1.part, and so on"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        _output.Open(call, terminal, ".csv", ".tsv", ".txt", ".parquet");
        var parts = new PartSet(call.GetValue(_files)!.SelectMany(Files), Replay.OpenPart);
        new Replay(parts.Record, parts).Run(terminal, JobCall.OutputWords(call));
    }

    // The shells of Windows leave a * to the program.
    private static string[] Files(string name)
    {
        if (name.StartsWith("--", StringComparison.Ordinal))
        {
            throw Fault.Input(
                Fault.BadCall,
                $"'{name}' is not something that merge takes.",
                "The parts hold the job's flags. See: kermack merge --help"
            );
        }

        string folder = Path.GetDirectoryName(name) is { Length: > 0 } given ? given : ".";
        string[] found =
            Directory.Exists(name) ? [.. Replay.PartsIn(name)]
            : name.Contains('*') && !File.Exists(name) && Directory.Exists(folder) ? Directory.GetFiles(folder, Path.GetFileName(name))
            : [name];
        return found.Length > 0
            ? found
            : throw Fault.Input(Fault.MissingPart, $"There are no parts in {name}.", "Give the files that --shard K/N wrote.");
    }
}
