namespace Kermack.Algebra;

/// <summary>
/// An immutable expression, kept in the shape in which it was written. Nodes are shared, so a walk must remember
/// where it has been (<see cref="ExprWalk"/>). Equality is structural and costs one comparison: each node carries
/// a 128-bit digest of everything beneath it.
/// </summary>
internal sealed class Expr : IEquatable<Expr>
{
    public static readonly Expr Zero = new(Op.Number, [], 0, "");
    public static readonly Expr One = new(Op.Number, [], 1, "");
    public static readonly Expr Time = new(Op.Time, [], 0, "");

    private const string ListName = "[]";
    private const string GentleName = "gentle";

    private readonly ulong _low;
    private readonly ulong _high;

    private Expr(Op op, Expr[] args, double value, string name)
    {
        (Op, Args, Value, Name) = (op, args, value, name);
        ulong low = 0x9E3779B97F4A7C15 * ((ulong)op + 1),
            high = 0xD1B54A32D192ED03;
        Absorb(ref low, ref high, BitConverter.DoubleToUInt64Bits(value), (ulong)args.Length);
        foreach (char letter in name)
        {
            Absorb(ref low, ref high, letter, 0);
        }

        foreach (Expr arg in args)
        {
            Absorb(ref low, ref high, arg._low, arg._high);
            Ops |= arg.Ops;
        }

        Ops |= 1UL << (int)op;
        (_low, _high) = (low, high);
    }

    public Op Op { get; }

    public Expr[] Args { get; }

    /// <summary>The value of a number. It is never negative: -2 is the negation of 2.</summary>
    public double Value { get; }

    /// <summary>The name of a symbol, of a call or of a distribution.</summary>
    public string Name { get; }

    /// <summary>What a symbol stands for. The digest leaves it out, since the name settles it (<see cref="SymbolNames"/>).</summary>
    public SymbolKind Kind { get; private init; }

    /// <summary>A symbol's place among those of its kind, where they are numbered.</summary>
    public int Position { get; private init; }

    /// <summary>A bit for each operation in or beneath this node, so that a search can pass it by.</summary>
    public ulong Ops { get; }

    public bool IsZero => Op == Op.Number && Value == 0;

    public bool IsOne => Op == Op.Number && Value == 1;

    public bool IsList => Op == Op.Call && Name == ListName;

    /// <summary>The word before an argument, if this was made by <see cref="Worded"/>.</summary>
    public string? Word => Op == Op.Call && Name.EndsWith(' ') ? Name[..^1] : null;

    public bool IsGentle => Op == Op.Divide && Name == GentleName;

    /// <summary>The value of a number or of a negated number, else null.</summary>
    public double? Literal =>
        Op == Op.Number ? Value
        : Op == Op.Negate && Args[0].Op == Op.Number ? -Args[0].Value
        : null;

    public static Expr Number(double value) =>
        value == 0 ? Zero
        : value < 0 ? Apply(Op.Negate, Number(-value))
        : new Expr(Op.Number, [], value, "");

    public static Expr Symbol(string name) => new(Op.Symbol, [], 0, name);

    public static Expr SymbolOf(SymbolKind kind, int position = 0, string label = "") =>
        new(Op.Symbol, [], 0, SymbolNames.Spell(kind, position, label)) { Kind = kind, Position = position };

    public static Expr Call(string name, params Expr[] args) => new(Op.Call, args, 0, name);

    /// <summary>An argument of a call that a word introduces: <c>every 28</c>.</summary>
    public static Expr Worded(string word, Expr value) => Call(word + " ", value);

    /// <summary>An argument of a call that is a list: <c>[0.2, 0.8]</c>.</summary>
    public static Expr List(Expr[] items) => Call(ListName, items);

    /// <summary>
    /// A quotient that measures time, with the promise that what is made of it has no narrow pulse between its switches. It means
    /// just what a plain one does, but the solver need not search for turns.
    /// </summary>
    public static Expr Gentle(Expr time, Expr unit) => new(Op.Divide, [time, unit], 0, GentleName);

    public static Expr Draw(string distribution, params Expr[] args) => new(Op.Draw, args, 0, distribution);

    /// <summary>A node exactly as given. The operators and the other factories drop zeros and ones.</summary>
    public static Expr Apply(Op op, params Expr[] args) => new(op, args, 0, "");

    public static Expr Sum(IEnumerable<Expr> terms)
    {
        List<Expr> kept = [];
        foreach (Expr term in terms)
        {
            if (!term.IsZero)
            {
                kept.Add(term);
            }
        }

        return kept.Count == 0 ? Zero
            : kept.Count == 1 ? kept[0]
            : Apply(Op.Sum, [.. kept]);
    }

    /// <summary>The product, with the factors' signs gathered in front.</summary>
    public static Expr Product(IEnumerable<Expr> factors)
    {
        List<Expr> kept = [];
        bool negative = false;
        foreach (Expr signed in factors)
        {
            Expr factor = signed.Op == Op.Negate ? signed.Args[0] : signed;
            negative ^= signed.Op == Op.Negate;
            if (factor.IsZero)
            {
                return Zero;
            }

            if (!factor.IsOne)
            {
                kept.Add(factor);
            }
        }

        Expr product =
            kept.Count == 0 ? One
            : kept.Count == 1 ? kept[0]
            : Apply(Op.Product, [.. kept]);
        return negative ? -product : product;
    }

    public static Expr Power(Expr basis, Expr exponent) =>
        exponent.IsZero || basis.IsOne ? One
        : exponent.IsOne ? basis
        : Apply(Op.Power, basis, exponent);

    public static Expr If(Expr condition, Expr then, Expr otherwise) => then == otherwise ? then : Apply(Op.If, condition, then, otherwise);

    public static Expr operator +(Expr left, Expr right) => Sum([left, right]);

    public static Expr operator -(Expr left, Expr right) => Sum([left, -right]);

    public static Expr operator -(Expr value) =>
        value.IsZero ? value
        : value.Op == Op.Negate ? value.Args[0]
        : Apply(Op.Negate, value);

    public static Expr operator *(Expr left, Expr right) => Product([left, right]);

    public static Expr operator /(Expr left, Expr right) =>
        left.IsZero || right.IsOne ? left
        : left.Op == Op.Negate ? -(left.Args[0] / right)
        : Apply(Op.Divide, left, right);

    public static bool operator ==(Expr? left, Expr? right) => left is null ? right is null : left.Equals(right);

    public static bool operator !=(Expr? left, Expr? right) => !(left == right);

    public bool Uses(Op op) => (Ops & (1UL << (int)op)) != 0;

    /// <summary>The same operation on other arguments.</summary>
    public Expr WithArgs(Expr[] args) => new(Op, args, Value, Name) { Kind = Kind, Position = Position };

    public bool Equals(Expr? other) => other is not null && _low == other._low && _high == other._high;

    public override bool Equals(object? obj) => Equals(obj as Expr);

    public override int GetHashCode() => (int)_low;

    public override string ToString() => ExprPrinter.Plain.Print(this);

    // Two Feistel rounds over the SplitMix64 finaliser (Steele, Lea and Flood, 2014): a bijection of the 128 bits.
    private static void Absorb(ref ulong low, ref ulong high, ulong first, ulong second)
    {
        low ^= first;
        high = (high ^ second) + Scramble(low);
        low += Scramble(high);
    }

    private static ulong Scramble(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
