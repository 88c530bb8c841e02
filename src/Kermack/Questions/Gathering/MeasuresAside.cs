using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Measures;
using Kermack.Modeling;
using Kermack.Questions.Json;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>Measures that are asked for beside a question's own answer.</summary>
internal sealed class MeasuresAside
{
    public MeasuresAside(Model model, SimulationOptions options, List<(string Text, Expr Value)> measures, params Diagnostic[] doubts)
    {
        Trajectory? run = null;
        MeasureEvaluator evaluator = Trajectory.Evaluator(model, () => run = model.Simulate(options));
        (Model, Asked, Values) = (model, measures, [.. measures.Select(measure => evaluator.Evaluate(measure.Value))]);
        Warnings =
        [
            .. model.Warnings.Union(run?.Warnings ?? []),
            .. UndefinedMeasures.Reasons(model, measures, Values, options.Cancellation),
            .. Draws.MediansNote(model),
            .. doubts,
        ];
    }

    public Model Model { get; }

    public List<(string Text, Expr Value)> Asked { get; }

    public double[] Values { get; }

    /// <summary>Those of the run if the measures needed one, else those of the model.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    public IReadOnlyDictionary<string, double> ByText => Named(Asked, Values);

    public static IReadOnlyDictionary<string, double> Named(List<(string Text, Expr Value)> measures, double[] values) =>
        measures.Select(measure => measure.Text).Zip(values).ToDictionary();

    public void Write(Utf8JsonWriter json) => json.WriteNamed("measures", Asked.Select(measure => measure.Text), Values);
}
