using System.Globalization;
using System.Text.Json.Nodes;
using Kermack.Diagnostics;
using Kermack.Ensembles.Parts;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Jobs;

/// <summary>
/// A job on a Slurm cluster. It has a folder, named by its fingerprint, for its record, its parts and their logs. The parts read the
/// record, so no model or flag passes through a script, and a later change to the model's file cannot reach them.
/// </summary>
internal sealed class SlurmJob(SplitJob job, JobRecord record, SlurmRequest request, bool seedWasChosen)
{
    public const string RecordFile = "job";

    // The same command must find the same folder, so a seed that it did not give has no part in the name.
    private readonly string _folder =
        $"kermack-{(seedWasChosen ? record with { Seed = null } : record).Fingerprint()[..12]}-{request.Parts}";

    private string QueueFile => Path.Combine(_folder, "slurm-ids");

    public static string PartFile(string folder, int part) => Path.Combine(folder, $"{part}.part");

    /// <summary>Submits the missing parts and their merge. Where none is missing, it merges them here.</summary>
    /// <param name="terminal">The call's streams.</param>
    /// <param name="outputs">The flags for the merge.</param>
    /// <param name="threads">The cores for each part, if the call names them.</param>
    public void Submit(Terminal terminal, List<string> outputs, int? threads)
    {
        if (Path.GetFullPath(_folder).Contains('\\'))
        {
            throw Fault.Input(Fault.BadSplit, "Slurm cannot write logs under a path with a backslash in it.", "Work in another folder.");
        }

        JobRecord kept = KeepRecord();
        int[] missing = [.. Enumerable.Range(1, request.Parts).Where(part => !IsDone(part, kept.Fingerprint()))];
        if (missing.Length == 0)
        {
            Merge(terminal, outputs);
            return;
        }

        bool isJson = outputs.Contains("--json");
        string result = isJson ? "result.json" : "result.txt";
        string[] ids = File.Exists(QueueFile) ? File.ReadAllLines(QueueFile) : [];
        bool isQueued = Sbatch.Unfinished([.. ids.Take(1)]).Length > 0;
        ids = isQueued ? ids : Enqueue(missing, outputs, threads, result);
        if (!isQueued && request.Options.Any(IsWait))
        {
            Merge(terminal, outputs);
            return;
        }

        string parts = $"{(missing.Length == 1 ? "part" : "parts")} {Words.Ranges(missing, ", ")} of {request.Parts}";
        terminal.Print(
            isJson
                ? ""
                : (
                    isQueued
                        ? $"Slurm job {ids[0]} has not ended, so nothing was submitted. Still to come: {parts}.\n"
                        : $"Submitted {parts} as Slurm job {ids[0]}, and the merge as job {ids[1]}.\n"
                )
                    + $"{(kept.Seed is null ? "" : $"The seed is {kept.Seed}. ")}The parts, their logs and {result} go to {_folder}.\n"
                    + "Give the same command again to see the result, or to redo the parts that are missing.\n"
        );
        new Destination(terminal, isJson, null, null).Finish(
            new JsonObject
            {
                ["folder"] = _folder,
                ["missing"] = new JsonArray([.. missing.Select(part => JsonValue.Create(part))]),
                ["submitted"] = !isQueued,
                ["array_job"] = ids[0],
                ["merge_job"] = ids.ElementAtOrDefault(1),
            },
            []
        );
    }

    private static bool IsWait(string option) => option is "--wait" or "-W";

    private JobRecord KeepRecord()
    {
        string path = Path.Combine(_folder, RecordFile);
        if (File.Exists(path))
        {
            return Part.Checked(path, () => Replay.OpenPart(path)).Record();
        }

        try
        {
            Directory.CreateDirectory(_folder);
        }
        catch (UnauthorizedAccessException)
        {
            throw Fault.Input(
                Fault.CannotWrite,
                $"Cannot make the folder {_folder}.",
                "Work in a folder of your own that the nodes share."
            );
        }

        OutputFile.Write(path, stream => job.WritePart(stream, record, 0, request.Parts));
        return record;
    }

    private bool IsDone(int number, string fingerprint)
    {
        string path = PartFile(_folder, number);
        try
        {
            return File.Exists(path)
                && Part.Checked(path, () => Replay.OpenPart(path)) is var part
                && (part.Number, part.Parts, part.Record().Fingerprint()) == (number, request.Parts, fingerprint);
        }
        catch (InputException)
        {
            return false;
        }
    }

    private string[] Enqueue(int[] missing, List<string> outputs, int? threads, string result)
    {
        // A part that was killed outright leaves its draft.
        Array.ForEach(Directory.GetFiles(_folder, OutputFile.DraftPrefix + "*"), File.Delete);
        string folder = Path.GetFullPath(_folder);

        // Slurm reads the whole path of a log as a pattern.
        string logs = folder.Replace("%", "%%", StringComparison.Ordinal);
        string[] cores = threads is int count ? [$"--cpus-per-task={count.ToString(CultureInfo.InvariantCulture)}"] : [];
        IEnumerable<string> options = request.Options.Where(option => !IsWait(option));
        string array = Sbatch.Submit(
            folder,
            ["--job-name=kermack", $"--output={logs}/%a.log", .. cores, .. options, $"--array={Words.Ranges(missing, ",")}"],
            "part . \"$SLURM_ARRAY_TASK_ID\" --threads \"${SLURM_CPUS_PER_TASK:-1}\""
        );
        File.WriteAllLines(QueueFile, [array]);

        // After any end: a merge that waited for success would wait for ever, where this one names what is missing.
        string merge = Sbatch.Submit(
            folder,
            [
                "--job-name=kermack-merge",
                .. request.Options,
                $"--output={logs}/{result}",
                $"--error={logs}/merge.log",
                $"--dependency=afterany:{array}",
            ],
            string.Join(' ', ["merge", ".", .. outputs.Select(Sbatch.Quoted)])
        );
        File.WriteAllLines(QueueFile, [array, merge]);
        return [array, merge];
    }

    private void Merge(Terminal terminal, List<string> outputs)
    {
        string[] files = [.. Replay.PartsIn(_folder)];
        var parts = new PartSet(
            files.Length > 0 ? files : throw Fault.Computation(Fault.MissingPart, "No part was computed.", $"See the logs in {_folder}."),
            Replay.OpenPart
        );
        new Replay(parts.Record, parts).Run(terminal, outputs);
    }
}
