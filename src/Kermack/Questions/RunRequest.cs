using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Modeling;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>Solves a model. Several fixed steps, as in <c>1, 0.5</c>, are compared, and the first gives the series.</summary>
/// <param name="Model">The model.</param>
public sealed record RunRequest(Model Model) : ModelRequest(Model), ISeriesRequest
{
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

    /// <summary>Whether to write the first fixed steps out.</summary>
    public bool ShowSteps { get; init; }

    /// <inheritdoc/>
    public override RunAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model model = Loaded();
            double[] steps = Steps(model);
            var run = RunSpan.Checked(model, (steps.Length > 1 ? this with { Step = steps[0] } : this).Solver(model, work));
            if (ShowSteps && !run.Options.IsFixedStep)
            {
                throw new InputException(
                    Code.BadOption,
                    $"{Mention.ShowSteps} needs a fixed-step method.",
                    $"Add {Mention.Method.With("euler")} {Mention.Step.With("1")}."
                );
            }

            List<(string Name, Expr Value)>? chosen = ColumnsOf(Columns, model);
            var outputs = new RunOutputs(
                run,
                TimeSeries.GridOf(run, Every?.In(model, Mention.Every)),
                chosen ?? TimeSeries.AllColumns(model)
            )
            {
                Shown = Shown.Of(model, chosen, By),
                Measures = MeasuresOf(model),
                WantsWorkedSteps = ShowSteps,
                WantsSeries = true,
            };
            outputs = work.Tuned(outputs with { StepCount = steps.Length });
            var result = new RunResult(outputs);
            bool compares = run.Options.IsFixedStep && (steps.Length > 1 || outputs.WantsAccurateMeasures);
            StepComparison? comparison = compares ? new(outputs, steps, Drawn(model, result.Request.Shown)) : null;
            return new RunAnswer(result, comparison, IdleSeed()) { Title = TitleOf(model) };
        });

    private static (string Name, Expr Value) Drawn(Model model, List<(string Name, Expr Value)> shown) =>
        shown[Math.Max(0, shown.FindLastIndex(column => model.Infection.Infected.Any(name => Family.StemOf(name) == column.Name)))];

    // The text is tried as one number first, since 1,000 is a thousand.
    private double[] Steps(Model model)
    {
        try
        {
            return Step is null ? [] : [Step.In(model, Mention.Step)];
        }
        catch (InputException) when (Step!.Text.Contains(','))
        {
            double[] steps =
            [
                .. Fragments.List(model, Step.Text, Mention.Step).Select(each => new Amount(each.Text).In(model, Mention.Step)),
            ];
            return steps.Length <= StepComparison.MostSteps && steps.Distinct().Count() == steps.Length && steps.Min() > 0
                ? steps
                : throw new InputException(
                    Code.BadOption,
                    $"{Mention.Step} compares up to {StepComparison.MostSteps} different steps above zero, but is given '{Step.Text}'.",
                    $"Write a decimal point in each, and commas between them, as in {Mention.Step.With("1,0.5,0.25")}."
                );
        }
    }
}

/// <summary>A solved model.</summary>
public sealed record RunAnswer : Answer
{
    internal RunAnswer(RunResult result, StepComparison? steps = null, Diagnostic[]? ofOptions = null) =>
        (Result, Steps, Warnings) = (
            result,
            steps,
            [.. result.Warnings, .. steps?.Warnings ?? [], .. Draws.MediansNote(result.Request.Run.Model), .. ofOptions ?? []]
        );

    /// <summary>The columns at evenly spaced times.</summary>
    public TimeSeries Series => Result.Series!;

    /// <summary>The continuous solution, with its events.</summary>
    public Trajectory Trajectory => Result.Trajectory;

    /// <summary>The measures; NaN for one without a value.</summary>
    public IReadOnlyDictionary<string, double> Measures => MeasuresAside.Named(Result.Request.Measures, Result.Measures);

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal StepComparison? Steps { get; }

    internal RunResult Result { get; }

    /// <summary>R0 and the threshold as numbers, to mark on the run; null where there is no infection.</summary>
    internal Invasion? Invasion() =>
        Result.Request.Run is var run && InfectionCode.Of(run.Model).Linear.Entries.Length > 0
            ? new Invasion(run.Model, null, run.Options.Cancellation)
            : null;

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        RunJson.Write(json, Result);
        if (Steps is not null)
        {
            RunJson.Write(json, Steps);
        }
    }
}
