using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

/// <summary>A node of a template, made ready to be written out many times.</summary>
/// <param name="expansion">Holds the present position of each index.</param>
/// <param name="slots">The indices that it depends on.</param>
internal abstract class Pattern(Expansion expansion, int[] slots)
{
    private Dictionary<long, Expr?>? _shared;
    private long _lastKey = -1;
    private Expr? _last;

    public int[] Slots => slots;

    /// <summary>Members of sparse tables without which this is zero.</summary>
    public virtual IEnumerable<MemberPattern> Guards => [];

    protected Expansion Expansion => expansion;

    /// <summary>Keeps every result, for a node that has fewer indices than its parent and so recurs.</summary>
    public void Share() => _shared ??= this is MemberPattern ? null : [];

    /// <summary>The expression at the indices' present positions; null where one of them is out of range.</summary>
    public Expr? Build()
    {
        long key = 0;
        foreach (int slot in slots)
        {
            key = (key * expansion.Sets[slot].Count) + expansion.Positions[slot];
        }

        if (key != _lastKey && _shared?.TryGetValue(key, out _last) != true)
        {
            _last = DeepRecursion.IsNearLimit ? DeepRecursion.Continue(static pattern => pattern.Make(), this) : Make();
            _shared?.Add(key, _last);
        }

        _lastKey = key;
        return _last;
    }

    protected abstract Expr? Make();
}

internal sealed class FixedPattern(Expansion expansion, Expr value) : Pattern(expansion, [])
{
    protected override Expr Make() => value;
}

internal sealed class NumberPattern(Expansion expansion, int slot) : Pattern(expansion, [slot])
{
    protected override Expr Make() => Expr.Number(Expansion.Positions[Slots[0]] + (Expansion.Sets[Slots[0]].First ?? 1));
}

internal sealed class OperationPattern(Expansion expansion, Expr shape, Pattern[] operands)
    : Pattern(expansion, [.. operands.SelectMany(operand => operand.Slots).Distinct()])
{
    public override IEnumerable<MemberPattern> Guards { get; } =
        shape.Op switch
        {
            Op.Product => [.. operands.SelectMany(operand => operand.Guards).Take(4)],
            Op.Divide or Op.Share or Op.Negate => operands[0].Guards,
            _ => [],
        };

    protected override Expr? Make()
    {
        Expansion.Spend(1);
        var args = new Expr[operands.Length];
        bool hasZero = false;
        for (int i = 0; i < args.Length; i++)
        {
            if (operands[i].Build() is not { } arg)
            {
                return null;
            }

            args[i] = arg;
            hasZero |= arg.IsZero;

            // The branch that an index rules out may well be out of range: if(k > 1, I[k-1], 0).
            if (shape.Op == Op.If && i == 0 && (arg.Ops & Expansion.NamesAndTime) == 0)
            {
                return operands[arg.Evaluate(_ => double.NaN) != 0 ? 1 : 2].Build();
            }
        }

        return shape.Op switch
        {
            Op.Call when shape.Name == Templates.RateCall => Expr.Symbol(args[0].Name + "'"),
            Op.Product when hasZero => Expr.Zero,
            Op.Divide or Op.Share or Op.Negate when args[0].IsZero => Expr.Zero,
            _ => shape.WithArgs(args),
        };
    }
}

/// <summary>Terms that are out of range or zero are left out.</summary>
internal sealed class SumPattern(Expansion expansion, int slot, Pattern term)
    : Pattern(expansion, [.. term.Slots.Where(other => other != slot)])
{
    private readonly MemberPattern? _guard = term.Guards.FirstOrDefault(guard => guard.Narrows(slot));

    public override IEnumerable<MemberPattern> Guards { get; } = [.. term.Guards.Where(guard => !guard.Slots.Contains(slot))];

    protected override Expr Make()
    {
        List<int>? candidates = _guard?.Candidates(slot);
        int count = candidates?.Count ?? Expansion.Sets[slot].Count;
        Expansion.Spend(count);
        List<Expr> terms = new(count);

        // In f(f(x)) a function's sum stands inside itself.
        int outer = Expansion.Positions[slot];
        for (int i = 0; i < count; i++)
        {
            Expansion.Positions[slot] = candidates?[i] ?? i;
            if (term.Build() is { IsZero: false } built)
            {
                terms.Add(built);
            }
        }

        Expansion.Positions[slot] = outer;
        return terms.Count < 2 ? Expr.Sum(terms) : Expr.Apply(Op.GroupSum, [.. terms]);
    }
}

/// <summary>
/// One index of a member: a fixed position where <paramref name="Slot"/> is -1, else the position that
/// <paramref name="Map"/> gives for the slot's, with -1 for out of range. No map means the same position.
/// </summary>
internal sealed record Subscript(int Slot, int[]? Map, int Position = 0);

internal sealed class MemberPattern(Expansion expansion, Family family, Subscript[] subscripts)
    : Pattern(expansion, [.. subscripts.Select(subscript => subscript.Slot).Where(slot => slot >= 0).Distinct()])
{
    private readonly Dictionary<int, List<int>?[]> _partners = [];

    public Family Family => family;

    public override IEnumerable<MemberPattern> Guards => family.IsSparse ? [this] : [];

    /// <summary>The key of the member at the present positions, or -1.</summary>
    public long Key()
    {
        long key = 0;
        for (int i = 0; i < subscripts.Length; i++)
        {
            Subscript subscript = subscripts[i];
            int position = subscript.Slot < 0 ? subscript.Position : Expansion.Positions[subscript.Slot];
            position = subscript.Map?[position] ?? position;
            if (position < 0)
            {
                return -1;
            }

            key = (key * family.Sets[i].Count) + position;
        }

        return key;
    }

    /// <summary>Whether, given its other index, it can list the positions of a slot at which it is not zero.</summary>
    public bool Narrows(int slot) => Slots.Length == 2 && Slots.Contains(slot) && subscripts is [{ Map: null }, { Map: null }];

    public List<int> Candidates(int slot)
    {
        int own = subscripts[0].Slot == slot ? 0 : 1;
        if (!_partners.TryGetValue(own, out List<int>?[]? partners))
        {
            _partners[own] = partners = new List<int>?[family.Sets[1 - own].Count];
            foreach (int[] pair in family.Keys().Select(family.Positions))
            {
                (partners[pair[1 - own]] ??= []).Add(pair[own]);
            }
        }

        return partners[Expansion.Positions[subscripts[1 - own].Slot]] ?? [];
    }

    protected override Expr? Make() =>
        Key() is not (>= 0 and long key) ? null
        : family.Members.TryGetValue(key, out Expr? member) ? member
        : family.IsSparse ? Expr.Zero
        : Expansion.Promise(family, key);
}
