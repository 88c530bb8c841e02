using Kermack.Algebra;
using Kermack.Algebra.Solving;

namespace Kermack.Analysis;

/// <summary>The disease-free state as formulas.</summary>
internal sealed class FreeStateFormulas
{
    private readonly ReducedSystem _system;
    private readonly Model _model;
    private readonly DiseaseFreeStart.Move[] _moves;
    private readonly Dictionary<string, Expr> _empty;

    /// <param name="system">The model.</param>
    /// <param name="numbers">The state as numbers, where they are known, which choose among several solutions.</param>
    /// <param name="settles">False for a population that has no equilibrium, and is taken at its size at the start.</param>
    public FreeStateFormulas(ReducedSystem system, double[]? numbers, bool settles)
    {
        (_system, _model, _moves) = (system, system.Model, InfectionCode.Of(system.Model).DiseaseFreeStart.Moves);
        _empty = Emptied();
        string[] unknowns = [.. system.Compartments.Except(_empty.Keys)];
        Expr[] rates = Array.ConvertAll(unknowns, name => settles ? RateOf(name).With(_empty) : Expr.Zero);
        Populations = UnconservedPopulations(unknowns, rates);
        ConservedTotal[] totals = [.. system.Totals.Where(total => !total.Sum.With(_empty).IsZero), .. Populations];
        Expr[] equations =
        [
            .. rates.Where(
                (_, at) => !Array.Exists(totals, total => Array.FindLast(unknowns, total.Sum.Symbols().Contains) == unknowns[at])
            ),
            .. totals.Select(total => total.Sum.With(_empty) - total.Name),
        ];

        List<Expr[]> found =
            unknowns.Length == 0
                ?
                [
                    [],
                ]
                : [.. system.Algebra.SolveEquations(equations, unknowns).Branches.SelectMany(branch => Points(branch, unknowns, rates))];
        Expr[] Whole(Expr[] point) =>
            [.. _model.Compartments.Select(name => Array.IndexOf(unknowns, name) is >= 0 and int at ? point[at] : Expr.Zero)];
        bool Matches(Expr[] state) =>
            Equilibria.AreSame(
                [.. state.Select((value, at) => system.Counters.Contains(_model.Compartments[at]) ? double.NaN : system.ValueOf(value))],
                numbers
            );

        // Without numbers, the living population is the solution with the fewest zeros, if there is only one such.
        Expr[][] fitting = numbers is not null
            ? [.. found.Select(Whole).Where(Matches).Take(1)]
            :
            [
                .. found.Select(Whole).GroupBy(state => state.Count(value => value.IsZero)).MinBy(alike => alike.Key)
                    ?? Enumerable.Empty<Expr[]>(),
            ];
        State = fitting is [var only] ? only : null;
    }

    /// <summary>In the model's order; null where no formula was found.</summary>
    public Expr[]? State { get; }

    /// <summary>The populations that keep their size only while nobody is infected.</summary>
    public ConservedTotal[] Populations { get; }

    private Expr RateOf(string name) => _system.FullRates[_model.Layout[name].Index];

    // The infected, and those of the recovered whom nothing fills while they are empty.
    private Dictionary<string, Expr> Emptied()
    {
        Dictionary<string, Expr> empty = _moves.SelectMany(move => move.From).ToDictionary(at => _model.Compartments[at], _ => Expr.Zero);
        while (empty.Keys.Except(_model.Infection.Infected).FirstOrDefault(name => !RateOf(name).With(empty).IsZero) is { } filled)
        {
            empty.Remove(filled);
        }

        return empty;
    }

    private ConservedTotal[] UnconservedPopulations(string[] unknowns, Expr[] rates)
    {
        int[] population = Modeling.Populations.Of(_model);
        HashSet<string> counted = [.. _system.Totals.SelectMany(total => total.Sum.Symbols())];
        bool IsClosed(string[] members) =>
            Expr.Sum(rates.Where((_, at) => members.Contains(unknowns[at]))) is var change
            && (_system.Algebra.IsZero(change) || _system.Algebra.IsZero(_system.Valued(change)));
        string[][] closed =
        [
            .. _model
                .Compartments.GroupBy(name => population[_model.Layout[name].Index])
                .Select(members => members.ToArray())
                .Where(members =>
                    members.Any(unknowns.Contains)
                    && !members.Any(counted.Contains)
                    && IsClosed(members)
                    && members.Any(_model.Infection.Infected.Contains)
                ),
        ];
        return Array.ConvertAll(closed, members => _system.Population(members, isAlone: closed.Length + _system.Totals.Length == 1));
    }

    // What the equations leave open must be standing still, and so keeps its value after the return.
    private Expr[][] Points(Branch branch, string[] unknowns, Expr[] rates)
    {
        if (!branch.IsFamily)
        {
            return branch.Points();
        }

        Dictionary<string, Expr> still = branch.Remaining.ToDictionary(name => name, name => Returned(_model.Layout[name].Index));
        bool stands =
            branch.Residuals.Length == 0 && branch.Remaining.All(name => _system.Algebra.IsZero(rates[Array.IndexOf(unknowns, name)]));
        return stands ? [Array.ConvertAll(branch.Values, value => _system.Algebra.Simplify(value.With(still)) ?? value.With(still))] : [];
    }

    private Expr Returned(int at)
    {
        Expr AtStart(int each) =>
            _model.Values.State[each] == 0 ? Expr.Zero : Expr.Apply(Op.Initial, Expr.Symbol(_model.Compartments[each]));
        return AtStart(at)
            + Expr.Sum(
                _moves
                    .Where(move => move.To.Contains(at))
                    .Select(move =>
                        Expr.Sum(move.From.Select(AtStart))
                        * (move.To.Length == 1 ? Expr.One : AtStart(at) / Expr.Sum(move.To.Select(AtStart)))
                    )
            );
    }
}
