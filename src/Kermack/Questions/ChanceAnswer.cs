using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Questions.Wording;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>Finished stochastic runs.</summary>
public sealed record ChanceAnswer : JobAnswer
{
    private readonly Lazy<Extinction?> _extinction;

    internal ChanceAnswer(ChanceJob job, JobResult result, RowStore? rows)
        : base(result, job.Job.Plan.Seed, rows)
    {
        (Asked, _extinction) = (job, new(() => job.ExtinctionIn(result)));
        Warnings = [.. result.Warnings().Where(found => Runs > 1 || found.Code != Code.UndefinedInRuns), .. ChanceEngine.Warnings(Plan)];
    }

    /// <summary>How often the infection died out early; null for a model that is no epidemic.</summary>
    public Extinction? EarlyExtinction => _extinction.Value;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal ChanceJob Asked { get; }

    internal RunPlan Plan => Asked.Job.Plan;

    /// <summary>What its chart shows.</summary>
    internal List<(string Name, Expr Value)> Shown { get; init; } = [];

    /// <summary>What is shown, over the runs that took off; null unless it was wanted, and a fair share of the runs did not.</summary>
    internal LargeOutbreaks? TookOff { get; init; }

    /// <summary>What the table of a single run shows.</summary>
    internal List<(string Name, Expr Value)> PathColumns { get; init; } = [];

    /// <summary>The model's events in the first run.</summary>
    internal IReadOnlyList<Occurrence> Events =>
        field ??= Plan.Model.Parts.Events.Count == 0 ? [] : SamplePath.Changes(Plan, 0, [], (_, _) => { });

    /// <summary>The first runs on a grid, by run and then by column.</summary>
    internal IReadOnlyList<double[][]> Paths(int runs, List<(string Name, Expr Value)> columns, Grid grid) =>
        runs == 0 ? [] : SamplePath.OnGrid(Plan, runs, columns.ConvertAll(column => column.Value), grid);

    /// <summary>One run on a grid, by column.</summary>
    internal double[][] Path(long run, List<(string Name, Expr Value)> columns, Grid grid) =>
        SamplePath.OnGrid(Plan, 1, columns.ConvertAll(column => column.Value), grid, run)[0];

    /// <summary>The solution of the equations, with any draws at their medians; null where they have none to the end.</summary>
    internal Curves? Solved(List<(string Name, Expr Value)> columns)
    {
        try
        {
            var run = new RunSpan(Plan.Model, Plan.HasJumps ? Plan.Options with { Step = null } : Plan.Options);
            return new RunResult(new RunOutputs(run, Asked.Grid, []) { Shown = columns, WantsCurves = true }).Curves;
        }
        catch (KermackException)
        {
            return null;
        }
    }

    /// <summary>Shows the first run's <see cref="PathColumns"/> at every change.</summary>
    internal void Changes(Action<double, ReadOnlySpan<double>> see) =>
        SamplePath.Changes(Plan, 0, PathColumns.ConvertAll(column => column.Value), (time, values) => see(time, values));

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        JobJson.WriteRuns(json, Result, Seed, word);
        json.WriteString("method", KindWords.Of(Plan.Chance));
        json.WriteValue("step", ChanceEngine.StepOf(Plan));
        json.WriteString("time_unit", Plan.Model.TimeUnit);
        JobJson.WriteMeasures(json, Result);
        json.WriteObjectOrNull("early_extinction", EarlyExtinction, found =>
        {
            json.WriteValue("chance", found.Chance);
            json.WriteValue("lower", found.Lower);
            json.WriteValue("upper", found.Upper);
            json.WriteValue("threshold", found.Threshold);
            json.WriteValue("undecided", found.Undecided);
            json.WriteValue("branching_process", found.BranchingProcess);
        });
        JobJson.WriteSeries(json, Result);
    }
}
