using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// A model as an autonomous system with as few unknowns as can be: counters are left out, each conserved total eliminates one
/// compartment, and what depends on time keeps its value at the start. Its expressions name the unknowns, parameters, totals
/// and held values; <see cref="Valued"/> and <see cref="Evaluator"/> give all but the unknowns their numbers.
/// </summary>
internal sealed class ReducedSystem
{
    /// <summary>Larger models are analysed through their sparse structure, and never written out.</summary>
    public const int MostCompartments = 60;

    private readonly ExprFold<double> _atStart;
    private readonly ExprFold<Expr> _frozen;
    private readonly ExprFold<Expr> _valued;
    private readonly ExprFold<Expr> _defined;
    private readonly Dictionary<string, Expr> _amounts = [];
    private readonly Dictionary<string, Expr> _eliminated = [];
    private readonly HashSet<string> _free;
    private readonly Conservation _conservation;

    /// <param name="model">The model, which may lack values.</param>
    /// <param name="free">Parameters that will be varied. Nothing is concluded from their values, and <see cref="Valued"/> leaves them.</param>
    /// <param name="keep">Compartments that should stay unknowns, where there is a choice.</param>
    /// <param name="cancellation">Stops the algebra.</param>
    public ReducedSystem(
        Model model,
        IEnumerable<string>? free = null,
        IEnumerable<string>? keep = null,
        CancellationToken cancellation = default
    )
    {
        (Model, _atStart, _free) = (model, model.AtStart(), [.. free ?? []]);
        _valued = new ExprFold<Expr>((node, _) => WithValues(node));
        _frozen = new ExprFold<Expr>((node, _) => Freeze(node));
        _defined = new ExprFold<Expr>((node, _) => WithDefinitions(node));
        Algebra = new Symbolic([.. model.Layout.Parameters, .. model.Compartments], cancellation: cancellation);
        FullRates = Array.ConvertAll(model.Layout.Rates, Frozen);

        _conservation = new Conservation(this, [.. keep ?? []], _free);
        (Counters, Totals) = (_conservation.Counters, _conservation.Totals);
        foreach (ConservedTotal total in Totals)
        {
            _eliminated[total.Eliminated] = total.Solved;
            Remember(total);
        }

        Array.ForEach(Totals, total => _eliminated[total.Eliminated] = total.Solved.With(_eliminated));
        Compartments = [.. model.Compartments.Except(Counters)];
        Unknowns = [.. Compartments.Except(_eliminated.Keys)];
        Rates = Array.ConvertAll(Unknowns, name => WithTotalsNamed(FullRates[model.Layout[name].Index]).With(_eliminated));
    }

    public Model Model { get; }

    public Symbolic Algebra { get; }

    /// <summary>The rate of each of the model's compartments, before any is eliminated.</summary>
    public Expr[] FullRates { get; }

    /// <summary>The compartments that only count, and are left out.</summary>
    public string[] Counters { get; }

    /// <summary>The other compartments, in the model's order.</summary>
    public string[] Compartments { get; }

    public ConservedTotal[] Totals { get; }

    public string[] Unknowns { get; }

    /// <summary>The rate of each unknown, not simplified.</summary>
    public Expr[] Rates { get; }

    /// <summary>The derivatives of <see cref="Rates"/> by <see cref="Unknowns"/>, as rows.</summary>
    public Expr[][] Jacobian =>
        field ??= Array.ConvertAll(Rates, rate => Array.ConvertAll(Unknowns, name => rate.Differentiate(Expr.Symbol(name))));

    /// <summary>The rate of each of <see cref="Totals"/>, simplified where that can be done. It is zero on the run's own set.</summary>
    public Expr[] Drifts => field ??= Array.ConvertAll(Totals, DriftOf);

    /// <summary>The parameters that must keep their values for the totals to be conserved, as equal birth and death rates must.</summary>
    public string[] Balanced =>
        field ??= [
            .. Model.Layout.Parameters.Intersect(
                Drifts.SelectMany(drift => drift.IsZero ? [] : Algebra.Simplify(Defined(Amounts(drift.With(_eliminated))))?.Symbols() ?? [])
            ),
        ];

    /// <summary>An expression of the model with formulas written out and time held. Parameters that are zero are gone.</summary>
    public Expr Frozen(Expr expr) => _frozen[expr];

    /// <summary>An expression of the model, such as a compartment, in terms of the unknowns.</summary>
    public Expr Reduce(Expr expr) => Frozen(expr).With(_eliminated);

    /// <summary>With each sum that is a conserved total replaced by its name.</summary>
    public Expr WithTotalsNamed(Expr expr) =>
        Totals.Aggregate(expr, (named, total) =>
            named.Replace(node =>
                node.Op is Op.Sum or Op.GroupSum && node.Args.Length == total.Sum.Args.Length && !total.Sum.Args.Except(node.Args).Any()
                    ? total.Name
                    : null
            )
        );

    /// <summary>With parameters and totals replaced by their exact definitions (<c>1/60</c>), but for those free or without a value.</summary>
    public Expr Valued(Expr expr) => _valued[expr];

    /// <summary>With each parameter that is defined by others written out. Those that are given as numbers stay as names.</summary>
    public Expr Defined(Expr expr) => _defined[expr];

    /// <summary>What a total's name stands for; null for any other name, and for a total that a parameter names.</summary>
    public Expr? AmountOf(string name) => _amounts.GetValueOrDefault(name);

    /// <summary>An interpreter at values of the unknowns. What has no value is NaN.</summary>
    public ExprFold<double> Evaluator(double[] unknowns) =>
        Folding.Evaluator(leaf =>
            leaf.Op == Op.Symbol && Array.IndexOf(Unknowns, leaf.Name) is >= 0 and int at ? unknowns[at] : Constant(leaf)
        );

    /// <summary>The value of an expression that names no compartment.</summary>
    public double ValueOf(Expr expr) => Folding.Evaluator(Constant)[expr];

    /// <summary>The model's whole state for values of the unknowns. Counters are NaN.</summary>
    public double[] FullState(double[] unknowns)
    {
        ExprFold<double> value = Evaluator(unknowns);
        return [.. Model.Compartments.Select(name => Counters.Contains(name) ? double.NaN : value[Reduce(Expr.Symbol(name))])];
    }

    /// <summary>The model's whole state for values of <see cref="Compartments"/>. Counters are NaN.</summary>
    public double[] WithCounters(double[] values) =>
        [.. Model.Compartments.Select(name => Array.IndexOf(Compartments, name) is >= 0 and int at ? values[at] : double.NaN)];

    public double[] UnknownsOf(double[] state) => Array.ConvertAll(Unknowns, name => state[Model.Layout[name].Index]);

    public double[][] JacobianAt(double[] unknowns)
    {
        ExprFold<double> value = Evaluator(unknowns);
        return Array.ConvertAll(Jacobian, row => Array.ConvertAll(row, entry => value[entry]));
    }

    /// <summary>Names the size at the start of a population that need not be conserved.</summary>
    public ConservedTotal Population(string[] members, bool isAlone) =>
        Remember(_conservation.Total(members, Array.ConvertAll(members, _ => Expr.One), isAlone ? 1 : 2));

    private Expr DriftOf(ConservedTotal total)
    {
        // Flows show this at once, whereas the algebra would put every force of infection over one denominator.
        if (Conservation.ClosedPopulations(Model).Any(members => Expr.Sum(members.Select(Expr.Symbol)) == total.Sum))
        {
            return Expr.Zero;
        }

        Expr drift = Expr.Sum(Model.Compartments.Zip(FullRates, (name, rate) => total.Sum.Differentiate(Expr.Symbol(name)) * rate));
        return Algebra.Simplify(drift) ?? drift;
    }

    // A stated amount, such as the 1000 of S + I + R = 1000, may stand in the rates too.
    private Expr Amounts(Expr expr) =>
        expr.Replace(node => node.Op == Op.Symbol && AmountOf(node.Name) is { } amount && !amount.Uses(Op.Initial) ? amount : null);

    private ConservedTotal Remember(ConservedTotal total)
    {
        if (total.Name.Op == Op.Symbol && Model.Layout.Find(total.Name.Name)?.Role != Role.Parameter)
        {
            _amounts[total.Name.Name] = total.Amount;
        }

        return total;
    }

    private double Constant(Expr leaf) =>
        leaf.Op != Op.Symbol ? _atStart[leaf]
        : _amounts.TryGetValue(leaf.Name, out Expr? amount) ? _atStart[amount]
        : Model.Layout.Find(leaf.Name) is null ? double.NaN
        : _atStart[leaf];

    private Expr Freeze(Expr node) =>
        node.Op switch
        {
            Op.Time => Model.Parts.Start,
            Op.Symbol when Model.Layout.Find(node.Name) is { Dependence: Dependence.State } slot => slot.Formula is { } formula
                ? _frozen[formula]
                : node,
            Op.Symbol when Constant(node) == 0 && !_valued[node].Uses(Op.Symbol) => Expr.Zero,
            Op.Share when _atStart[node.Args[1]] != 0 => _frozen[node.Args[0]] / _frozen[node.Args[1]],
            _ => Folding.Rebuilt(node, _frozen),
        };

    private Expr WithDefinitions(Expr node) =>
        node.Op switch
        {
            Op.Initial => node,
            Op.Symbol
                when Model.Layout.Find(node.Name) is { Dependence: not Dependence.State, Role: not Role.Series }
                    && !_free.Contains(node.Name)
                    && Model.MeaningAtStart(node) is { } meaning
                    && meaning.Uses(Op.Symbol) => _defined[Frozen(meaning)],
            _ => node.MapArgs(_defined),
        };

    private Expr WithValues(Expr node)
    {
        if (node.Op == Op.Symbol && _amounts.TryGetValue(node.Name, out Expr? amount))
        {
            return double.IsNaN(Constant(node)) ? node : AtStart(amount);
        }

        return node.Op is Op.Initial or Op.Time || (node.Op == Op.Symbol && Model.Layout.Find(node.Name) is { Role: not Role.Compartment })
            ? AtStart(node)
            : node.MapArgs(_valued);
    }

    private Expr AtStart(Expr expr) =>
        new ExprFold<Expr>(
            (node, start) =>
                node.Op is not (Op.Symbol or Op.Time or Op.Initial) ? node.MapArgs(start)
                : node.Op == Op.Symbol && _free.Contains(node.Name) ? node
                : node.Op == Op.Symbol && Model.Layout[node.Name].Role == Role.Series ? Expr.Number(_atStart[node])
                : node.Op == Op.Initial && double.IsNaN(_atStart[node]) ? node
                : Model.MeaningAtStart(node) is { } meaning ? start[meaning]
                : node
        )[expr];
}
