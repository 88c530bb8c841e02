using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>A weighted sum of compartments that never changes.</summary>
/// <param name="Sum">The sum.</param>
/// <param name="Name">What formulas call its value: the model's name for it, else <c>N</c>; or the one value at which it is conserved.</param>
/// <param name="Amount">Its value in terms of values at the start.</param>
/// <param name="Eliminated">The compartment that it replaces.</param>
/// <param name="Solved">That compartment in terms of the others.</param>
internal sealed record ConservedTotal(Expr Sum, Expr Name, Expr Amount, string Eliminated, Expr Solved);

/// <summary>Finds a system's conserved totals and its counters.</summary>
internal sealed class Conservation
{
    /// <summary>Amounts that differ by less than this share are equal, but for the rounding of a sum of initial values.</summary>
    public const double SameAmount = 1e-12;

    private const int MostForAlgebra = 24;

    private readonly ReducedSystem _system;
    private readonly Model _model;
    private readonly HashSet<string> _free;
    private readonly HashSet<string> _taken = [];

    public Conservation(ReducedSystem system, string[] keep, HashSet<string> free)
    {
        (_system, _model, _free) = (system, system.Model, free);
        HashSet<string> read = [.. _model.Layout.Inliner()[Expr.Apply(Op.Sum, _model.Layout.Rates)].Symbols(), .. keep];
        HashSet<string?> joined =
        [
            .. _model.Flows.Where(flow => flow.From is not null && flow.To is not null).SelectMany(flow => new[] { flow.From, flow.To }),
        ];

        // The last compartment of a total is the one that it eliminates.
        int Rank(string name) =>
            keep.Contains(name) ? 0
            : _model.Infection.Infected.Contains(name) ? 1
            : _model.Infection.Susceptible.Contains(name) ? 2
            : 3;
        string[] names = [.. _model.Compartments.Where(name => read.Contains(name) || joined.Contains(name)).OrderBy(Rank)];
        List<Expr[]> weights = Weights(names);
        Dictionary<Expr[], Expr> levels = new LevelSets(system)
            .Among([.. names.Where((name, at) => read.Contains(name) && weights.TrueForAll(row => row[at].IsZero))])
            .ToDictionary(set => WeightsOf(set, names), set => set.Level);
        weights.AddRange(levels.Keys);
        Counters =
        [
            .. _model.Compartments.Where(name =>
                !read.Contains(name) && !(Array.IndexOf(names, name) is >= 0 and int at && weights.Exists(row => !row[at].IsZero))
            ),
        ];
        Totals =
        [
            .. weights
                .OrderBy(row => names.Where((_, at) => !row[at].IsZero).Min(name => _model.Layout[name].Index))
                .Select(row => Total(names, row, weights.Count - levels.Count, levels.GetValueOrDefault(row))),
        ];
    }

    public string[] Counters { get; }

    public ConservedTotal[] Totals { get; }

    /// <summary>The sets of compartments that flows join, and that no flow enters or leaves.</summary>
    public static IEnumerable<string[]> ClosedPopulations(Model model)
    {
        int[] population = Populations.Of(model);
        HashSet<int> open =
        [
            .. model
                .Flows.Where(flow => flow.From is null || flow.To is null)
                .Select(flow => population[model.Layout[flow.From ?? flow.To!].Index]),
        ];
        return model
            .Compartments.Index()
            .GroupBy(pair => population[pair.Index], pair => pair.Item)
            .Where(set => !open.Contains(set.Key))
            .Select(set => set.ToArray());
    }

    // The compartment that is eliminated must have the weight 1.
    private static Expr[] WeightsOf(LevelSet set, string[] names)
    {
        bool endsInWhole = Array.FindLast(names, set.Members.Contains) == set.Whole;
        return Array.ConvertAll(names, name => !set.Members.Contains(name) ? Expr.Zero
            : (name == set.Whole) == endsInWhole ? Expr.One
            : -Expr.One);
    }

    private Expr RateOf(string name) => _system.FullRates[_model.Layout[name].Index];

    private List<Expr[]> Weights(string[] names)
    {
        bool isOpen = _model.Flows.Any(flow => flow.From is null);
        HashSet<string> closed = [.. ClosedPopulations(_model).SelectMany(set => set)];
        int[] population = Populations.Of(_model);

        // Whole populations come first. Births and deaths with names of their own may still be equal.
        bool Cancels(Expr change) => _system.Algebra.IsZero(change) || _system.Algebra.IsZero(_system.Valued(change));
        string[][] whole =
        [
            .. names
                .GroupBy(name => population[_model.Layout[name].Index])
                .Select(set => set.ToArray())
                .Where(set => closed.Contains(set[0]) || (isOpen && Cancels(Expr.Sum(set.Select(RateOf))))),
        ];
        List<Expr[]> weights = [.. whole.Select(set => Array.ConvertAll(names, name => set.Contains(name) ? Expr.One : Expr.Zero))];

        string[] rest = [.. names.Except(whole.Select(set => set[^1]))];
        weights.AddRange(
            (names.Length <= MostForAlgebra && rest.Length > 0 ? Weighted(rest, names, isAlone: whole.Length == 0) : []).Select(row =>
                Array.ConvertAll(names, name => Array.IndexOf(rest, name) is >= 0 and int at ? row[at] : Expr.Zero)
            )
        );

        // A stated total may hold only on itself: S' = μN - ..., where N is a parameter.
        foreach (StatedTotal stated in _model.Parts.Totals)
        {
            Expr sum = _system.Frozen(stated.Sum);
            Expr[] row = Array.ConvertAll(names, name => sum.Differentiate(Expr.Symbol(name)));
            if (
                Array.TrueForAll(row, weight => weight.IsZero || weight.IsOne)
                && sum.Symbols().All(names.Contains)
                && row.Contains(Expr.One)
                && weights.TrueForAll(known => known.Zip(row).All(pair => pair.First.IsZero || pair.Second.IsZero))
            )
            {
                weights.Add(row);
            }
        }

        return weights;
    }

    // Totals that are no whole population, as weights on the rest.
    private Expr[][] Weighted(string[] rest, string[] names, bool isAlone)
    {
        HashSet<string?> ends =
        [
            .. _model.Flows.Where(flow => flow.From is not null).Select(flow => flow.To).Except(_model.Flows.Select(flow => flow.From)),
        ];
        Expr[] rates = Array.ConvertAll(rest, RateOf);
        Expr[][] Rows(Expr[] of) => _system.Algebra.ConservedTotals(of, names) ?? [];

        // That the recovered and the dead keep a fixed ratio is true, but no total that a reader would look for.
        bool AvoidsEnds(Expr[] row) => rest.Zip(row).All(pair => pair.Second.IsZero || !ends.Contains(pair.First));
        bool IsCount(Expr[] row) => isAlone && Array.TrueForAll(row, weight => weight.Op == Op.Number && double.IsInteger(weight.Value));
        if (_system.Algebra.ConservedTotals(rates, names) is not { } rows)
        {
            return [];
        }

        Expr[][] general = Array.FindAll(rows, row => AvoidsEnds(row) || IsCount(row));

        // Births may balance deaths only by a definition, as b = d(m + d)/m does, or only by their values.
        Expr[][] valued = Array.FindAll(Rows(Array.ConvertAll(rates, _system.Valued)), AvoidsEnds);
        return valued.Length <= general.Length ? general
            : Array.FindAll(Rows(Array.ConvertAll(rates, _system.Defined)), AvoidsEnds) is var defined && defined.Length == valued.Length
                ? defined
            : valued;
    }

    /// <summary>Describes and names a sum.</summary>
    /// <param name="names">Compartments, of which the last with a weight is eliminated.</param>
    /// <param name="weights">The weight of each.</param>
    /// <param name="count">How many sums the model has that need a name.</param>
    /// <param name="level">The sum's value, where it is conserved at no other.</param>
    public ConservedTotal Total(string[] names, Expr[] weights, int count, Expr? level = null)
    {
        int last = Array.FindLastIndex(weights, weight => !weight.IsZero);
        int[] members =
        [
            .. Enumerable.Range(0, names.Length).Where(at => !weights[at].IsZero).OrderBy(at => _model.Layout[names[at]].Index),
        ];
        Expr Term(int at) => weights[at] * Expr.Symbol(names[at]);
        Expr sum = Expr.Sum(members.OrderBy(at => level is not null && !weights[at].IsOne).Select(Term));
        StatedTotal? stated = _model.Parts.Totals.FirstOrDefault(total => _system.Algebra.IsZero(_system.Frozen(total.Sum) - sum));
        Expr amount = stated?.Value ?? Expr.Sum(members.Select(at => weights[at] * Expr.Apply(Op.Initial, Expr.Symbol(names[at]))));
        Expr name =
            level is not null ? level
            : stated is not null && _system.Valued(stated.Value).IsOne ? Expr.One
            : stated?.Value.Op == Op.Symbol ? stated.Value
            : Expr.Symbol(OwnName(sum, amount, count) ?? FreshName(count));
        _taken.Add(name.Name);
        return new ConservedTotal(
            sum,
            name,
            amount,
            names[last],
            Expr.Sum([name, .. members.Where(at => at != last).Select(at => -Term(at))])
        );
    }

    // A formula that is the sum, or else a parameter that the initial values add up to.
    private string? OwnName(Expr sum, Expr amount, int count)
    {
        HashSet<string> members = [.. sum.Symbols()];
        string? formula = _model
            .Parts.Definitions.Select(definition => definition.Name)
            .FirstOrDefault(name =>
                _model.Layout[name].Dependence == Dependence.State
                && _system.Frozen(Expr.Symbol(name)) is var meaning
                && members.SetEquals(meaning.Symbols())
                && _system.Algebra.IsZero(meaning - sum)
            );
        if (formula is not null)
        {
            return formula;
        }

        double size = _system.ValueOf(amount);
        HashSet<string> inStart =
        [
            .. members.SelectMany(name =>
                _model.Layout[name].Role == Role.Compartment ? _model.MeaningAtStart(Expr.Symbol(name))?.Symbols() ?? [] : []
            ),
        ];
        HashSet<string> divisors =
        [
            .. _model
                .Infection.NewInfections.SelectMany(flow => _system.Frozen(flow.Rate).Nodes())
                .Where(node => node.Op is Op.Divide or Op.Share)
                .Select(node => node.Args[1].Name),
        ];
        bool Fits(string name)
        {
            double value = _system.ValueOf(Expr.Symbol(name));
            bool isSuggested = !_free.Contains(name) && (divisors.Contains(name) || name == "N");
            return double.IsNaN(size)
                ? isSuggested && count == 1
                : Math.Abs(value - size) <= SameAmount * size && (isSuggested || inStart.Contains(name));
        }

        bool Follows(string name) => _system.Algebra.IsZero(_system.Valued(amount - Expr.Symbol(name)));
        return _model.Layout.Parameters.FirstOrDefault(name => !_taken.Contains(name) && Fits(name) && (_free.Count == 0 || Follows(name)));
    }

    private string FreshName(int count) =>
        Enumerable
            .Range(count == 1 ? -1 : 1, int.MaxValue - 1)
            .Select(number => number < 0 ? "N" : $"N_{number}")
            .First(name => _model.Layout.Find(name) is null && !_model.Parts.Families.ContainsKey(name) && !_taken.Contains(name));
}
