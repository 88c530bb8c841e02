using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Sweeps;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Questions.Wording;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Questions;

/// <summary>Runs a model for many values: on a grid, in a sample of 1,024 points, or from its priors.</summary>
/// <param name="Model">The model.</param>
public sealed record SweepRequest(Model Model) : JobRequest(Model)
{
    /// <summary>Each as <c>b=LO..HI:COUNT</c>, <c>b=0.1,0.2</c>, <c>b=LO..HI</c> or <c>b~lognormal(-1, 0.5)</c>.</summary>
    [TakesNames(NamedList.Choices)]
    public IReadOnlyList<string> Vary
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>How to draw from ranges and distributions.</summary>
    public Sampling? Sample { get; init; }

    /// <summary>Simulates chance events, by default in 100 runs at each step.</summary>
    public ChanceMethod? Stochastic { get; init; }

    /// <summary>Gathers the curves too, at this spacing in time.</summary>
    public Amount? Every { get; init; }

    /// <summary>The curves to gather.</summary>
    public IReadOnlyList<string> Columns
    {
        get;
        init => field = [.. value];
    } = [];

    /// <inheritdoc/>
    public override SweepAnswer Ask(Work? work = null) => (SweepAnswer)Answered(work);

    private protected override (Job? Job, Func<Answer> Conclude) Plan(Runner runner)
    {
        (Model model, Variation[] varied) = Varying(Vary, VariationReader.ReadForSweep);
        var design = new SweepDesign(varied, Sample, RunCount, Stochastic is not null, runner.TakeSeed);
        List<(string Text, Expr Value)> measures = Measure.Count > 0 ? MeasuresOf(model) : DefaultMeasures(model);
        Job job = design.JobOf(model, Solver(model, runner.Work), measures, Stochastic, runner.TakeSeed);

        bool asksForSeries = Every is not null || Columns.Count > 0;
        SweepOutputs outputs = runner.Work.Tuned(new SweepOutputs(design, IsFan: asksForSeries || Measure.Count == 0 || varied.Length > 2));
        job = SweepDesign.Checked(asksForSeries || (outputs.IsFan && (outputs.IsDrawn || runner.IsSplit)) ? WithSeries(job) : job);
        return (job, () => new SweepAnswer(runner.Run(job), runner.Seed, runner.Rows, design, asksForSeries) { Title = TitleOf(model) });
    }

    private Job WithSeries(Job job)
    {
        var run = new RunSpan(job.Plan.Model, job.Plan.Options);
        List<(string Name, Expr Value)> columns = ColumnsOf(Columns, run.Model) ?? Shown.Totals(run.Model);
        Grid grid = TimeSeries.GridOf(run, Every?.In(run.Model, Mention.Every) ?? Grid.DefaultSpacing(run.End - run.Start));
        return job with
        {
            Plan = job.Plan with { Grid = grid, Columns = columns.ConvertAll(column => column.Value) },
            ColumnNames = columns.ConvertAll(column => column.Name),
        };
    }
}

/// <summary>What is wanted of a sweep beyond its measures.</summary>
/// <param name="Design">Its values.</param>
/// <param name="IsFan">Whether its picture would be the curves over time, and not a measure over the values.</param>
internal sealed record SweepOutputs(SweepDesign Design, bool IsFan)
{
    public bool IsDrawn { get; init; }
}

/// <summary>A finished sweep.</summary>
public sealed record SweepAnswer : JobAnswer
{
    private readonly bool _writesSeries;

    internal SweepAnswer(JobResult result, ulong? seed, RowStore? rows, SweepDesign design, bool writesSeries)
        : base(result, seed, rows) => (Design, _writesSeries, Warnings) = (design, writesSeries, result.Warnings());

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal SweepDesign Design { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        JobJson.WriteRuns(json, Result, Seed, word);
        json.WriteStrings("varied", Result.Job.InputNames);
        json.WriteString("sample", KindWords.Of(Design.Sampling));
        JobJson.WriteMeasures(json, Result);
        if (_writesSeries)
        {
            JobJson.WriteSeries(json, Result);
        }
    }
}
