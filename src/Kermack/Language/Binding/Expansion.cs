using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

/// <summary>Writes the templates of one statement out, for each value of its free indices.</summary>
internal sealed class Expansion
{
    public const ulong NamesAndTime = (1UL << (int)Op.Symbol) | (1UL << (int)Op.Time) | (1UL << (int)Op.Call);

    private readonly Scope _scope;
    private readonly Place? _place;
    private readonly List<Expr> _indices = [];
    private readonly ExprFold<Pattern> _patterns;

    public Expansion(Scope scope, Place? place)
    {
        (_scope, _place) = (scope, place);
        _patterns = new ExprFold<Pattern>((node, _) => Compile(node));
    }

    /// <summary>The groups of each slot, a slot being one of the statement's indices.</summary>
    public List<GroupSet> Sets { get; } = [];

    public List<int> Positions { get; } = [];

    public Pattern this[Expr template] => _patterns[template];

    /// <summary>A template that must stand for one expression.</summary>
    public static Expr Single(Expr template, Scope scope, Place? place)
    {
        if (!template.Uses(Op.Call))
        {
            return template;
        }

        var expansion = new Expansion(scope, place);
        expansion.RequireOnly(expansion[template], []);
        return expansion[template].Build()
            ?? throw new InputException(Code.BadIndex, "An index is out of range.", "Name a group that exists.", place);
    }

    /// <exception cref="InputException">The pattern has a free index other than those allowed.</exception>
    public void RequireOnly(Pattern pattern, int[] allowed)
    {
        foreach (string name in pattern.Slots.Except(allowed).Select(NameOf))
        {
            throw new InputException(
                Code.BadIndex,
                $"Nothing says which group {name} is here.",
                $"Add over it with sum({name}, ...), name a group, or put {name} on the left too.",
                _place
            );
        }
    }

    /// <summary>Sets the slots to each combination of positions in turn.</summary>
    /// <param name="slots">The slots, the slowest first.</param>
    /// <param name="nonZero">A pattern whose sparse tables tell which combinations can be passed over.</param>
    /// <param name="visit">Called for each.</param>
    public void ForEach(int[] slots, Pattern? nonZero, Action visit)
    {
        MemberPattern?[] guards =
        [
            .. slots.Select(
                (slot, level) =>
                    nonZero?.Guards.FirstOrDefault(guard => guard.Narrows(slot) && guard.Slots.All(slots[..(level + 1)].Contains))
            ),
        ];
        double combinations = slots
            .Where((_, level) => guards[level] is null)
            .Aggregate(1.0, (product, slot) => product * Sets[slot].Count);
        Spend((long)Math.Min(combinations, 1e15));

        void Visit(int level)
        {
            if (level == slots.Length)
            {
                Spend(1);
                visit();
                return;
            }

            List<int>? candidates = guards[level]?.Candidates(slots[level]);
            for (int i = 0; i < (candidates?.Count ?? Sets[slots[level]].Count); i++)
            {
                Interruption.Check();
                Positions[slots[level]] = candidates?[i] ?? i;
                Visit(level + 1);
            }
        }

        Visit(0);
    }

    public string NameOf(int slot) => Templates.NameOf(_indices[slot]);

    public void Spend(long operations) => _scope.Spend(operations, _place);

    /// <summary>The symbol of a member that is not defined yet.</summary>
    public Expr Promise(Family family, long key)
    {
        Dictionary<long, Promise> promises = _scope.Promised.GetValueOrDefault(family) ?? (_scope.Promised[family] = []);
        if (!promises.TryGetValue(key, out Promise? promise))
        {
            promises[key] = promise = _scope.IsGrowing
                ? new Promise(Expr.Symbol(family.NameOf(key)), _place)
                : throw new InputException(
                    Code.BadIndex,
                    $"The model has no {family.NameOf(key)}.",
                    "Name a group in which it exists.",
                    _place
                );
        }

        return promise.Symbol;
    }

    private int SlotOf(Expr index)
    {
        if (!_indices.Contains(index))
        {
            _indices.Add(index);
            Sets.Add(Templates.SetOf(index, _scope));
            Positions.Add(0);
        }

        return _indices.IndexOf(index);
    }

    private Pattern Compile(Expr node)
    {
        if (!node.Uses(Op.Call))
        {
            return new FixedPattern(this, node);
        }

        switch (node.Name)
        {
            case Templates.NumberCall:
                return new NumberPattern(this, SlotOf(node.Args[0]));
            case Templates.MemberCall:
                Family family = _scope.Families[node.Args[0].Name];
                return new MemberPattern(this, family, [.. family.Sets.Select((set, at) => SubscriptOf(node.Args[at + 1], set))]);
            case Templates.SumCall:
                return new SumPattern(this, SlotOf(node.Args[0]), this[node.Args[1]]);
        }

        Pattern[] operands = Array.ConvertAll(node.Args, arg => this[arg]);
        var pattern = new OperationPattern(this, node, operands);
        foreach (Pattern operand in operands.Where(operand => operand.Slots.Length < pattern.Slots.Length))
        {
            operand.Share();
        }

        return pattern;
    }

    private Subscript SubscriptOf(Expr position, GroupSet set)
    {
        if (position.Op == Op.Number)
        {
            return new Subscript(-1, null, (int)position.Value);
        }

        (int slot, int offset) =
            position.Op == Op.Call ? (SlotOf(position.Args[0]), (int)position.Args[1].Literal!) : (SlotOf(position), 0);
        GroupSet own = Sets[slot];
        int Mapped(string label, int at) =>
            own.First is int first ? set.PositionOf((first + at + offset).ToString(CultureInfo.InvariantCulture))
            : set.PositionOf(label) + offset is var shifted && shifted >= 0 && shifted < set.Count ? shifted
            : -1;

        return new Subscript(slot, offset == 0 && own.HasSameLabels(set) ? null : [.. own.Labels.Select(Mapped)]);
    }
}
