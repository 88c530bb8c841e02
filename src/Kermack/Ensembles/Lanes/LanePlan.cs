using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;
using Kermack.Simulation.Methods;

namespace Kermack.Ensembles.Lanes;

/// <summary>One solve of every run, with the probes that watch it.</summary>
/// <param name="Setup">
/// From a run's record to the parameters, the state, a number that is NaN if a stated total is broken, the rates' own values at the
/// start, and those of each probe.
/// </param>
/// <param name="Probes">What is read off the runs.</param>
internal sealed record Pass(Routine Setup, List<ProbeCode> Probes);

/// <summary>A plan compiled for lanes. All threads share it.</summary>
internal sealed class LanePlan : IForLanes<IRunEngine>
{
    private LanePlan(RunPlan plan, RunSpan run, RunRecord record, LaneMeasures calls, Expr[] measures, Expr[] columns)
    {
        Model model = run.Model;
        (Plan, Run, RecordLength, Questions, Compiled) = (plan, run, record.Length, calls, CompiledModel.Of(model));
        Measures = new Routine(model.Layout, measures, isHot: true);
        Rates = new Routine(model.Layout, Compiled.SmoothRates, isHot: true, isTuned: true);
        Margins = SwitchScreen.Margins(Compiled.Switches.Table);
        Tableau = run.Options.IsFixedStep ? Tableau.Of(run.Options.Method) : Dop853Coefficients.Tableau;
        Attempt = StepRecipe.Attempt(Tableau, Rates);
        Interpolant = run.Options.IsFixedStep ? null : StepRecipe.Interpolant(Rates);
        NeedsOwnModel = (model.Parts.Totals.Count > 0 && HasDriftingTotal(model)) || EventsReadStart(model);

        List<(ProbeSpec Probe, int Entry, int Pass)> asked = [.. calls.Asked];
        if (plan.Times > 0 && columns.Length > 0)
        {
            Expr all = Expr.Apply(Op.Sum, columns),
                start = Expr.Number(run.Start);
            asked.Add((new ProbeSpec(QuestionKind.Series, all, start, start, Expr.Zero), measures.Length, 1 + record.PassesFor(all)));
        }

        for (int pass = 1; pass == 1 || asked.Exists(each => each.Pass >= pass); pass++)
        {
            List<Expr> setup = SetupOfRates(model);
            List<ProbeCode> probes = [];
            foreach ((ProbeSpec probe, int entry, _) in asked.FindAll(each => each.Pass == pass))
            {
                probes.Add(new ProbeCode(run, probe, entry, setup));
            }

            Passes.Add(new Pass(new Routine(model.Layout, setup.ConvertAll(record.AtStart), isHot: true), probes));
        }
    }

    public RunPlan Plan { get; }

    /// <summary>Its model has numbers for the inputs, so that no event makes them follow a definition.</summary>
    public RunSpan Run { get; }

    public int RecordLength { get; }

    public LaneMeasures Questions { get; }

    public CompiledModel Compiled { get; }

    /// <summary>From a run's record to its measures.</summary>
    public Routine Measures { get; }

    public Routine Rates { get; }

    public Routine? Margins { get; }

    public Tableau Tableau { get; }

    public StepRecipe Attempt { get; }

    /// <summary>Null under a fixed step, whose interpolant needs no more stages.</summary>
    public StepRecipe? Interpolant { get; }

    public List<Pass> Passes { get; } = [];

    /// <summary>Whether something about a run can be learnt only by making its <see cref="Model"/>, which is slow.</summary>
    public bool NeedsOwnModel { get; }

    /// <summary>Null where lanes do not suit the runs, or where there is a fault for the scalar engine to explain.</summary>
    public static LanePlan? For(RunPlan plan)
    {
        if (Template(plan) is not { } run || run.End <= run.Start || run.Options.Method == Method.Rodas)
        {
            return null;
        }

        var record = new RunRecord(run.Model, plan.Inputs);
        Expr end = run.Options.Until is null ? run.Model.Parts.End ?? Expr.Zero : Expr.Zero;
        if (
            record.AtStart(run.Model.Parts.Start).Literal is null
            || record.AtStart(end).Literal is null
            || (run.Options.IsFixedStep && CompiledModel.Of(run.Model).Switches.StateArguments is not null)
        )
        {
            return null;
        }

        var calls = new LaneMeasures(run, record);
        Expr[] measures = Array.ConvertAll([.. plan.Measures], calls.Measure);
        Expr[] columns = Array.ConvertAll([.. plan.Columns], calls.Resolve);
        bool solves = calls.Asked.Count + calls.Finals.Count > 0 || plan.Width > measures.Length;
        return calls.AreSound && solves ? new LanePlan(plan, run, record, calls, measures, columns) : null;
    }

    public IRunEngine Create<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T> =>
        new LaneEngine(this, new LaneSolver<T, TLanes>(this), Attempt.Fused is null ? null : new LaneSolver<T, TLanes>(this));

    private static RunSpan? Template(RunPlan plan)
    {
        ExprFold<double> atStart = plan.Model.AtStart();
        double[] inputs = new double[plan.Inputs.Count];
        for (int i = 0; i < inputs.Length; i++)
        {
            inputs[i] = atStart[Expr.Symbol(plan.Inputs[i].Target)];
        }

        try
        {
            return RunSpan.Checked(plan.ModelAt(inputs), plan.Options);
        }
        catch (InputException)
        {
            return null;
        }
    }

    // A total may hold only for some values, as where births and deaths have a parameter each.
    private static bool HasDriftingTotal(Model model)
    {
        ModelLayout layout = model.Layout;
        (ExprFold<Dependence> dependence, int standIns) = (layout.Dependences(), 0);

        // A constant such as max(a, 1) can be flat around the values tried, so an arbitrary number stands in for it.
        var generic = new ExprFold<Expr>(
            (node, fold) =>
                node.Op switch
                {
                    Op.Symbol
                        when layout.DefinitionAt(node.Name) >= 0
                            && (layout.FormulaOf(node) ?? model.MeaningAtStart(node)) is { Literal: null } meaning => fold[meaning],
                    Op.Number or Op.Symbol or Op.Initial => node,
                    >= Op.Abs when dependence[node] == Dependence.None => Expr.Number(Math.Log(++standIns + Math.PI)),
                    _ => node.MapArgs(fold),
                }
        );
        return model.Parts.Totals.Any(total =>
            !GenericPoint.Agree(
                model,
                generic[layout.Slopes(state => layout.Rates[state], Expr.One)[total.Sum - total.Value]],
                Expr.Zero,
                keepValues: false
            )
        );
    }

    private static bool EventsReadStart(Model model) =>
        model.Parts.Events.Count > 0
        && model
            .Parts.Events.SelectMany(change =>
                change
                    .Assignments.SelectMany(assignment => new Expr?[] { assignment.Value, assignment.Factor })
                    .Concat([change.Delay, change.Priority, .. change.Trigger.Times])
            )
            .Concat(model.Parts.Definitions.Select(definition => definition.Value))
            .Any(expr => expr?.Uses(Op.Initial) == true);

    // A little stricter than the model's own check, which then has the last word.
    private static Expr NaNIfUnequal(Expr sum, Expr stated) =>
        Expr.If(
            Expr.Apply(Op.Less, Expr.Number(0.9e-9) * Expr.Apply(Op.Abs, stated), Expr.Apply(Op.Abs, sum - stated)),
            Expr.Number(double.NaN),
            Expr.Zero
        );

    private List<Expr> SetupOfRates(Model model)
    {
        List<Expr> totals = [];
        foreach (StatedTotal total in model.Parts.Totals)
        {
            totals.Add(NaNIfUnequal(total.Sum, total.Value));
        }

        foreach (Definition formula in model.Parts.Definitions)
        {
            totals.Add(formula is { Initial: not null, Value: { } value } ? NaNIfUnequal(value, Expr.Symbol(formula.Name)) : Expr.Zero);
        }

        string[] names = [.. model.Layout.Parameters, .. model.Layout.Compartments];
        return [.. Array.ConvertAll(names, Expr.Symbol), Expr.Sum(totals), .. Compiled.Switches.Table.Initials.ConvertAll(each => each.Of)];
    }
}
