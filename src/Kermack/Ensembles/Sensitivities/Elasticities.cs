using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Ensembles.Sweeps;
using Kermack.Measures;
using Kermack.Scheduling;
using Kermack.Simulation;

namespace Kermack.Ensembles.Sensitivities;

/// <summary>The elasticities of measures at a model's own values: d log(measure) / d log(value).</summary>
internal sealed class Elasticities
{
    private const double Tolerance = 1e-13;

    // Past this share of the value, the error is worth a warning; past the second, there is no value worth giving.
    private const double RoughError = 1e-6;
    private const double HopelessError = 1e-2;

    private readonly RunPlan _plan;
    private readonly string[] _names;
    private readonly double[] _own;
    private readonly double _noise;

    /// <exception cref="KermackException">The measures cannot be found at the model's own values.</exception>
    public Elasticities(Model model, SimulationOptions options, List<(string Text, Expr Value)> measures)
    {
        // One initial value may move while the others stay, whatever total the model states.
        Model free = model.Parts.Totals.Count == 0 ? model : Model.From(model.Parts with { Totals = [] }, model.Layout);
        SimulationOptions tight = options.IsFixedStep
            ? options
            : options with
            {
                RelativeTolerance = options.RelativeTolerance ?? Tolerance,
            };
        (_plan, _names) = (
            new RunPlan(free, tight) { Measures = measures.ConvertAll(each => each.Value) },
            [.. measures.Select(each => each.Text)]
        );
        _noise = tight.RelativeTolerance ?? Tolerance;
        MeasureEvaluator evaluator = Trajectory.Evaluator(free, () => free.Simulate(tight));
        _own = [.. _plan.Measures.Select(evaluator.Evaluate)];
    }

    /// <summary>For each input, the elasticity of each measure; null where there is none.</summary>
    public double?[][] Of(IReadOnlyList<RunInput> inputs, int threads, List<Diagnostic> warnings)
    {
        Slope[][] slopes = Workers.Map(inputs.Count, threads, () => this, (own, at) => own.Slopes(inputs[at]));
        for (int measure = 0; measure < _own.Length; measure++)
        {
            Warn(measure, [.. inputs.Select((input, at) => (input.NameIn(_plan.Model), slopes[at][measure]))], warnings);
        }

        return Array.ConvertAll(slopes, row => Array.ConvertAll(row, Reported));
    }

    // What cannot be told from zero is zero, so that noise does not pass for a small effect.
    private static double? Reported(Slope slope) =>
        !IsWithin(slope, HopelessError) ? null
        : Math.Abs(slope.Value) <= 4 * slope.Error ? 0
        : slope.Value;

    private static bool IsWithin(Slope slope, double share) => slope.Error <= share * Math.Max(Math.Abs(slope.Value), 0.01);

    private bool HasElasticities(int measure) => double.IsFinite(_own[measure]) && _own[measure] != 0;

    private Slope[] Slopes(RunInput input)
    {
        var engine = new ScalarEngine(_plan with { Inputs = [input] });
        double value = Variation.ValueOf(_plan.Model, input);
        Dictionary<double, double[]> known = [];
        double[] At(double change)
        {
            if (!known.TryGetValue(change, out double[]? results))
            {
                known[change] = results = new double[_own.Length];
                if (engine.ComputeOne([value * (1 + change)], results) is not null)
                {
                    Array.Fill(results, double.NaN);
                }
            }

            return results;
        }

        return
        [
            .. _own.Select(
                (own, measure) =>
                    HasElasticities(measure)
                        ? Slope.AtZero(change => (At(change)[measure] - own) / own, _noise)
                        : new Slope(double.NaN, double.NaN)
            ),
        ];
    }

    private void Warn(int measure, (string Name, Slope Slope)[] slopes, List<Diagnostic> warnings)
    {
        void Add(string message) => warnings.Add(Diagnostic.Warning(Code.RoughMeasure, $"{_names[measure]} {message}"));

        if (!HasElasticities(measure))
        {
            Add($"is {NumberText.Rounded(_own[measure])} at the model's own values, so it has no elasticities.");
            warnings.AddRange(
                UndefinedMeasures
                    .Reasons(_plan.Model, [(_names[measure], _plan.Measures[measure])], [_own[measure]], _plan.Options.Cancellation)
                    .Except(warnings)
                    .ToArray()
            );
            return;
        }

        if (slopes.Where(each => Reported(each.Slope) is null).Select(each => each.Name).ToArray() is { Length: > 0 } lacking)
        {
            Add($"is not smooth in {Printable.List(lacking)} at the model's own values, so it has no elasticity there.");
        }

        (string Name, Slope Slope)[] rough = Array.FindAll(slopes, each =>
            Reported(each.Slope) is not null && !IsWithin(each.Slope, RoughError)
        );
        if (rough.Length > 0)
        {
            Add(
                $"is too noisy for six figures: its elasticity to {Printable.List(rough.Select(each => each.Name))} "
                    + $"may be off by {NumberText.Rounded(rough.Max(each => each.Slope.Error), 1)}."
            );
        }
    }
}
