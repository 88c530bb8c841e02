using System.CommandLine;
using System.CommandLine.Parsing;
using Kermack.Algebra;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Parts;
using Kermack.Reports.Ensembles;
using Kermack.Stochastic;

namespace Kermack.Cli.Jobs;

/// <summary>
/// One call of a command that makes many runs. The command builds its <see cref="Job"/>, stops if <see cref="HandsOver"/> says so,
/// and otherwise reports on what <see cref="Run"/> gives. It need not know whether the runs are computed or come from parts.
/// </summary>
internal sealed class JobCall(ParseResult call, Terminal terminal, Destination output, SolverFlags solver)
{
    public Destination Output => output;

    public (int Part, int Parts)? Shard { get; init; }

    public SlurmRequest? Slurm { get; init; }

    /// <summary>
    /// Whether the job is in parts. Then its plan must not depend on the outputs, but hold whatever any of them could need.
    /// </summary>
    public bool IsSplit => Shard is not null || Slurm is not null || terminal.Replay is not null;

    /// <summary>Null until <see cref="TakeSeed"/> has been called.</summary>
    public ulong? Seed { get; private set; }

    private string? OutPath => call.GetValue<string?>("--out");

    /// <summary>For a job that involves chance: the seed that was given, or else a new one.</summary>
    public ulong TakeSeed() =>
        Seed ??= terminal.Replay?.Record.Seed
            ?? solver.Seed(call)
            ?? (
                Shard is null
                    ? RandomStream.NewSeed()
                    : throw new InputException(
                        Code.BadSplit,
                        "This job involves chance, so its parts need one seed.",
                        "Give each the same, as in --seed 1."
                    )
            );

    /// <summary>Writes a part or submits the job, if the call asks for that. Then the command has nothing more to do.</summary>
    public bool HandsOver(Job job)
    {
        job.RequireWithinLimits();
        if (Shard is var (part, parts))
        {
            WritePart(job, part, parts);
        }
        else if (Slurm is not null)
        {
            int? threads = call.GetResult("--threads") is null ? null : solver.Threads(call);
            new SlurmJob(Record(), Slurm, seedWasChosen: solver.Seed(call) is null).Submit(terminal, OutputWords(call), threads);
        }

        return Shard is not null || Slurm is not null;
    }

    /// <summary>The flags that say where a call's results go, with whole paths.</summary>
    public static List<string> OutputWords(ParseResult call)
    {
        string[] Named(string flag) =>
            call.GetValue<string?>(flag) is { } path ? [$"{flag}={(path is "-" or "" ? path : Path.GetFullPath(path))}"] : [];
        return [.. Named("--out"), .. Named("--plot"), .. call.GetValue<bool>("--json") ? ["--json"] : Array.Empty<string>()];
    }

    public JobResult Run(Job job, params IRowSink[] sinks) =>
        terminal.Replay?.Parts?.Join(job, sinks) ?? Compute(job, 0, job.Runs, sinks).RequireSome();

    /// <summary>The same, while a row for each run goes to <c>--out</c> as CSV or Parquet.</summary>
    public JobResult RunWithRows(Job job, params IRowSink[] sinks)
    {
        JobResult? result = null;
        output.Table(
            (stream, separator) =>
                result = Run(
                    job,
                    [
                        Destination.Ending(OutPath) == ".parquet" ? new ParquetSink(job, stream) : new CsvSink(job, stream, separator),
                        .. sinks,
                    ]
                )
        );
        return result ?? Run(job, sinks);
    }

    private JobResult Compute(Job job, long first, long count, IRowSink[] sinks)
    {
        bool isDefault = job.Plan.Chance is not null && call.GetValue<string?>("--runs") is null;
        using var bar = new ProgressBar(terminal, count) { Advice = isDefault ? " For fewer, press Ctrl-C and give --runs." : "" };
        return new JobRunner(job)
        {
            Threads = solver.Threads(call),
            Sinks = sinks,
            Progress = bar.Show,
        }.Run(first, count);
    }

    private JobRecord Record()
    {
        IEnumerable<string> flags = call
            .CommandResult.Children.OfType<OptionResult>()
            .Where(flag => !flag.Implicit && !Replay.LocalFlags.Contains(flag.Option.Name))
            .OrderBy(flag => flag.Option.Name, StringComparer.Ordinal)
            .SelectMany(flag => flag.Tokens.Select(token => $"{flag.Option.Name}={token.Value}").DefaultIfEmpty(flag.Option.Name));
        return new JobRecord([call.CommandResult.Command.Name, .. flags], call.GetValue<string>("MODEL")!, terminal.Sources!.Files, Seed);
    }

    private void WritePart(Job job, int part, int parts)
    {
        JobRecord record = Record();
        (long first, long count) = job.Share(part, parts);
        string path = OutPath ?? $"kermack-{record.Fingerprint()[..8]}-{part}-of-{parts}.part";
        long failed = 0;
        void Write(Stream stream)
        {
            using var writer = new PartWriter(stream, record, part, parts);
            JobResult result = Compute(job, first, count, [writer]);
            writer.Seal(result);
            failed = result.Failures.Count;
        }

        if (path == "-")
        {
            Write(terminal.SoleOutput);
            return;
        }

        OutputFile.Write(path, Write);
        string runs =
            $"{NumberText.Count(count)} of {NumberText.Count(job.Runs)} runs{(failed > 0 ? $", {NumberText.Count(failed)} failed" : "")}";
        string told = $"Wrote part {part} of {parts} ({runs}) to {Printable.Text(path)}. Join the parts with: kermack merge FILES\n";
        terminal.Print(output.WantsText ? told : "");
        bool expectsResults = output.WantsPlot || Destination.Ending(path) is ".csv" or ".tsv" or ".parquet" or ".json";
        Diagnostic[] warnings = !expectsResults
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.BadSplit,
                    "A part is no table or plot, and only merge can read it.",
                    "Give each part a name of its own, and give merge the --out and --plot."
                ),
            ];
        new Destination(terminal, !output.WantsText, null, null).Finish(warnings, json =>
        {
            json.WriteString("job", record.Fingerprint());
            json.WriteNumber("part", part);
            json.WriteNumber("parts", parts);
            json.WriteNumber("runs", count);
            json.WriteNumber("failed", failed);
            json.WriteString("file", path);
        });
    }
}
