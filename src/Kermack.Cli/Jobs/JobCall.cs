using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Ensembles.Parts;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli.Jobs;

/// <summary>One call of a command that makes many runs: here, as one part of several, or on Slurm.</summary>
internal sealed class JobCall(ParseResult call, Terminal terminal, Destination output)
{
    public long? Runs { get; init; }

    public (int Part, int Parts)? Shard { get; init; }

    public SlurmRequest? Slurm { get; init; }

    public bool IsSplit => Shard is not null || Slurm is not null;

    public Destination Output => output;

    /// <summary>The flags that say where a call's results go, with whole paths.</summary>
    public static List<string> OutputWords(ParseResult call)
    {
        string[] Named(string flag) =>
            call.GetValue<string?>(flag) is { } path ? [$"{flag}={(path is "-" or "" ? path : Path.GetFullPath(path))}"] : [];
        return [.. Named("--out"), .. Named("--plot"), .. call.GetValue<bool>("--json") ? ["--json"] : Array.Empty<string>()];
    }

    public void Execute(JobRequest request, bool isLog)
    {
        request = request with { Runs = Runs, Seed = terminal.Replay?.Record.Seed ?? request.Seed };
        if (!Splits(request, request.Split))
        {
            output.Show(
                Watched(request, work =>
                    View.Of(request, output.Display with { Log = isLog }, work with { Parts = terminal.Replay?.Parts })
                )
            );
        }
    }

    /// <summary>Computes one part, or submits them all, if the call asks for that.</summary>
    public bool Splits(SolverRequest request, Func<SplitJob> split)
    {
        if (Shard is var (part, parts))
        {
            WritePart(request, split(), part, parts);
        }
        else if (Slurm is not null)
        {
            SplitJob job = split();
            new SlurmJob(job, Record(job), Slurm, seedWasChosen: request.Seed is null).Submit(terminal, OutputWords(call), request.Threads);
        }

        return IsSplit;
    }

    private T Watched<T>(SolverRequest request, Func<Work, T> compute)
    {
        bool isDefault = request is JobRequest { Runs: null } and (ChanceRequest or SweepRequest { Stochastic: not null });
        using var bar = new ProgressBar(terminal) { Advice = isDefault ? " For fewer, press Ctrl-C and give --runs." : "" };
        return compute(new Work { Progress = request is FitRequest ? bar.ShowStage : bar.Show });
    }

    private JobRecord Record(SplitJob job)
    {
        IEnumerable<string> flags = call
            .CommandResult.Children.OfType<OptionResult>()
            .Where(flag => !flag.Implicit && !Replay.LocalFlags.Contains(flag.Option.Name))
            .OrderBy(flag => flag.Option.Name, StringComparer.Ordinal)
            .SelectMany(flag => flag.Tokens.Select(token => $"{flag.Option.Name}={token.Value}").DefaultIfEmpty(flag.Option.Name));
        return new JobRecord(
            [call.CommandResult.Command.Name, .. flags],
            call.GetValue<string>("MODEL")!,
            terminal.Sources!.Files,
            job.Seed
        );
    }

    private void WritePart(SolverRequest request, SplitJob job, int part, int parts)
    {
        if (job.Seed is not null && request.Seed is null)
        {
            throw Fault.Input(
                Fault.BadSplit,
                "This job involves chance, so its parts need one seed.",
                "Give each the same, as in --seed 1."
            );
        }

        JobRecord record = Record(job);
        string path = call.GetValue<string?>("--out") ?? $"kermack-{record.Fingerprint()[..8]}-{part}-of-{parts}.part";
        (long count, long failed) = (0, 0);
        void Write(Stream stream) => (count, failed) = Watched(request, work => job.WritePart(stream, record, part, parts, work));
        if (path == "-")
        {
            Write(terminal.SoleOutput);
            return;
        }

        OutputFile.Write(path, Write);
        string runs =
            $"{Words.Count(count)} of {Words.Count(job.Runs)} {(request is FitRequest fit ? (fit.Bayes ? "chains" : "starts") : "runs")}{(failed > 0 ? $", {Words.Count(failed)} failed" : "")}";
        string told = $"Wrote part {part} of {parts} ({runs}) to {Words.Safe(path)}. Join the parts with: kermack merge FILES\n";
        terminal.Print(output.WantsText ? told : "");
        bool expectsResults = output.WantsPlot || Destination.Ending(path) is ".csv" or ".tsv" or ".parquet" or ".json";
        var warning = new Diagnostic(
            Fault.BadSplit,
            "A part is no table or plot, and only merge can read it.",
            "Give each part a name of its own, and give merge the --out and --plot."
        )
        {
            IsWarning = true,
        };
        new Destination(terminal, !output.WantsText, null, null).Finish(
            new JsonObject
            {
                ["job"] = record.Fingerprint(),
                ["part"] = part,
                ["parts"] = parts,
                ["runs"] = count,
                ["failed"] = failed,
                ["file"] = path,
            },
            expectsResults ? [warning] : []
        );
    }
}
