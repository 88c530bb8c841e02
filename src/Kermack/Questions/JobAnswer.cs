using Kermack.Ensembles;
using Kermack.Questions.Gathering;

namespace Kermack.Questions;

/// <summary>The statistics of many runs. Runs that failed are left out of them, with a warning.</summary>
public abstract record JobAnswer : Answer
{
    private readonly RowStore? _rows;

    private protected JobAnswer(JobResult result, ulong? seed, RowStore? rows) => (Result, Seed, _rows) = (result, seed, rows);

    /// <summary>How many runs were made.</summary>
    public long Runs => Result.Job.Runs;

    /// <summary>How many of them failed.</summary>
    public long Failed => Result.Failures.Count;

    /// <summary>The seed that was given or chosen; null where chance had no part.</summary>
    public ulong? Seed { get; }

    /// <summary>Each measure over all runs.</summary>
    public IReadOnlyDictionary<string, Distribution> Measures => Result.Job.MeasureNames.Zip(Result.Measures).ToDictionary();

    /// <summary>The times of the <see cref="Series"/>.</summary>
    public IReadOnlyList<double> Times => Result.Times;

    /// <summary>Each column over all runs, at each time. A sweep has none unless it is given columns or a spacing.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<Distribution>> Series =>
        Result.Job.ColumnNames.Zip<string, IReadOnlyList<Distribution>>(Result.Series).ToDictionary();

    /// <summary>
    /// Each run's varied values, its measures, and <c>failed</c> as 0 or 1, by column. Null above ten million values, which
    /// <see cref="Work.OnRun"/> can see one run at a time.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Rows => _rows?.Columns;

    internal JobResult Result { get; }
}
