using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack.Ensembles.Chance;

/// <summary>Takes one row of a path.</summary>
internal delegate void RowHandler(double time, ReadOnlySpan<double> values);

/// <summary>Single runs of a job in full. They are made again from the seed, since a job keeps only statistics.</summary>
internal static class SamplePath
{
    /// <summary>Streams a row for the start, one for each change of the columns, and one for the end. A solution has its usual rows.</summary>
    /// <returns>The model's events that happened.</returns>
    public static IReadOnlyList<Occurrence> Changes(RunPlan plan, long run, IReadOnlyList<Expr> columns, RowHandler onRow)
    {
        if (!plan.HasJumps)
        {
            Trajectory solved = plan.Model.Simulate(plan.OptionsOf(run));
            Grid grid = TimeSeries.GridOf(solved.Run, null);
            Expr[] resolved = [.. columns.Select(solved.Evaluator().Resolve)];
            solved.Scan(new Sampler(solved.Run, resolved, grid.Gaps + 1, row => grid[row], (_, time, values) => onRow(time, values)));
            return solved.Events;
        }

        (double[] latest, bool isFirst, IReadOnlyList<Occurrence> events) = (new double[columns.Count], true, []);
        ChanceEngine
            .Prepare(plan with { Measures = [], Grid = null, Columns = columns }, onStretch: (now, values) =>
            {
                if (isFirst || now.Time == now.End || !values.SequenceEqual(latest))
                {
                    onRow(now.Time, values);
                    values.CopyTo(latest);
                }

                (isFirst, events) = (false, now.Occurrences);
            })()
            .Compute(run, [], [], new Diagnostic?[1]);
        return events;
    }

    /// <summary>Consecutive runs on a grid, by run, column and time.</summary>
    public static double[][][] OnGrid(RunPlan plan, int runs, IReadOnlyList<Expr> columns, Grid grid, long first = 0)
    {
        plan = plan with { Measures = [], Grid = grid, Columns = columns };
        double[] results = new double[runs * plan.Width];
        Engines.For(plan, runs)().Compute(first, [], results, new Diagnostic?[runs]);
        return
        [
            .. Enumerable
                .Range(0, runs)
                .Select(run =>
                    columns
                        .Select((_, column) => results.AsSpan((run * plan.Width) + plan.PlaceOf(column, 0), plan.Times).ToArray())
                        .ToArray()
                ),
        ];
    }
}
