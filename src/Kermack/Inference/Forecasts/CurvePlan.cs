using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Measures;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Inference.Forecasts;

/// <summary>Which curves are read off each plausible run, and when.</summary>
internal sealed record CurvePlan(IReadOnlyList<(string Name, Expr Value)> Columns, double[] Times)
{
    // Each is kept for a thousand runs, which makes 400 MB.
    private const int MostValues = 50_000;

    // Up to this many days, dated curves have a point for each.
    private const int MostDays = 2000;

    /// <summary>Tries the curves at the first guess, so that a wrong request fails before the search.</summary>
    /// <exception cref="InputException">A curve or the spacing is wrong, or there would be too many values.</exception>
    public static CurvePlan Checked(
        DataBinding binding,
        IReadOnlyList<(string Name, Expr Value)> columns,
        double? every,
        double end,
        SimulationOptions solver
    )
    {
        Model guessed = binding.Problem.ModelAt([.. binding.Problem.Unknowns.Select(unknown => unknown.Guess)]);
        double span = end - guessed.Start,
            day = binding.Data.IsDated ? 1 / TimeUnits.InDays(guessed.TimeUnit)!.Value : double.NaN;
        Grid grid = TimeSeries.GridOf(
            new RunSpan(guessed, solver with { Until = end }),
            every ?? (span <= MostDays * day ? day : Grid.DefaultSpacing(span))
        );
        if ((grid.Gaps + 1.0) * columns.Count is > MostValues and double count)
        {
            throw Limits.Exceeded(
                $"The curves would have {NumberText.Count(count)} points",
                $"{NumberText.Count(MostValues)} points with bands",
                $"Ask for fewer times with {Mention.Every}, or fewer curves with {Mention.Columns}."
            );
        }

        var plan = new CurvePlan(columns, [.. Enumerable.Range(0, (int)grid.Gaps + 1).Select(at => grid[at])]);
        try
        {
            plan.Read(guessed, solver);
        }
        catch (ComputationException)
        {
            // The search may well leave a guess that cannot be solved.
        }

        return plan;
    }

    /// <summary>The first curve at every time, then the second, and so on. Before the model's start they are NaN.</summary>
    public double[] Read(Model model, SimulationOptions solver) => Read(model.Simulate(solver with { Until = Times[^1] }));

    public double[] Read(Trajectory trajectory)
    {
        MeasureEvaluator measures = trajectory.Evaluator();
        double[] values = new double[Columns.Count * Times.Length];
        void Take(long row, double time, ReadOnlySpan<double> read)
        {
            for (int column = 0; column < read.Length; column++)
            {
                values[(column * Times.Length) + row] = time < trajectory.Start ? double.NaN : read[column];
            }
        }

        Expr[] resolved = [.. Columns.Select(column => measures.Resolve(column.Value))];
        trajectory.Scan(new Sampler(trajectory.Run, resolved, Times.Length, row => Times[row], Take));
        return values;
    }
}
