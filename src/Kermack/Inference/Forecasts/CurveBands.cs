using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Statistics;
using Kermack.Inference.Data;
using Kermack.Modeling;
using Kermack.Scheduling;
using Kermack.Simulation;

namespace Kermack.Inference.Forecasts;

/// <summary>Curves of a fitted model, such as <c>Reff</c>, with the uncertainty of the fit but without the scatter of observations.</summary>
public sealed class CurveBands
{
    private CurveBands(string scenario, double[] times, OrderedDictionary<string, IReadOnlyList<Distribution>> curves) =>
        (Scenario, Times, Curves) = (scenario, times, curves);

    /// <summary>The scenario's name.</summary>
    public string Scenario { get; }

    /// <summary>The model's times, from its start to the last row or the end of the forecast.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>Each curve by its name, with what the plausible runs give at each of the times.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<Distribution>> Curves { get; }

    /// <summary>What should not be taken at face value.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; private init; } = [];

    internal static CurveBands Of(FitResult fit, CurvePlan plan, string scenario)
    {
        (DataBinding binding, PlausibleValues plausible) = (fit.Problem.Binding!, fit.Plausible);
        Model first = Forecast.FromNowOn(plausible.ModelOf(0), scenario, binding);
        (double[]? Values, Diagnostic? Failure) Run(int at)
        {
            try
            {
                return (
                    plan.Read(WithCodeOf(first, Forecast.FromNowOn(plausible.ModelOf(at), scenario, binding)), fit.Likelihood.Options),
                    null
                );
            }
            catch (ComputationException failure)
            {
                return (null, failure.Diagnostics[0]);
            }
        }

        (double[]? Values, Diagnostic? Failure)[] runs = plausible.Paths is { } paths
            ? Array.ConvertAll(paths.Curves(Forecast.FromNowOn(fit.Problem.Experiments[0].Model, scenario, binding), plan), values =>
                ((double[]?)values, (Diagnostic?)null)
            )
            : fit.Objective.Progress.Map(
                "Working out the curves",
                plausible.Draws.Length,
                fit.Options.Threads,
                () => 0,
                (_, at) => Run(at)
            );
        Distribution Summary(int place)
        {
            var tally = new Tally(runs.Length);
            Array.ForEach(runs, run => tally.Add(run.Values?[place] ?? double.NaN));
            return tally.Summarise();
        }

        Distribution[] summaries = Workers.Map(
            plan.Columns.Count * plan.Times.Length,
            fit.Options.Threads,
            () => 0,
            (_, place) => Summary(place)
        );
        OrderedDictionary<string, IReadOnlyList<Distribution>> curves = new(
            plan.Columns.Zip(summaries.Chunk(plan.Times.Length), (column, own) =>
                KeyValuePair.Create(column.Name, (IReadOnlyList<Distribution>)own)
            )
        );
        string[] lacking = [.. curves.Where(curve => curve.Value.Any(each => each.Undefined > 0)).Select(curve => curve.Key)];
        int gap = Array.FindIndex(summaries, each => each.Undefined > 0);
        return new CurveBands(scenario, plan.Times, curves)
        {
            Warnings =
                gap < 0
                    ? []
                    :
                    [
                        Diagnostic.Warning(
                            Code.CurveUndefined,
                            $"Up to {NumberText.Count(summaries.Max(each => each.Undefined))} of the {NumberText.Count(runs.Length)} plausible runs"
                                + $"{(scenario == "baseline" ? "" : $" of {scenario}")} have no value of {Printable.List(lacking)}, "
                                + $"as at {binding.TimeText(plan.Times[gap % plan.Times.Length])}. The bands hold the others alone.",
                            runs.Select(run => run.Failure).OfType<Diagnostic>().FirstOrDefault() is { } failure
                                ? $"One failed: {failure.MarkedMessage}"
                                : "Look for a division by zero, or the logarithm or root of a negative number."
                        ),
                    ],
        };
    }

    // A scenario gives each model a layout, and so code, of its own. They can share one unless it has put a fitted value into a formula.
    private static Model WithCodeOf(Model first, Model own) =>
        own.Layout != first.Layout
        && own.Layout.Parameters.SequenceEqual(first.Layout.Parameters)
        && own.Parts.Definitions.Zip(first.Parts.Definitions)
            .All(pair => pair.First.Value == pair.Second.Value || own.Layout[pair.First.Name].Role == Role.Parameter)
            ? Model.From(own.Parts, first.Layout)
            : own;
}
