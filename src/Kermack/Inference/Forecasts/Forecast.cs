using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Sampling;
using Kermack.Language.Binding;
using Kermack.Language.Reading;
using Kermack.Modeling;
using Kermack.Scheduling;

namespace Kermack.Inference.Forecasts;

/// <summary>What is expected after the last row, under one scenario.</summary>
public sealed class Forecast
{
    private const int MostRows = 5000;

    private Forecast(
        string scenario,
        Prediction[] series,
        IReadOnlyDictionary<string, Estimate> measures,
        IReadOnlyList<Diagnostic> warnings
    ) => (Scenario, Series, Measures, Warnings) = (scenario, series, measures, warnings);

    /// <summary>The scenario's name.</summary>
    public string Scenario { get; }

    /// <summary>Each observed series, a period at a time.</summary>
    public IReadOnlyList<ForecastRow> Rows =>
        field ??= [.. Series.SelectMany(each => each.Series.Times.Select((_, row) => new ForecastRow(each, row)))];

    /// <summary>Each of the fit's measures that looks at a run, taken to the end of the forecast: its median and 95% interval.</summary>
    public IReadOnlyDictionary<string, Estimate> Measures { get; }

    /// <summary>What should not be taken at face value.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    internal Prediction[] Series { get; }

    internal static Forecast Of(FitResult fit, double end, string scenario)
    {
        DataBinding binding = fit.Problem.Binding ?? throw new ArgumentException("Only a fit to a table has a forecast.", nameof(fit));
        var reach = new ScenarioReach(binding, scenario, fit.Model);
        reach.RequireSamePast();
        PlausibleValues plausible = fit.Plausible;
        Experiment past = fit.Problem.Experiments[0];
        Experiment future = past with { Model = FromNowOn(past.Model, scenario, binding), Series = RowsUpTo(binding, end) };
        Estimate Measured(Expr measure) =>
            ChainSummary.Of(
                plausible.Paths?.Measure(future.Model, measure, end)
                    ?? Workers.Map(
                        plausible.Draws.Length,
                        fit.Options.Threads,
                        () => 0,
                        (_, at) =>
                            Fitter.Measure(
                                () => FromNowOn(plausible.ModelOf(at), scenario, binding),
                                measure,
                                fit.Options.Solver with
                                {
                                    Until = end,
                                }
                            )
                    ),
                Posterior.Chains
            ) with
            {
                Posterior = null,
            };
        return new Forecast(
            scenario,
            Prediction.Of(fit, future),
            fit.Measures.Keys.Select(text => (Text: text, Value: Fragments.Measure(fit.Model, text, Mention.Measure)))
                .Where(measure => IsOfRun(measure.Value))
                .ToDictionary(measure => measure.Text, measure => Measured(measure.Value)),
            [.. plausible.Warnings, .. reach.Warnings()]
        );
    }

    /// <summary>The rows up to an end, at the data's own spacing. Other columns, such as the number of trials, take their latest values.</summary>
    /// <exception cref="InputException">There are none, or too many.</exception>
    internal static ObservedSeries[] RowsUpTo(DataBinding binding, double end) =>
        [
            .. binding.Problem.Series.Select(
                (series, each) =>
                {
                    Period period = binding.Periods[each] ?? new Period(1, 0, false);
                    double last = binding.DataTime(series.Times[^1]),
                        count = Math.Floor(((binding.DataTime(end) - last) / period.Length) + 1);
                    double Time(int periods) => binding.ModelTime(period.After(last, periods));
                    int[] steps =
                        count <= MostRows
                            ?
                            [
                                .. Enumerable
                                    .Range(1, (int)Math.Max(count * 1.1, 0))
                                    .Where(step => Time(step) > binding.Last && Time(step) <= end + (1e-3 * (Time(1) - Time(0)))),
                            ]
                            : throw Limits.Exceeded(
                                $"The forecast would have {NumberText.Count(count)} rows",
                                NumberText.Count(MostRows),
                                "Choose a nearer end."
                            );
                    return steps.Length == 0
                        ? throw new InputException(
                            Code.BadForecast,
                            $"The forecast ends at {binding.TimeText(end)}, less than one period after the last row of {series.Name}.",
                            $"Give a length of at least {NumberText.Rounded(Time(1) - Time(0))}, or a later date."
                        )
                        : series with
                        {
                            Times = Array.ConvertAll(steps, Time),
                            Values = [],
                            Since = series.Since is null ? null : Array.ConvertAll(steps, step => Time(step - 1)),
                            Columns = binding.ColumnsAhead(each, Array.ConvertAll(steps, Time)),
                        };
                }
            ),
        ];

    /// <summary>The model with a scenario that begins at the last row, since the past is as it was.</summary>
    /// <exception cref="InputException">There is no such scenario, or it changes the past.</exception>
    internal static Model FromNowOn(Model model, string name, DataBinding binding)
    {
        if (model.Parts.Scenarios.FirstOrDefault(each => each.Name == name) is not { } scenario)
        {
            return model.WithScenario(name);
        }

        var now = Expr.Number(binding.Last);
        Expr isNow = Expr.Apply(Op.LessOrEqual, now, Expr.Time);
        InputException ChangesPast(Place? place) =>
            new(
                Code.BadForecast,
                $"The scenario {name} makes a change before the last row, at {binding.TimeText(binding.Last)}, but it applies to the forecast alone.",
                $"Make the change at that time or later, as in: scenario {name}: at {binding.TimeText(binding.Last)}: ...",
                place
            );
        if (scenario.Changes.FirstOrDefault(change => change.IsInitial) is { } initial)
        {
            throw ChangesPast(initial.Place);
        }

        ModelEvent Postponed(ModelEvent change) =>
            change with
            {
                Trigger = change.Trigger switch
                {
                    Trigger.When test => test with { Condition = Expr.Apply(Op.And, test.Condition, isNow) },
                    Trigger.Every every when (every.From ?? model.Parts.Start + every.Period) is var first => every with
                    {
                        From = first + (every.Period * Expr.Apply(Op.Max, Expr.Zero, Expr.Apply(Op.Ceiling, (now - first) / every.Period))),
                    },
                    var fixedTimes => fixedTimes.Times.Any(time => model.AtStart()[time] < binding.Last)
                        ? throw ChangesPast(change.Place)
                        : fixedTimes,
                },
            };

        // A constant takes its new value in an event, after all that the baseline's events did to it. A formula switches over.
        ExprFold<Dependence> dependence = model.Layout.Dependences();
        string[] assigned = [.. model.Parts.Events.Concat(scenario.Events).SelectMany(each => each.Assignments, (_, own) => own.Target)];
        bool Follows(Expr formula, IEnumerable<string> names) =>
            new ExprFold<bool>(
                (node, fold) =>
                    node.Op != Op.Symbol
                        ? node.Args.Any(part => fold[part])
                        : names.Contains(node.Name) || (model.MeaningAtStart(node) is { } meaning && fold[meaning])
            )[formula];

        // An event would cut a value off from its definition, so one that follows what changes later counts as a formula.
        bool GoesOnChanging(Assignment change) =>
            !assigned.Contains(change.Target)
            && (
                Follows(change.Value, assigned)
                || (
                    change.Value.Symbols().Contains(change.Target)
                    && Follows(Expr.Symbol(change.Target), scenario.Changes.Select(each => each.Target).Except([change.Target]))
                )
            );
        ILookup<bool, Assignment> isConstant = scenario.Changes.ToLookup(change =>
            model.Layout[change.Target].Role == Role.Parameter && dependence[change.Value] == Dependence.None && !GoesOnChanging(change)
        );
        Model switched = model.With([
            .. isConstant[false].Select(change => change with { Value = Expr.If(isNow, change.Value, Expr.Symbol(change.Target)) }),
        ]);
        IEnumerable<ModelEvent> events = isConstant[true].Select(change => new ModelEvent(name, new Trigger.At([now]), [change]));
        return Model.From(switched.Parts with { Events = [.. model.Parts.Events, .. events, .. scenario.Events.Select(Postponed)] });
    }

    // R0() and the like describe the model at its start, which a scenario that begins later does not touch.
    internal static bool IsOfRun(Expr measure) =>
        measure.Uses(Op.Call) && !measure.Nodes().Any(node => node is { Op: Op.Call, Name: MeasureNames.R0 or MeasureNames.Equilibrium });
}
