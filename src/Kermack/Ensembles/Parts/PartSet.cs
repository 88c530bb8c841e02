using Kermack.Diagnostics;

namespace Kermack.Ensembles.Parts;

/// <summary>All the parts of one job, each once and whole.</summary>
public sealed class PartSet
{
    private readonly Part[] _parts;

    /// <summary>Checks the files.</summary>
    /// <param name="names">The files.</param>
    /// <param name="open">Opens one.</param>
    /// <exception cref="InputException">With every part that is missing, doubled, cut short or from another job.</exception>
    public PartSet(IEnumerable<string> names, Func<string, Stream> open)
    {
        List<Diagnostic> faults = [];
        List<Part> whole = [];
        foreach (string name in names)
        {
            try
            {
                Part part = Part.Checked(name, () => open(name));
                whole.Add(
                    part.Number > 0
                        ? part
                        : throw new InputException(Code.BadPart, $"{name} describes a job, and holds no runs.", "Leave it out.")
                );
            }
            catch (InputException error)
            {
                faults.AddRange(error.Diagnostics);
            }
        }

        // The job is the one that most of the files belong to.
        _parts =
        [
            .. whole.GroupBy(part => (part.Fingerprint, part.Parts)).MaxBy(job => job.Count())?.OrderBy(part => part.Number)
                ?? throw new InputException(faults),
        ];
        Record = _parts[0].Record();
        faults.AddRange([.. whole.Except(_parts).Select(Foreign), .. Doubled(), .. Missing()]);
        if (faults.Count > 0)
        {
            throw new InputException(faults);
        }
    }

    /// <summary>The job that they belong to.</summary>
    public JobRecord Record { get; }

    /// <summary>What <see cref="JobRunner.Run()"/> would have given.</summary>
    internal JobResult Join(Job job, IReadOnlyList<IRowSink> sinks)
    {
        var result = new JobResult(job);
        Array.ForEach(_parts, part => part.Replay(result, sinks));
        foreach (IRowSink sink in sinks)
        {
            sink.Finish();
        }

        return result.RequireSome();
    }

    /// <summary>What each of so many tasks gave.</summary>
    internal double[][] Tasks(int all) => [.. _parts.SelectMany(part => part.Tasks(all))];

    /// <summary>Rising numbers as "1-3,7".</summary>
    internal static string Ranges(IEnumerable<int> numbers, string separator) =>
        string.Join(
            separator,
            numbers
                .Index()
                .GroupBy(each => each.Item - each.Index, each => each.Item)
                .Select(range => range.Count() == 1 ? $"{range.First()}" : $"{range.First()}-{range.Last()}")
        );

    private Diagnostic Foreign(Part part)
    {
        Part own = _parts[0];
        string why =
            part.Fingerprint == own.Fingerprint ? $"it is one of {part.Parts} parts, not of {own.Parts}" : Record.Difference(part.Record());
        return new Diagnostic(
            Code.ForeignPart,
            $"{part.Name} is from another job than {own.Name}: {why}.",
            "Leave it out, or compute it again."
        );
    }

    private IEnumerable<Diagnostic> Doubled() =>
        _parts
            .GroupBy(part => part.Number)
            .Where(same => same.Count() > 1)
            .Select(same => new Diagnostic(
                Code.DoubledPart,
                $"Part {same.Key} of {same.First().Parts} is doubled: it is given as {Printable.List(same.Select(part => part.Name))}.",
                "Give each part once."
            ));

    private IEnumerable<Diagnostic> Missing()
    {
        int parts = _parts[0].Parts;
        int[] missing = [.. Enumerable.Range(1, parts).Except(_parts.Select(part => part.Number))];
        return missing.Length == 0
            ? []
            :
            [
                new Diagnostic(
                    Code.MissingPart,
                    missing.Length == 1
                        ? $"Part {missing[0]} of {parts} is missing."
                        : $"Parts {Ranges(missing, ", ")} of {parts} are missing.",
                    $"Compute what is missing, as with {Mention.Shard.With($"{missing[0]}/{parts}")}. After {Mention.Slurm}, give the same command again."
                ),
            ];
    }
}
