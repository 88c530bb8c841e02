using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>The basic reproduction number, by the next-generation matrix at the disease-free equilibrium.</summary>
/// <param name="Value">Null where a value is missing or there is no such equilibrium; infinite where the infected never leave.</param>
/// <param name="Formula">In the model language, where one was found.</param>
/// <param name="AtStart">The effective number in the initial state.</param>
public sealed record ReproductionNumber(double? Value, string? Formula, double? AtStart);

/// <summary>What can be said of a model beyond one run. Each result is worked out when it is first read; use it from one thread.</summary>
public sealed class ModelAnalysis
{
    private const int MostForFormulas = 20;
    private const int MostGroupedForFormulas = 9;
    private const double SuspectNumber = 100;

    private readonly CancellationToken _cancellation;
    private readonly Lazy<Invasion?> _invasion;
    private readonly Lazy<Course?> _course;
    private readonly Lazy<(List<WorkedEquilibrium> Points, bool Complete)> _equilibria;

    internal ModelAnalysis(Model model, CancellationToken cancellation)
    {
        (Model, _cancellation) = (model, cancellation);
        if (!model.Values.AreComplete && !StartValues.Missing(model.Parts).Any())
        {
            model.Values.RequireComplete();
        }

        int count = model.Compartments.Count;
        System = count <= ReducedSystem.MostCompartments ? new ReducedSystem(model, cancellation: cancellation) : null;
        TriesFormulas = count <= (model.Parts.Indices.Count > 0 ? MostGroupedForFormulas : MostForFormulas);
        _invasion = new(() =>
            model.Infection.NewInfections.Count == 0 || model.Infection.Infected.Count == 0
                ? null
                : new Invasion(model, TriesFormulas ? System : null, cancellation)
        );
        _course = new(() => model.Values.AreComplete ? new Course(model, Invasion, cancellation) : null);
        _equilibria = new(FindEquilibria);
    }

    /// <summary>The infected compartments, as the model states them or as its structure shows.</summary>
    public IReadOnlyList<string> Infected => Model.Infection.Infected;

    /// <summary>Null where the model has no infection.</summary>
    public ReproductionNumber? ReproductionNumber =>
        Invasion is not { } invasion
            ? null
            : new(
                Known(invasion.Number.Value),
                invasion.Number.Formula is { } formula ? Model.Printer.Print(formula) : null,
                Known(invasion.AtStart)
            );

    /// <summary>The share of the susceptible that must be immune to bring the reproduction number to 1. Null with hosts and vectors.</summary>
    public double? HerdImmunity => Known(Invasion?.HerdImmunity.Value);

    /// <summary>The exponential rate at which a few cases grow at the disease-free equilibrium.</summary>
    public double? GrowthRate => Known(Invasion?.Growth.Value);

    /// <summary>Null where cases do not grow.</summary>
    public double? DoublingTime => GrowthRate > 0 ? Math.Log(2) / GrowthRate : null;

    /// <summary>The new infections of all time, without those infected at the start. Null where they do not end, or would mix species.</summary>
    public double? FinalSize => Known(Course?.FinalSize);

    /// <summary>The number susceptible at which the effective number is 1. Null unless there is one susceptible compartment.</summary>
    public double? Threshold => Known(Invasion?.Threshold.Value);

    /// <summary>The disease-free one first, then by rising number infected.</summary>
    public IReadOnlyList<Equilibrium> Equilibria => field ??= [.. Worked.Select(each => new Equilibrium(Model, System, each))];

    /// <summary>Whether the search is known to have missed none.</summary>
    public bool HasAllEquilibria => _equilibria.Value.Complete;

    /// <summary>What should not be taken at face value.</summary>
    public IReadOnlyList<Diagnostic> Warnings => field ??= [.. Model.Warnings, .. Doubts()];

    internal Model Model { get; }

    /// <summary>Null for a large model.</summary>
    internal ReducedSystem? System { get; }

    internal bool TriesFormulas { get; }

    internal Invasion? Invasion => _invasion.Value;

    /// <summary>Null where a value is missing.</summary>
    internal Course? Course => _course.Value;

    internal List<WorkedEquilibrium> Worked => _equilibria.Value.Points;

    /// <summary>The other ways to read the model, each with its R0.</summary>
    internal (IReadOnlyList<string> Infected, double Number)[] Rivals => field ??= ReadingWarnings.Rivals(Model);

    internal Orbit? Orbit => TriesFormulas ? Orbit.Of(System!) : null;

    internal IEnumerable<Expr> Conserved =>
        System?.Totals.Select(total => total.Sum)
        ?? Conservation.ClosedPopulations(Model).Select(members => Expr.Sum(members.Select(Expr.Symbol)));

    /// <summary>What changes with time or by an event, and is taken at its value at the start.</summary>
    internal (Expr What, double Value)[] Held => field ??= FindHeld();

    /// <summary>Why there is no R0 although there is an infection; null where there is one, or only values are missing.</summary>
    internal string? WhyNoNumber =>
        Invasion switch
        {
            { Outcome: FreeState.Imported } => "cases arise even when nobody is infected, so the model has no disease-free equilibrium",
            { Outcome: FreeState.Restless } =>
                "without infection the population does not come to rest, so the model has no disease-free equilibrium",
            { Number.Value: double.NaN } when Model.Values.AreComplete && Reproduction.Overdraft(Model) is { } loss =>
                $"the flow {loss.Label} takes from {loss.From} even when that is empty, so new infections cannot be told from other moves",
            { Flaw: Flaw.Nonlinear } =>
                "the rates are not in proportion to the infected even when they are few, so one case has no fixed number of successors",
            { Flaw: Flaw.WrongSign } =>
                "at the disease-free state a rate of infection is negative, or one infected compartment drains another, so F and V lack the signs that R0 needs",
            { Flaw: Flaw.Contradicted } => "the next-generation matrix and the growth rate disagree on whether a few cases spread",
            { Number.Value: double.NaN } when Model.Values.AreComplete =>
                "the rates of infection are undefined at the disease-free state, or the iteration for it did not converge",
            _ => null,
        };

    internal Diagnostic? NoNumberWarning =>
        WhyNoNumber is { } reason ? Diagnostic.Warning(Code.NoReproduction, $"There is no R0: {reason}.") : null;

    private static double? Known(double? value) => value is double.NaN ? null : value;

    private (List<WorkedEquilibrium>, bool) FindEquilibria()
    {
        if (System is null)
        {
            return ([.. OfLargeModel().Select(point => new WorkedEquilibrium(point))], false);
        }

        EquilibriumFormulas? formulas = !TriesFormulas
            ? null
            : new(
                System,
                Invasion?.Outcome == FreeState.Settled ? Invasion.Free?.State : null,
                ThresholdCondition.Of(
                    System.Algebra,
                    Invasion?.Number.Formula,
                    Invasion?.Matrices?.Assumptions ?? [],
                    Invasion?.Matrices?.Pivots ?? []
                )
            );
        if (
            !Expr.Apply(Op.Sum, [.. Analysis.Equilibria.Equations(System).Select(System.Valued)])
                .Nodes()
                .All(node => node.Op != Op.Initial && (node.Op != Op.Symbol || Model.Layout.StateOf(node) >= 0))
        )
        {
            return (formulas?.All() ?? [], formulas?.Complete ?? false);
        }

        var found = Analysis.Equilibria.Of(
            System,
            Course?.Run.LimitSet is LimitSet.Equilibrium or LimitSet.Oscillation ? [Course.Run.State] : []
        );
        return (found.Points.ConvertAll(point => formulas?.For(point) ?? new WorkedEquilibrium(point)), found.Complete);
    }

    // Only the two that need no dense matrix: the disease-free state, and where the run settles.
    private IEnumerable<RestPoint> OfLargeModel()
    {
        if (Invasion is { Outcome: FreeState.Settled, State: { } free })
        {
            yield return new RestPoint(EquilibriumKind.DiseaseFree, free, []) { Stability = Invasion.Side > 0 ? Stability.Unstable : null };
        }

        if (Course?.Verdict == Verdict.Settles && Held.Length == 0)
        {
            yield return new RestPoint(Analysis.Equilibria.KindOf(Model, Course.Run.State), Course.Run.State, []);
        }
    }

    private (Expr, double)[] FindHeld()
    {
        ModelLayout layout = Model.Layout;
        ExprFold<double> atStart = Model.AtStart();
        ExprFold<Expr> opened = new(
            (node, open) =>
                layout.FormulaOf(node) is { } formula && layout[node.Name].Dependence == Dependence.State
                    ? open[formula]
                    : node.MapArgs(open)
        );
        bool changes = layout.Series.Count > 0 || (layout.Ops & Expr.Time.Ops) != 0;
        IEnumerable<Expr> timed = !changes
            ? []
            : opened[Expr.Apply(Op.Sum, layout.Rates)]
                .Nodes(node => node.Op != Op.Initial)
                .Where(node => node.Op == Op.Time || (node.Op == Op.Symbol && layout[node.Name].Dependence == Dependence.Time));
        IEnumerable<Expr> assigned = Model
            .Parts.Events.SelectMany(change => change.Assignments)
            .Where(assignment => layout.Find(assignment.Target)?.Role == Role.Parameter)
            .Select(assignment => Expr.Symbol(assignment.Target));
        return [.. timed.Concat(assigned).Distinct().Select(what => (what, atStart[what]))];
    }

    private IEnumerable<Diagnostic> Doubts()
    {
        _cancellation.ThrowIfCancellationRequested();
        if (Invasion?.Number.Value is >= SuspectNumber and < double.PositiveInfinity)
        {
            yield return Diagnostic.Warning(
                Code.HugeReproduction,
                $"R0 is {NumberText.Rounded(Invasion.Number.Value)}, far above that of any common disease.",
                "Check whether /N is missing from the rate of infection, as in beta*S*I/N."
            );
        }

        if (NoNumberWarning is { } warning)
        {
            yield return warning;
        }

        foreach (Diagnostic reading in ReadingWarnings.Of(Model))
        {
            yield return reading;
        }

        if (Invasion is { RestsUneasily: true })
        {
            yield return Diagnostic.Warning(
                Code.UnstableFreeState,
                "R0 is taken at a disease-free equilibrium that is unstable even without infection, so it need not tell whether cases spread.",
                "Read the verdict, or follow the column Reff in a run that starts with very few infected."
            );
        }

        if (Invasion is { Overlooked: [_, ..] overlooked })
        {
            yield return Diagnostic.Warning(
                Code.InfectionOverlooked,
                $"The infected fill {Printable.List(overlooked)}, where something multiplies without them. R0 and the verdict leave that out.",
                $"If it is an infection too, add its compartments to the line: {ReadingWarnings.Line(Infected)}"
            );
        }

        if (Held.Length > 0)
        {
            yield return Diagnostic.Warning(
                Code.HeldFixed,
                $"The analysis holds {Printable.List(Held.Select(held => Model.Printer.Print(held.What)))} fixed, as at the start.",
                $"Use {Mention.Set} to analyse other values."
            );
        }
        else if (Model.Parts.Events.Any(change => change.Trigger is Trigger.Every))
        {
            yield return Diagnostic.Warning(
                Code.HeldFixed,
                "R0 and the equilibria leave the recurring events out, so they do not tell what happens in the long run.",
                "Read the verdict, or follow the column Reff."
            );
        }

        if (!HasAllEquilibria && Model.Parts.Indices.Count == 0)
        {
            yield return Diagnostic.Warning(Code.IncompleteSearch, "The search for equilibria may be incomplete.");
        }
    }
}
