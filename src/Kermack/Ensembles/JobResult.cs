using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles.Statistics;

namespace Kermack.Ensembles;

/// <summary>What is kept of a job, or of a part of one. Its size does not grow with the number of runs.</summary>
internal sealed class JobResult
{
    /// <summary>Up to this many runs, the quantiles of measures are exact.</summary>
    public const int MostExactRuns = 100_000;

    private const int MostBuckets = 8192;
    private const int FewestBuckets = 64;
    private const int BucketsOfAllSeries = 1 << 20;

    public JobResult(Job job)
    {
        Job = job;
        RunPlan plan = job.Plan;
        int share = BucketsOfAllSeries / Math.Max(plan.Width - plan.Measures.Count, 1);
        int buckets = Math.Clamp(1 << int.Log2(share), FewestBuckets, MostBuckets);
        Tallies = new Tally[plan.Width];
        for (int at = 0; at < Tallies.Length; at++)
        {
            Tallies[at] = at < plan.Measures.Count ? NewTally() : new Tally(buckets);
        }
    }

    public Job Job { get; }

    /// <summary>One for each of a run's results, in the same order. Failed runs are in none.</summary>
    public Tally[] Tallies { get; }

    public FailureLog Failures { get; } = new();

    /// <summary>The runs that drew a warning. They count like any other.</summary>
    public FailureLog Doubts { get; } = new();

    /// <summary>For each of the plan's measures.</summary>
    public Distribution[] Measures => field ??= [.. Tallies.Take(Job.Plan.Measures.Count).Select(tally => tally.Summarise())];

    /// <summary>For each of the plan's columns, at each time.</summary>
    public Distribution[][] Series =>
        field ??= [
            .. Job.Plan.Columns.Select(
                (_, column) => Tallies.Skip(Job.Plan.PlaceOf(column, 0)).Take(Job.Plan.Times).Select(tally => tally.Summarise()).ToArray()
            ),
        ];

    public double[] Times => [.. Enumerable.Range(0, Job.Plan.Times).Select(time => Job.Plan.Grid![time])];

    /// <summary>The summary of one of the plan's measures.</summary>
    public Distribution SummaryOf(Expr measure) => Measures[Job.Plan.PlaceOf(measure)];

    /// <summary>The tally of one of the plan's measures.</summary>
    public Tally TallyOf(Expr measure) => Tallies[Job.Plan.PlaceOf(measure)];

    /// <summary>An empty tally for a measure.</summary>
    public Tally NewTally() => new(Job.Runs <= MostExactRuns ? MostExactRuns : MostBuckets);

    /// <summary>The model's warnings, and one for whatever was left out of the statistics.</summary>
    public List<Diagnostic> Warnings()
    {
        List<Diagnostic> warnings =
        [
            .. Job.Plan.Model.Warnings,
            .. Job.Plan.Chance is null ? Modeling.Draws.MediansNote(Job.Plan.Model) : [],
        ];
        foreach ((long count, long run, Diagnostic cause) in Failures.Kinds)
        {
            warnings.Add(
                Diagnostic.Warning(
                    Code.RunsFailed,
                    $"{OfAll(count)} failed with {cause.Code}, and are left out. The first is {Job.Describe(run)}: {cause.MarkedMessage}",
                    cause.MarkedMend
                )
            );
        }

        foreach ((long count, long run, Diagnostic cause) in Doubts.Kinds)
        {
            string message = $"{OfAll(count)} are doubtful, but are counted. The first is {Job.Describe(run)}: {cause.MarkedMessage}";
            warnings.Add(Diagnostic.Warning(cause.Code, message, cause.MarkedMend));
        }

        void Undefined(string name, long count, string when)
        {
            if (count > 0)
            {
                warnings.Add(
                    Diagnostic.Warning(
                        Code.UndefinedInRuns,
                        $"{name} has no value{when} in {OfAll(count)}, and its statistics leave them out.",
                        "A condition may never hold before the end, or a divisor may be zero."
                    )
                );
            }
        }

        for (int at = 0; at < Job.MeasureNames.Count; at++)
        {
            Undefined(Job.MeasureNames[at], Measures[at].Undefined, "");
        }

        for (int at = 0; at < Job.ColumnNames.Count; at++)
        {
            Undefined(Job.ColumnNames[at], Series[at].Max(moment => moment.Undefined), " at some times");
        }

        return warnings;
    }

    /// <exception cref="KermackException">Every run failed.</exception>
    public JobResult RequireSome()
    {
        if (Failures.Count < Job.Runs)
        {
            return this;
        }

        (_, long run, Diagnostic cause) = Failures.Kinds[0];
        string message = $"Every run failed. The first is {Job.Describe(run)}: {cause.MarkedMessage}";
        throw cause.Code is Code.BadMeasure or Code.BadOption || cause.Code.StartsWith("K1", StringComparison.Ordinal)
            ? new InputException(cause.Code, message, cause.MarkedMend)
            : new ComputationException(cause.Code, message, cause.MarkedMend);
    }

    public void Write(BinaryWriter writer)
    {
        Failures.Write(writer);
        Doubts.Write(writer);
        Array.ForEach(Tallies, tally => tally.Write(writer));
    }

    public void Absorb(BinaryReader reader, int format)
    {
        Failures.Absorb(reader, format);
        Doubts.Absorb(reader, format);
        Array.ForEach(Tallies, tally => tally.Absorb(reader));
    }

    private string OfAll(long count) => $"{NumberText.Count(count)} of {NumberText.Count(Job.Runs)} runs";
}
