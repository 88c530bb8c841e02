using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;
using Kermack.Language.Reading;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>A model fitted to a table.</summary>
public sealed record FitAnswer : Answer
{
    private readonly Diagnostic[] _overruled;

    /// <param name="title">The model's title.</param>
    /// <param name="binding">The model and its data.</param>
    /// <param name="options">How to fit.</param>
    /// <param name="forecastEnd">The model's time up to which to forecast, if at all.</param>
    /// <param name="scenarios">Those to forecast beside the baseline.</param>
    /// <param name="curves">Those to give with their bands, if any.</param>
    internal FitAnswer(
        string title,
        DataBinding binding,
        FitOptions options,
        double? forecastEnd = null,
        IEnumerable<string>? scenarios = null,
        CurvePlan? curves = null
    )
    {
        string[] names = forecastEnd is null ? [] : [.. (scenarios ?? []).Prepend("baseline").Distinct()];
        (Title, Binding, Fit) = (title, binding, Fitter.Fit(binding.Problem, options));
        Forecasts = Array.ConvertAll(names, name => Forecast.Of(Fit, forecastEnd!.Value, name));
        (End, CurveColumns) = (forecastEnd ?? binding.Last, curves?.Columns ?? []);
        _overruled = [.. FittedDraws.Overruled(binding, Events)];
        if (curves is not null)
        {
            Curves = [.. names.DefaultIfEmpty("baseline").Select(name => CurveBands.Of(Fit, curves, name))];
        }
    }

    /// <summary>The estimates, and the model with them.</summary>
    public FitResult Fit { get; }

    /// <summary>The baseline's, and then each scenario's. There are none unless they were asked for.</summary>
    public IReadOnlyList<Forecast> Forecasts { get; }

    /// <summary>The curves that were asked for with their bands: the baseline's, and then those of each scenario that is forecast.</summary>
    public IReadOnlyList<CurveBands> Curves { get; } = [];

    /// <summary>The posterior's draws by column: <c>chain</c>, <c>draw</c>, each fitted value and each measure. Null unless it was sampled.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Draws => DrawsOf(Fit);

    /// <summary>The model's own text with the estimates written in; null where that text is in another format, or lacks a scenario's events.</summary>
    public string? FittedText => CanRewrite ? Rewritten() : null;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings =>
        [
            .. _overruled,
            .. Fit.Warnings,
            .. Fit.PredictionWarnings,
            .. Forecasts.SelectMany(each => each.Warnings.Except(Fit.PredictionWarnings)),
            .. Curves.SelectMany(each => each.Warnings),
        ];

    internal DataBinding Binding { get; }

    /// <summary>The model's time of the last row, or of the forecast's end.</summary>
    internal double End { get; }

    internal IReadOnlyList<(string Name, Expr Value)> CurveColumns { get; }

    /// <summary>As <see cref="FittedText"/>, but without what was drawn, so that it can be fitted again.</summary>
    internal string? TextWithValues => CanRewrite ? ValueRewriter.Rewrite(Original!, Fit.Model) : null;

    private bool CanRewrite => Original?.Parts is { Text: not null } parts && parts.Events.Count == (parts.AsWritten ?? parts).Events.Count;

    internal Model? Original { get; init; }

    /// <summary>The prediction of each row of the data, made only once something asks for it.</summary>
    internal Prediction[] Bands => field ??= Prediction.Of(Fit, Fit.Problem.Experiments[0]);

    /// <summary>Whether the model's times can be told as dates.</summary>
    internal bool IsDated => Binding.Data.IsDated;

    /// <exception cref="InputException">The forecast is too short or too long, or a scenario is unknown or changes the past.</exception>
    internal static void CheckForecast(DataBinding binding, double? end, IEnumerable<string> scenarios)
    {
        if (end is double last)
        {
            foreach (string name in scenarios)
            {
                Forecast.FromNowOn(binding.Problem.Experiments[0].Model, name, binding);
                new ScenarioReach(binding, name).RequireSamePast();
            }

            Forecast.RowsUpTo(binding, last);
        }
    }

    internal static IReadOnlyDictionary<string, IReadOnlyList<double>>? DrawsOf(FitResult? fit)
    {
        if (fit?.Chains is not { } chains)
        {
            return null;
        }

        double[][] draws = [.. chains.SelectMany(chain => chain.Draws)];
        int each = chains[0].Draws.Length;
        List<(string Name, double[] Values)> columns =
        [
            ("chain", [.. draws.Select((_, at) => (at / each) + 1.0)]),
            ("draw", [.. draws.Select((_, at) => (at % each) + 1.0)]),
            .. fit.Parameters.Keys.Select((name, k) => (name, Array.ConvertAll(draws, draw => draw[k]))),
            .. fit.Measures.Keys.Zip(fit.MeasureDraws),
        ];
        return columns
            .DistinctBy(column => column.Name)
            .ToDictionary(column => column.Name, column => (IReadOnlyList<double>)column.Values);
    }

    /// <summary>The model's text with the estimates and what was drawn.</summary>
    internal string Rewritten() =>
        ValueRewriter.Rewrite(Original!, Fit.Model) + FittedDraws.Lines(Fit.Model, Fit.Options.Solver with { Until = Binding.Last });

    /// <summary>The events of the fitted model up to <see cref="End"/>.</summary>
    internal IReadOnlyList<Occurrence> Events() => Fit.Model.Simulate(Fit.Options.Solver with { Until = End }).Events;

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word) => FitJson.Write(json, this);
}
