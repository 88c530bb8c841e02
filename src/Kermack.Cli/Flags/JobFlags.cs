using System.CommandLine;
using System.Globalization;
using Kermack.Cli.Commands;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Ensembles.Parts;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Flags;

/// <summary>The flags of every command that makes many runs.</summary>
/// <param name="command">The command.</param>
/// <param name="output">Its outputs.</param>
/// <param name="runsHelp">Null for one that has no <c>--runs</c>.</param>
internal sealed class JobFlags(KermackCommand command, OutputFlags output, string? runsHelp)
{
    private readonly Option<string?> _runs = runsHelp is null ? new("--runs") : command.Flag<string?>("--runs", runsHelp, "N");
    private readonly Option<string?> _shard = command.Flag<string?>(
        "--shard",
        "Compute part K of N, and write it to --out for merge.",
        "K/N"
    );
    private readonly Option<string?> _slurm = command.Flag<string?>(
        "--slurm",
        "Submit N parts to Slurm, with their merge. Again, it redoes what is missing.",
        "N"
    );
    private readonly Option<string[]> _sbatch = command.Flag<string[]>(
        "--sbatch",
        "Pass an option to sbatch: --sbatch=--time=30. Repeatable.",
        "OPTION"
    );

    public bool HasRuns(ParseResult call) => call.GetValue(_runs) is not null;

    /// <summary>The first of these flags that the call has, if any.</summary>
    public string? AnyGiven(ParseResult call) =>
        Array.Find<System.CommandLine.Option>([_runs, _shard, _slurm, _sbatch], flag => call.GetResult(flag) is { Implicit: false })?.Name;

    /// <summary>The number after <c>--runs</c>, which may be written as 1e6 or 1,000,000.</summary>
    private long? Runs(ParseResult call)
    {
        if (call.GetValue(_runs) is not { } text)
        {
            return null;
        }

        bool commasAreThousands = text.Split(',').Skip(1).All(group => group.Length == 3);
        string plain = text.Replace(commasAreThousands ? ',' : '_', '_').Replace("_", "", StringComparison.Ordinal);
        if (
            !double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double runs)
            || runs < 1
            || !double.IsInteger(runs)
        )
        {
            throw Fault.Input(Fault.BadOption, $"--runs needs a whole number from 1, but is given '{text}'.", "Try --runs 1000.");
        }

        return runs < long.MaxValue
            ? (long)runs
            : throw Fault.Input(
                Fault.LimitExceeded,
                $"The job would have {Words.Count(runs)} runs, which is far above the limit.",
                "Ask for fewer."
            );
    }

    /// <summary>Checks the flags. It takes the place of <see cref="OutputFlags.Open"/>, and must come before the model is read.</summary>
    /// <param name="call">The call.</param>
    /// <param name="terminal">Its streams.</param>
    /// <param name="endings">What the name after <c>--out</c> may end in.</param>
    public JobCall Open(ParseResult call, Terminal terminal, params string[] endings)
    {
        (string? shard, string? slurm, string[] options) = (call.GetValue(_shard), call.GetValue(_slurm), call.GetValue(_sbatch) ?? []);
        if (shard is not null && slurm is not null)
        {
            throw Fault.Input(Fault.BadSplit, "--slurm makes its own parts, so it does not go with --shard.", "Drop one.");
        }

        if (options.Length > 0 && slurm is null)
        {
            throw Fault.Input(Fault.BadSplit, "--sbatch is for a job that goes to Slurm.", "Add --slurm N.");
        }

        // A part may have any name.
        string[] allowed = shard is null ? endings : [Destination.Ending(call.GetValue<string?>("--out"))];
        terminal.Sources ??= (shard ?? slurm) is null ? null : new ModelSources(null);
        return new JobCall(call, terminal, output.Open(call, terminal, allowed))
        {
            Runs = Runs(call),
            Shard = shard is null ? null : ReadShard(shard),
            Slurm = slurm is null ? null : new SlurmRequest(PartCount(slurm) ?? throw BadCount(slurm), Sbatch.Options(options)),
        };
    }

    private static int? PartCount(string text) => int.TryParse(text, out int count) && count is > 0 and <= Part.MostParts ? count : null;

    private static InputException BadCount(string text) =>
        Fault.Input(
            Fault.BadSplit,
            $"--slurm needs a number of parts from 1 to {Part.MostParts}, but is given '{text}'.",
            "Try --slurm 10."
        );

    private static (int, int) ReadShard(string text) =>
        text.Split('/') is [var left, var right] && (PartCount(left), PartCount(right)) is (int part, int parts) && part <= parts
            ? (part, parts)
            : throw Fault.Input(
                Fault.BadSplit,
                $"--shard needs K/N, with K from 1 to N and N up to {Part.MostParts}, but is given '{text}'.",
                "The first of four parts is --shard 1/4, and the last is --shard 4/4."
            );
}
