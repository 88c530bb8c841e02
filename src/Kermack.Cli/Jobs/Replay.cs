using Kermack.Cli.Flags;
using Kermack.Ensembles.Parts;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Jobs;

/// <summary>
/// A recorded job, given to its own command again. That command then reports as it always does, so that a merged result cannot
/// differ from the one-machine result.
/// </summary>
/// <param name="Record">The job.</param>
/// <param name="Parts">Its runs, where they are already computed.</param>
internal sealed record Replay(JobRecord Record, PartSet? Parts)
{
    /// <summary>The flags that do not bear on a job's result. A record has none of them.</summary>
    public static readonly string[] LocalFlags =
    [
        "--out",
        "--plot",
        "--json",
        "--threads",
        "--seed",
        "--shard",
        "--slurm",
        "--sbatch",
        "--draws",
    ];

    public static Stream OpenPart(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Fault.Input(Fault.CannotRead, $"Cannot read {path}: {exception.Message}", "Check the path.");
        }
    }

    /// <summary>The parts in a folder.</summary>
    public static IEnumerable<string> PartsIn(string folder) => Directory.GetFiles(folder, "*.part").Order(StringComparer.Ordinal);

    /// <summary>Runs the job's command with some local flags.</summary>
    public void Run(Terminal terminal, IEnumerable<string> flags)
    {
        // Any later version can join finished parts, but it might compute the missing ones to other digits.
        if (Parts is null && Record.Version != JobRecord.ThisVersion)
        {
            throw Fault.Input(
                Fault.ForeignPart,
                $"The job was made by Kermack {Record.Version}, and this is {JobRecord.ThisVersion}.",
                "Use that version."
            );
        }

        // A part may come from anyone, and has no say in which files are read or written.
        if (
            Record.Words is not ["run" or "sweep" or "sensitivity" or "fit", ..]
            || ModelFiles.IsPetab(Record.ModelName)
            || Record
                .Words.Skip(1)
                .Any(word =>
                    !word.StartsWith("--", StringComparison.Ordinal) || word == "--" || LocalFlags.Contains(word.Split('=', ':', ' ')[0])
                )
        )
        {
            throw Fault.Input(Fault.BadPart, "The parts do not describe a job of many runs.", "Compute them again.");
        }

        (terminal.Replay, terminal.Sources) = (this, new ModelSources(Record));
        Application.Dispatch([.. Record.Words, .. flags, "--", Record.ModelName, .. terminal.Sources.DataNames], terminal);
    }
}
