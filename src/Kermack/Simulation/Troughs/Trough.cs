namespace Kermack.Simulation.Troughs;

/// <summary>One lineage's stay below what the run can hold. Its trace lags behind the run until there is a reason to catch up.</summary>
/// <param name="trace">The lineage as it became faint.</param>
/// <param name="since">When that was.</param>
/// <param name="newSolver">Makes the solver, which most troughs never need.</param>
internal sealed class Trough(Trace trace, double since, Func<TraceSolver> newSolver)
{
    // In numbers: 16 MB.
    private const int LargestBacklog = 2 << 20;

    private readonly List<Stretch> _backlog = [];
    private TraceSolver? _solver;
    private (double Time, Trace Trace)? _ahead;

    public double Since => since;

    /// <summary>The lineage at the last time to which it was followed.</summary>
    public Trace Trace { get; set; } = trace;

    /// <summary>Whether the trace can no longer be brought up to date.</summary>
    public bool IsLost { get; set; }

    public void CatchUp()
    {
        foreach (Stretch stretch in _backlog)
        {
            Trace = Follow(stretch, stopsAtSurface: false)?.Trace ?? Trace;
        }

        _backlog.Clear();
    }

    /// <summary>Follows the newest stretch on trial, and returns how much of it may stand: all, unless the lineage surfaces in it.</summary>
    public double Explore(Stretch stretch)
    {
        CatchUp();
        _ahead = Follow(stretch, stopsAtSurface: true);
        return _ahead?.Time ?? stretch.End;
    }

    /// <summary>Takes the newest stretch as it finally stands, and tells whether the trace is now up to date.</summary>
    public bool Pass(Stretch stretch)
    {
        (var ahead, _ahead) = (_ahead, null);
        if (ahead?.Time == stretch.End)
        {
            Trace = ahead.Value.Trace;
            return true;
        }

        _backlog.Add(stretch);
        if (IsLost || (long)_backlog.Count * ((2 * stretch.First.Length) + stretch.Parameters.Length) > LargestBacklog)
        {
            CatchUp();
        }

        return false;
    }

    private (double Time, Trace Trace)? Follow(Stretch stretch, bool stopsAtSurface)
    {
        (double Time, Trace Trace)? reached = IsLost ? null : (_solver ??= newSolver()).Follow(Trace, stretch, stopsAtSurface);
        IsLost = reached is null;
        return reached;
    }
}
