using Kermack.Algebra;

namespace Kermack.Simulation;

/// <summary>Reads expressions at given times. At the time of a change it gives the values after it.</summary>
/// <param name="run">The run.</param>
/// <param name="columns">The expressions.</param>
/// <param name="count">How many times there are.</param>
/// <param name="timeAt">Each time, in the run's order.</param>
/// <param name="take">Takes each row.</param>
internal sealed class Sampler(RunSpan run, IReadOnlyList<Expr> columns, long count, Func<long, double> timeAt, Sampler.RowTaker take)
    : Probe(run, table => [.. columns.Select(table.Rewrite)])
{
    private long _row;

    public delegate void RowTaker(long row, double time, ReadOnlySpan<double> values);

    protected override bool Visit(double from, double to)
    {
        for (; _row < count && timeAt(_row) is var time && (Run.IsBefore(time, to) || Segment.IsLast); _row++)
        {
            take(_row, time, At(time)[..columns.Count]);
        }

        return _row < count;
    }
}
