using System.Globalization;
using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>A sum that stays at the value it starts with, though it would not stay at another.</summary>
/// <param name="Added">The compartments that are added.</param>
/// <param name="Whole">The compartment that they add up to, which is taken away; null where they add up to a constant.</param>
/// <param name="Level">The value, as the equations know it: a number or a parameter.</param>
internal sealed record LevelSet(string[] Added, string? Whole, Expr Level)
{
    public string[] Members => Whole is null ? Added : [.. Added, Whole];
}

/// <summary>Finds what is invariant only on the run's own set: s + i + r = 1, or N = S + I + R where N has an equation too.</summary>
internal sealed class LevelSets(ReducedSystem system)
{
    // A drift above this share of its terms is more than rounding, so no algebra is spent on it.
    private const double ClearDrift = 1e-9;

    // These figures survive the rounding of a sum of initial values.
    private const int LevelFigures = 13;

    private static readonly Expr Size = Expr.SymbolOf(SymbolKind.Auxiliary, label: "size");

    private readonly Model _model = system.Model;
    private readonly Symbolic _algebra = system.Algebra;
    private readonly ExprFold<Expr> _bound = ErrorBound.Of(system.Model.Layout);

    /// <summary>Sets that share no compartment, each made of a population or of all the given compartments.</summary>
    /// <param name="names">The compartments that some rate reads and that no total holds yet.</param>
    public List<LevelSet> Among(string[] names)
    {
        int[] population = Populations.Of(_model);
        List<LevelSet> found = [];
        foreach (string[] set in names.GroupBy(name => population[_model.Layout[name].Index]).Select(set => set.ToArray()).Append(names))
        {
            string[] open = [.. names.Except(found.SelectMany(known => known.Members))];
            if (
                set.All(open.Contains)
                && open.Prepend(null)
                    .Select(whole => Try(Array.FindAll(set, name => name != whole), whole))
                    .FirstOrDefault(each => each is not null)
                    is { } level
            )
            {
                found.Add(level);
            }
        }

        return found;
    }

    /// <summary>
    /// The same model on its run's own set, with each population that is constant only there made constant everywhere. Such a set may
    /// repel, as s + i = 1 does where deaths outweigh births, and in a long run rounding would then carry the state away from it.
    /// </summary>
    public static Model Pinned(Model model)
    {
        // Events and rates that change with time may leave the set on purpose.
        if (LongRun.IsForced(model) || model.Compartments.Count > ReducedSystem.MostCompartments)
        {
            return model;
        }

        ExprFold<Expr> bound = ErrorBound.Of(model.Layout);
        Dictionary<string, Expr> drifts = [];
        foreach (string[] names in Populations.Members(model).Where(names => names.Length > 1))
        {
            int[] members = Array.ConvertAll(names, name => model.Layout[name].Index);
            double size = members.Sum(at => model.Values.State[at]);
            Expr change = Expr.Sum(members.Select(at => model.Layout.Rates[at]));
            GenericPoint At(int seed, double total) => new GenericPoint(model, seed, keepValues: true).WithTotal(members, total);

            // A total that returns whatever its members are, as under N' = Λ - μN, needs no help.
            bool Returns() =>
                At(1, 2 * size).Evaluator()[change] is < 0 and var fall && FlowGraph.AreSame(fall, At(2, 2 * size).Evaluator()[change]);
            if (
                size > 0
                && Moves(At(1, 2 * size), change, bound)
                && !Moves(At(1, size), change, bound)
                && !Returns()
                && IsExact(model, names)
            )
            {
                drifts[names.MaxBy(name => model.Values.State[model.Layout[name].Index])!] = change;
            }
        }

        Compartment Steadied(Compartment old) =>
            old.Equation is { } rate && drifts.Remove(old.Name, out Expr? drift) ? old with { Equation = rate - drift } : old;
        return drifts.Count == 0
            ? model
            : Model.From(
                model.Parts with
                {
                    Compartments = [.. model.Parts.Compartments.Select(Steadied)],
                    Flows = [.. model.Parts.Flows, .. drifts.Select(drift => new Flow(drift.Key, null, drift.Value))],
                    Infected = model.Infection.Infected,
                    Infections = null,
                }
            );
    }

    // A rate that acts only at some sizes would escape the test at one point.
    private static bool IsExact(Model model, string[] names) =>
        new ReducedSystem(model).Totals.Any(total => total.Sum.Symbols().ToHashSet().SetEquals(names));

    private static bool Moves(GenericPoint point, Expr change, ExprFold<Expr> bound) =>
        point.Evaluator() is var value && Math.Abs(value[change]) > ClearDrift * value[bound[change]];

    private static Expr Balance(string[] added, string? whole, Func<string, Expr> term) =>
        Expr.Sum(added.Select(term)) - (whole is null ? Expr.Zero : term(whole));

    // One compartment that stands still, two that are alike, or a population that is empty can be disturbed. They are no constraint.
    private LevelSet? Try(string[] added, string? whole)
    {
        double size = added.Sum(StartOf);
        if (added.Length < 2 || size <= 0 || (whole is not null && Math.Abs(size - StartOf(whole)) > Conservation.SameAmount * size))
        {
            return null;
        }

        Expr change = Balance(added, whole, name => _model.Layout.Rates[_model.Layout[name].Index]);
        if (!RestsOnlyOnSet(change, added, whole) || Levels(added, whole) is not { Length: > 0 } levels)
        {
            return null;
        }

        // The drift is written in terms of the sum itself, in the place of its last member.
        Expr last = Expr.Symbol(added[^1]),
            solved = Size - Balance(added[..^1], whole, Expr.Symbol);
        if (_algebra.Simplify(system.Frozen(change))?.With(node => node == last ? solved : null) is not { } drift)
        {
            return null;
        }

        // A level that the equations name comes first, since formulas then hold for other values too.
        Expr? level = Array.Find(levels, each => _algebra.IsZero(system.Defined(At(drift, each))))
            ?? (whole is null && _algebra.IsZero(system.Valued(At(drift, levels[0]))) ? levels[0] : null);
        return level is null || (whole is null && SettlesByItself(drift, level)) ? null : new LevelSet(added, whole, level);
    }

    // A test at points in no special position, off the set and on it. Where the start is in names, only algebra can tell the latter.
    private bool RestsOnlyOnSet(Expr change, string[] added, string? whole)
    {
        var point = new GenericPoint(_model, seed: 1, keepValues: true);
        if (!Moves(point, change, _bound))
        {
            return false;
        }

        double size = whole is null ? added.Sum(StartOf) : point.State[_model.Layout[whole].Index];
        return !Moves(point.WithTotal(Array.ConvertAll(added, name => _model.Layout[name].Index), size), change, _bound);
    }

    private static Expr At(Expr drift, Expr level) => drift.Replace(node => node == Size ? level : null);

    private double StartOf(string name) => _model.Values.State[_model.Layout[name].Index];

    // The ways to write the sum's value at the start. There is none where an initial value is not given.
    private Expr[] Levels(string[] added, string? whole)
    {
        Expr Start(string name) => _model.MeaningAtStart(Expr.Symbol(name)) ?? Expr.Apply(Op.Initial, Expr.Symbol(name));
        if (_algebra.Simplify(system.Valued(Balance(added, whole, Start))) is not { } amount || amount.Uses(Op.Initial))
        {
            return [];
        }

        if (amount.Uses(Op.Symbol))
        {
            return whole is null ? [amount] : [];
        }

        double size = system.ValueOf(amount);
        bool Matches(Expr name) =>
            Math.Abs(system.ValueOf(name) - size) <= Conservation.SameAmount * size && !system.Valued(name).Uses(Op.Symbol);

        // A whole that is given as a number has been compared with its parts already, with room for rounding.
        return whole is null ? [Expr.Number(Rounded(size)), .. _model.Layout.Parameters.Select(Expr.Symbol).Where(Matches)]
            : size == 0 || double.IsFinite(StartOf(whole) + added.Sum(StartOf)) ? [Expr.Zero]
            : [];
    }

    private static double Rounded(double size) =>
        double.Parse(size.ToString($"G{LevelFigures}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    // Under N' = Λ - μN every nearby start comes to this level. So the set changes no stability, and would only hide Λ/μ from formulas.
    private bool SettlesByItself(Expr drift, Expr level) =>
        _algebra.Simplify(system.Valued(drift)) is { } plain
        && plain.Nodes(node => node.Op != Op.Initial).All(node => _model.Layout.StateOf(node) < 0)
        && At(plain.Differentiate(Size), system.Valued(level)) is var slope
        && (system.ValueOf(slope) < 0 || _algebra.SignOf(slope)?.Kind == SignKind.Negative);
}
