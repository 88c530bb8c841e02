using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Lanes;
using Kermack.Inference.Gradients;
using Kermack.Scheduling;
using Kermack.Simulation;

namespace Kermack.Inference.Search;

/// <summary>
/// Judges thousands of points by rough runs in SIMD lanes. It only proposes starts, so its tolerance and its interpolation never
/// reach a result.
/// </summary>
internal static class LaneScreen
{
    private const int RunsInBlock = 64;
    private const int MostNumbersInRun = 1 << 16;
    private const int ReadingSteps = 8;

    /// <summary>The points with their readings roughly fitted, in order. None where lanes do not suit the problem.</summary>
    public static Candidate[] Judged(Objective objective, double[][] points, int threads)
    {
        Likelihood likelihood = objective.Likelihood;
        if (
            objective.IsMarginal
            || likelihood.Problem.Experiments is not [{ Before: null }]
            || Plan(likelihood) is not { } plan
            || LanePlan.For(plan) is not { } lanes
        )
        {
            return [];
        }

        (int[] drivers, double[] stops) = (likelihood.Drivers, likelihood.CodeOf(0, Wanted.None).Stops);
        int[] axes = objective.Drivers;
        Wanted wanted = axes.Length < objective.Axes.Length ? Wanted.Readings : Wanted.None;
        double[][][] blocks = [.. points.Chunk(RunsInBlock)];
        Candidate[] Judge(Objective own, IRunEngine engine, double[][] block)
        {
            double[][] values = Array.ConvertAll(block, own.ValuesAt);
            double[] inputs = [.. values.SelectMany(each => drivers.Select(k => each[k]))],
                results = new double[block.Length * plan.Width];
            engine.Compute(0, inputs, results, new Diagnostic?[block.Length]);
            return
            [
                .. block.Select(
                    (point, run) =>
                    {
                        if (double.IsNaN(results[run * plan.Width]))
                        {
                            return new Candidate(point, double.PositiveInfinity);
                        }

                        own.Likelihood.Solver(0, wanted)
                            .Adopt(values[run], Array.ConvertAll(stops, stop => At(stop, plan, results.AsSpan(run * plan.Width))));
                        return Candidate.Judged(own, point, axes, ReadingSteps);
                    }
                ),
            ];
        }

        return
        [
            .. Workers
                .Map(
                    blocks.Length,
                    threads,
                    () => (Own: objective.ForThread(), Engine: LaneWidth.Create(lanes)),
                    (tool, at) => Judge(tool.Own, tool.Engine, blocks[at])
                )
                .SelectMany(block => block),
        ];
    }

    private static RunPlan? Plan(Likelihood likelihood)
    {
        CompiledExperiment code = likelihood.CodeOf(0, Wanted.None);
        double[] stops = code.Stops;
        if (stops.Length < 2 || double.IsInfinity(stops[^1]) || code.System.Drivers.Length == 0)
        {
            return null;
        }

        // Rows that are not evenly spaced are read between the times of a finer grid.
        double least = stops.Zip(stops.Skip(1)).Min(pair => pair.Second - pair.First),
            fine = (stops[^1] - stops[0]) / (8 * stops.Length);
        bool isEven = least > fine && Array.TrueForAll(stops, stop => Math.Abs(Math.IEEERemainder(stop - stops[0], least)) < 1e-3 * least);
        SimulationOptions options = likelihood.Options with { Until = stops[^1] };
        var plan = new RunPlan(
            code.System.At([.. likelihood.Problem.Unknowns.Select(unknown => unknown.Guess)]),
            options.IsFixedStep ? options : options with { RelativeTolerance = 1e-6 }
        )
        {
            Inputs = [.. code.System.Drivers.Select(k => new RunInput(Unknown.Symbol(k).Name))],
            Grid = new Grid(stops[0], stops[^1], isEven ? least : fine),
            Columns = [.. code.System.Layout.Compartments.Concat(code.System.Layout.Parameters).Select(name => Expr.Symbol(name))],
            DropsHardRuns = true,
        };
        return plan.Width <= MostNumbersInRun ? plan : null;
    }

    private static double[] At(double time, RunPlan plan, ReadOnlySpan<double> results)
    {
        Grid grid = plan.Grid!;
        int row = (int)Math.Min((time - grid[0]) / (grid[1] - grid[0]), grid.Gaps - 1);
        double share = (time - grid[row]) / (grid[row + 1] - grid[row]);
        double[] values = new double[plan.Columns.Count];
        for (int column = 0; column < values.Length; column++)
        {
            values[column] = double.Lerp(results[plan.PlaceOf(column, row)], results[plan.PlaceOf(column, row + 1)], share);
        }

        return values;
    }
}
