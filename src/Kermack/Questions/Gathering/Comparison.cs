using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>What is wanted of each scenario. Null stands for the usual: the infected, their peak, its time and their total.</summary>
internal sealed record ComparisonOutputs(Model Baseline, IReadOnlyList<string> Scenarios, SimulationOptions Options)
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

    private readonly Caseload[] _kinds;

    public Comparison(ComparisonOutputs request)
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
        _kinds = Caseload.Of(request.Baseline).Kinds;
        Shown = request.Shown ?? UsualCurves(request.Baseline, _kinds);
        Runs = [.. models.Select((model, at) => Run(Names[at], model, request))];
        Warnings =
        [
            .. request.Baseline.Warnings,
            .. Runs.SelectMany((run, at) => run.Warnings.Except(request.Baseline.Warnings).Select(warning => Within(Names[at], warning))),
            .. Draws.MediansNote(models),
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
            Message = $"In {(scenario == Baseline ? "the baseline" : scenario)}: {found.MarkedMessage}",
        };

    private static List<(string Name, Expr Value)> UsualCurves(Model model, Caseload[] kinds)
    {
        IEnumerable<IEnumerable<int>> sets =
            kinds.Length > 1 ? kinds.Select(kind => kind.Infected) : [model.Infection.Infected.Select(name => model.Layout[name].Index)];
        List<(string Name, Expr Value)> curves =
        [
            .. sets.Select(set => Caseload.Names(model, set))
                .Where(names => names.Length > 0)
                .Select(names => (Printable.Shortened(string.Join(" + ", names)), Expr.Sum(names.Select(Expr.Symbol)))),
        ];
        return curves.Count > 0 ? curves : [.. Gathering.Shown.Totals(model).Take(MostCompartments)];
    }

    // Infections are counted from their flows, because S also falls by vaccination and death, and rises by birth.
    private static List<(string Text, Expr Value)> UsualMeasures(Model baseline, Caseload[] kinds, Model model)
    {
        List<(string Name, Expr Value)> curves = UsualCurves(baseline, kinds);
        static (string, Expr) Asked(string measure, (string Name, Expr Value) of) =>
            ($"{measure}({of.Name})", Expr.Call(measure, of.Value));
        if (kinds.Length == 0)
        {
            return [.. curves.Select(curve => Asked(MeasureNames.Final, curve))];
        }

        // A scenario may have other flows than the baseline, but the baseline's populations give every row the same columns.
        IReadOnlyList<Flow> infections = model.Infection.Cases.Count > 0 ? model.Infection.Cases : baseline.Infection.Cases;
        Expr Total(Caseload kind)
        {
            HashSet<string?> members = [.. kind.Members.Select(at => baseline.Layout.Compartments[at])];
            return Expr.Call(
                MeasureNames.Total,
                Expr.Sum(infections.Where(flow => kinds.Length == 1 || members.Contains(flow.To)).Select(flow => flow.Rate))
            );
        }

        return
        [
            Asked(MeasureNames.Peak, curves[0]),
            Asked(MeasureNames.PeakTime, curves[0]),
            .. kinds.Select((kind, at) => (ChanceJob.SizeNameOf(kind, at), Total(kind))),
        ];
    }

    private RunResult Run(string name, Model model, ComparisonOutputs request)
    {
        try
        {
            var run = RunSpan.Checked(model, request.Options);
            return new RunResult(
                new RunOutputs(run, TimeSeries.GridOf(run, null), [])
                {
                    Shown = Shown,
                    Measures = request.Measures ?? UsualMeasures(request.Baseline, _kinds, model),
                    WantsCurves = request.WantsCurves,
                }
            );
        }
        catch (ComputationException failure)
        {
            Diagnostic cause = Within(name, failure.Diagnostics[0]);
            throw new ComputationException(cause.Code, cause.MarkedMessage, cause.MarkedMend);
        }
    }
}
