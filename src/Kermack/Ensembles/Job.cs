using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack.Ensembles;

/// <summary>Gives the varied values of any run, without regard to the others, and to several threads at once.</summary>
internal interface IDesign
{
    /// <summary>Fills a span with the inputs of consecutive runs, run after run.</summary>
    void Fill(long first, Span<double> inputs);
}

/// <summary>Many runs of one plan.</summary>
/// <param name="Plan">What they share.</param>
/// <param name="Runs">How many there are.</param>
/// <param name="MeasureNames">
/// The plan's measures as they were typed. Any further ones are for the command's own use, and are not shown.
/// </param>
internal sealed record Job(RunPlan Plan, long Runs, IReadOnlyList<string> MeasureNames)
{
    public const long MostRuns = 1_000_000_000_000;
    private const int MostSeriesValues = 200_000;

    public IReadOnlyList<string> ColumnNames { get; init; } = [];

    /// <summary>Null where nothing is varied.</summary>
    public IDesign? Design { get; init; }

    public string[] InputNames => [.. Plan.Inputs.Select(input => input.NameIn(Plan.Model))];

    public static Job Of(
        Model model,
        SimulationOptions options,
        IEnumerable<RunInput> inputs,
        List<(string Text, Expr Value)> measures,
        IDesign design,
        long runs
    ) =>
        new(
            new RunPlan(model, options) { Inputs = [.. inputs], Measures = measures.ConvertAll(each => each.Value) },
            runs,
            measures.ConvertAll(each => each.Text)
        )
        {
            Design = design,
        };

    /// <summary>The runs of part K of N, with K from 1.</summary>
    public static (long First, long Count) Share(long runs, int part, int parts)
    {
        long Start(int index) => (long)((Int128)runs * index / parts);
        return (Start(part - 1), Start(part) - Start(part - 1));
    }

    /// <summary>Such as "run 3 (b = 0.5)".</summary>
    public string Describe(long run)
    {
        double[] inputs = new double[Plan.Inputs.Count];
        Design?.Fill(run, inputs);
        string values = Printable.List(InputNames.Select((name, at) => $"{name} = {NumberText.Exact(inputs[at])}"));
        return $"run {NumberText.Count(run + 1)}{(inputs.Length == 0 ? "" : $" ({values})")}";
    }

    /// <exception cref="InputException">The job is too large.</exception>
    public void RequireWithinLimits()
    {
        double values = Plan.Grid is null ? 0 : (Plan.Grid.Gaps + 1.0) * Math.Max(Plan.Columns.Count, 1);
        if (values > MostSeriesValues)
        {
            throw Limits.Exceeded(
                $"The curves of each run would have {NumberText.Count(values)} values",
                $"{NumberText.Count(MostSeriesValues)} where there are many runs",
                $"Ask for fewer times with {Mention.Every}, or fewer columns with {Mention.Columns}."
            );
        }

        RequireWithinLimit(Runs);
    }

    public static bool HoldsSeries(Simulation.Grid grid, int columns) => (grid.Gaps + 1.0) * columns <= MostSeriesValues;

    public static void RequireWithinLimit(double runs)
    {
        if (runs > MostRuns)
        {
            throw Limits.Exceeded($"The job would have {NumberText.Count(runs)} runs", NumberText.Count(MostRuns), "Ask for fewer.");
        }
    }
}
