using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Questions.Gathering;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Questions;

/// <summary>Runs a model as chance events among individuals, or with only its draws at random, by default 1,000 times.</summary>
/// <param name="Model">The model.</param>
public sealed record ChanceRequest(Model Model) : JobRequest(Model), ISeriesRequest
{
    /// <summary>The method.</summary>
    public ChanceMethod Stochastic { get; init; }

    /// <inheritdoc/>
    public Amount? Every { get; init; }

    /// <inheritdoc/>
    public IReadOnlyList<string> Columns
    {
        get;
        init => field = [.. value];
    } = [];

    /// <inheritdoc/>
    public string? By { get; init; }

    /// <summary>Whether a chart shows the runs that fizzled too. The answer is over all runs in any case.</summary>
    public bool AllRuns { get; init; }

    /// <inheritdoc/>
    public override ChanceAnswer Ask(Work? work = null) => (ChanceAnswer)Answered(work);

    private protected override (Job? Job, Func<Answer> Conclude) Plan(Runner runner)
    {
        (long runs, Model model) = (RunCount ?? ChanceRuns.DefaultCount, Loaded());
        var plan = new RunPlan(model, Solver(model, runner.Work)) { Chance = Stochastic };
        ChanceEngine.Check(plan);

        // The rows have the spacing of a solution's, not that of the leaps.
        Grid grid = TimeSeries.GridOf(new RunSpan(model, new SimulationOptions()), Every?.In(model, Mention.Every));
        List<(string Name, Expr Value)>? chosen = ColumnsOf(Columns, model);
        List<(string Name, Expr Value)> all = TimeSeries.AllColumns(model);
        ChanceOutputs outputs = runner.Work.Tuned(
            new ChanceOutputs(
                model,
                grid,
                chosen ?? (Job.HoldsSeries(grid, all.Count) ? all : Shown.Totals(model)),
                Shown.Of(model, chosen, By)
            )
        );
        var job = new ChanceJob(
            plan with
            {
                Seed = runner.TakeSeed(),
            },
            runs,
            MeasuresOf(model),
            grid,
            outputs.WantsSeries || runner.IsSplit ? [.. outputs.Columns.Concat(outputs.Shown).DistinctBy(column => column.Name)]
                : outputs.WantsShown ? outputs.Shown
                : []
        );
        ChanceAnswer Conclude()
        {
            LargeOutbreaks? large =
                outputs.WantsLargeOutbreaks && job.Outbreak is { } outbreak ? new LargeOutbreaks(job.Job, outbreak, outputs.Shown) : null;
            JobResult result = runner.Run(job.Job, large is null || runner.IsSplit ? [] : [large]);
            return new ChanceAnswer(job, result, runner.Rows)
            {
                Title = TitleOf(model),
                Shown = outputs.Shown,
                PathColumns = chosen ?? all,
                TookOff =
                    !job.IsMixed(result) ? null
                    : runner.IsSplit ? large?.Remade(ThreadCount)
                    : large,
            };
        }

        return (job.Job, Conclude);
    }
}

/// <summary>The series to gather over stochastic runs.</summary>
/// <param name="Model">The model.</param>
/// <param name="Grid">Their times.</param>
/// <param name="Columns">Those of the answer.</param>
/// <param name="Shown">Those of its chart.</param>
internal sealed record ChanceOutputs(Model Model, Grid Grid, List<(string Name, Expr Value)> Columns, List<(string Name, Expr Value)> Shown)
{
    public bool WantsSeries { get; init; } = true;

    public bool WantsShown { get; init; }

    /// <summary>Whether to gather what is shown over the runs that took off, too.</summary>
    public bool WantsLargeOutbreaks { get; init; }
}
