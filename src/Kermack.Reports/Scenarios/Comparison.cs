using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Modeling;
using Kermack.Reports.Chance;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Scenarios;

/// <summary>What is wanted of each scenario. Null stands for the usual: the infected, their peak, its time and their total.</summary>
internal sealed record ComparisonRequest(Model Baseline, IReadOnlyList<string> Scenarios, SimulationOptions Options)
{
    public List<(string Text, Expr Value)>? Measures { get; init; }

    public List<(string Name, Expr Value)>? Shown { get; init; }

    public bool WantsCurves { get; init; }
}

/// <summary>The baseline and each scenario, run and measured alike.</summary>
internal sealed class Comparison
{
    public const string Baseline = "baseline";

    private const int MostCompartments = 6;

    public Comparison(ComparisonRequest request)
    {
        if (request.Scenarios.Count == 0)
        {
            throw new InputException(
                Code.UnknownScenario,
                "The model has no scenario to compare.",
                request.Baseline.Parts.WhereToAdd + "Add a line such as: scenario quarantine: beta = beta/2"
            );
        }

        Names = [.. request.Scenarios.Prepend(Baseline).Distinct()];
        Model[] models = [.. Names.Select(request.Baseline.WithScenario)];
        Shown = request.Shown ?? UsualCurves(request.Baseline);
        Runs = [.. models.Select((model, at) => Run(Names[at], model, request))];
        Warnings =
        [
            .. request.Baseline.Warnings,
            .. Runs.SelectMany((run, at) => run.Warnings.Except(request.Baseline.Warnings).Select(warning => Within(Names[at], warning))),
        ];
    }

    /// <summary>The baseline first.</summary>
    public string[] Names { get; }

    public RunResult[] Runs { get; }

    public List<(string Name, Expr Value)> Shown { get; }

    public List<(string Text, Expr Value)> Measures => Runs[0].Request.Measures;

    public List<Diagnostic> Warnings { get; }

    public double[] Differences(int scenario) => [.. Runs[scenario].Measures.Zip(Runs[0].Measures, (own, baseline) => own - baseline)];

    private static Diagnostic Within(string scenario, Diagnostic found) =>
        found with
        {
            Message = $"In {(scenario == Baseline ? "the baseline" : scenario)}: {found.Message}",
        };

    private static List<(string Name, Expr Value)> UsualCurves(Model model)
    {
        // A grouped compartment is named once where all its groups are infected.
        HashSet<string> infected = [.. model.Infection.Infected];
        string[] names =
        [
            .. model
                .Parts.Compartments.GroupBy(compartment => compartment.Stem)
                .SelectMany(stem =>
                    stem.All(member => infected.Contains(member.Name))
                        ? [stem.Key]
                        : stem.Select(member => member.Name).Where(infected.Contains)
                ),
        ];
        return names.Length > 0
            ? [(Printable.Shortened(string.Join(" + ", names)), Expr.Sum(names.Select(Expr.Symbol)))]
            : [.. Reports.Runs.Shown.Totals(model).Take(MostCompartments)];
    }

    // Infections are counted from their flows, because S also falls by vaccination and death, and rises by birth.
    private static List<(string Text, Expr Value)> UsualMeasures(Model baseline, Model model)
    {
        List<(string Name, Expr Value)> curves = UsualCurves(baseline);
        static (string, Expr) Asked(string measure, (string Name, Expr Value) of) =>
            ($"{measure}({of.Name})", Expr.Call(measure, of.Value));
        if (baseline.Infection.NewInfections.Count == 0)
        {
            return [.. curves.Select(curve => Asked(MeasureNames.Final, curve))];
        }

        IReadOnlyList<Flow> infections = model.Infection.Cases.Count > 0 ? model.Infection.Cases : baseline.Infection.Cases;
        return
        [
            Asked(MeasureNames.Peak, curves[0]),
            Asked(MeasureNames.PeakTime, curves[0]),
            (ChanceRequest.SizeName, Expr.Call(MeasureNames.Total, Expr.Sum(infections.Select(flow => flow.Rate)))),
        ];
    }

    private RunResult Run(string name, Model model, ComparisonRequest request)
    {
        try
        {
            var run = RunSpan.Checked(model, request.Options);
            return new RunResult(
                new RunRequest(run, TimeSeries.GridOf(run, null), [])
                {
                    Shown = Shown,
                    Measures = request.Measures ?? UsualMeasures(request.Baseline, model),
                    WantsCurves = request.WantsCurves,
                }
            );
        }
        catch (ComputationException failure)
        {
            Diagnostic cause = Within(name, failure.Diagnostics[0]);
            throw new ComputationException(cause.Code, cause.Message, cause.Mend);
        }
    }
}
