using Kermack.Algebra;

namespace Kermack.Ensembles.Chance;

/// <summary>Gathers some of a job's curves over the runs in which the outbreak took off.</summary>
/// <remarks>Parts hold the curves only over all runs. So it takes just the first runs, which a merge can make again from the seed.</remarks>
internal sealed class LargeOutbreaks : IRowSink
{
    private const int MostKept = 1000,
        MostSeen = 100_000;

    private readonly Job _job;
    private readonly int _isSmall;
    private readonly int[] _columns;
    private readonly List<long> _runs = [];

    /// <param name="job">It has the outbreak's measures and the curves.</param>
    /// <param name="outbreak">Tells which runs took off.</param>
    /// <param name="shown">The curves.</param>
    public LargeOutbreaks(Job job, Outbreak outbreak, List<(string Name, Expr Value)> shown)
    {
        (_job, _isSmall) = (job, job.Plan.PlaceOf(outbreak.IsSmall));
        List<string> names = [.. job.ColumnNames];
        _columns = [.. shown.Select(column => names.IndexOf(column.Name))];
        RunPlan plan = job.Plan with { Measures = [], Columns = shown.ConvertAll(column => column.Value) };
        Curves = new JobResult(new Job(plan, MostKept, []) { ColumnNames = shown.ConvertAll(column => column.Name) });
    }

    public JobResult Curves { get; }

    /// <summary>The numbers of the runs that were kept.</summary>
    public IReadOnlyList<long> Runs => _runs;

    public void Take(RunBlock block)
    {
        RunPlan plan = _job.Plan;
        for (int row = 0; row < block.Count && _runs.Count < MostKept && block.First + row < MostSeen; row++)
        {
            if (block.MeasuresOf(row)[_isSmall] != 0)
            {
                continue;
            }

            _runs.Add(block.First + row);
            for (int column = 0; column < _columns.Length; column++)
            {
                ReadOnlySpan<double> values = block.Results.Slice((row * plan.Width) + plan.PlaceOf(_columns[column], 0), plan.Times);
                for (int time = 0; time < values.Length; time++)
                {
                    Curves.Tallies[Curves.Job.Plan.PlaceOf(column, time)].Add(values[time]);
                }
            }
        }
    }

    /// <summary>Makes the runs that it needs, where they were computed elsewhere.</summary>
    public LargeOutbreaks Remade(int threads)
    {
        long end = Math.Min(_job.Runs, MostSeen);
        for (long first = 0; first < end && _runs.Count < MostKept; first += MostKept)
        {
            new JobRunner(_job) { Threads = threads, Sinks = [this] }.Run(first, Math.Min(MostKept, end - first));
        }

        return this;
    }
}
