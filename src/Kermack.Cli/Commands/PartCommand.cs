using System.CommandLine;
using Kermack.Cli.Jobs;
using Kermack.Ensembles.Parts;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Commands;

/// <summary>What each task of a Slurm array runs.</summary>
internal sealed class PartCommand : KermackCommand
{
    private readonly Argument<string?> _folder;
    private readonly Argument<string?> _number;
    private readonly Option<string?> _threads;

    public PartCommand()
        : base("part", "Compute one part of a job that --slurm submitted.")
    {
        Hidden = true;
        _folder = Operand("FOLDER", "The job's folder.");
        _number = Operand("K", "The part's number, from 1.");
        _threads = Flag<string?>("--threads", "The most threads to use.", "N");
    }

    public override string[] Examples => [];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        string folder = call.GetValue(_folder)!,
            path = Path.Combine(folder, SlurmJob.RecordFile);
        var job = Part.Checked(path, () => Replay.OpenPart(path));
        int number = int.TryParse(call.GetValue(_number), out int given)
            ? given
            : throw Fault.Input(
                Fault.BadSplit,
                $"'{call.GetValue(_number)}' is not the number of a part.",
                $"Give one from 1 to {job.Parts}."
            );
        string[] threads = call.GetValue(_threads) is { } count ? [$"--threads={count}"] : [];
        new Replay(job.Record(), null).Run(
            terminal,
            [$"--shard={number}/{job.Parts}", $"--out={SlurmJob.PartFile(folder, number)}", .. threads]
        );
    }
}
