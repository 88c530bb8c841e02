using Kermack.Algebra;

namespace Kermack.Formats;

/// <summary>
/// The operations of other formats in terms of ours. Those formats mix conditions and numbers freely, so everything here
/// is a number, and <see cref="Condition"/> takes a condition back out of one.
/// </summary>
internal static class Maths
{
    public static readonly Expr Infinity = Expr.Apply(Op.Divide, Expr.One, Expr.Zero);
    public static readonly Expr NotANumber = Expr.Apply(Op.Divide, Expr.Zero, Expr.Zero);

    private static readonly Expr Two = Expr.Number(2);

    public static Expr Number(double value) =>
        double.IsFinite(value) ? Expr.Number(value)
        : double.IsNaN(value) ? NotANumber
        : value > 0 ? Infinity
        : -Infinity;

    /// <summary>1 where the condition holds, else 0.</summary>
    public static Expr Truth(Expr condition) => Expr.Apply(Op.If, condition, Expr.One, Expr.Zero);

    public static Expr Condition(Expr number) =>
        number is { Op: Op.If, Args: [var condition, { IsOne: true }, { IsZero: true }] }
            ? condition
            : Expr.Apply(Op.Not, Expr.Apply(Op.Equal, number, Expr.Zero));

    public static Expr Not(Expr number) =>
        Truth(Condition(number) is { Op: Op.Not } twice ? twice.Args[0] : Expr.Apply(Op.Not, Condition(number)));

    /// <summary>Numbers joined by <see cref="Op.And"/> or <see cref="Op.Or"/>.</summary>
    public static Expr Logic(Op op, IReadOnlyList<Expr> numbers) =>
        numbers.Count == 0
            ? op == Op.And
                ? Expr.One
                : Expr.Zero
            : Truth(numbers.Select(Condition).Aggregate((left, right) => Expr.Apply(op, left, right)));

    /// <summary>A comparison by its sign in the model language.</summary>
    public static Expr Compare(string sign, Expr left, Expr right) =>
        sign switch
        {
            "<" => Truth(Expr.Apply(Op.Less, left, right)),
            "<=" => Truth(Expr.Apply(Op.LessOrEqual, left, right)),
            ">" => Compare("<", right, left),
            ">=" => Compare("<=", right, left),
            "!=" => Not(Compare("==", left, right)),
            _ => Truth(Expr.Apply(Op.Equal, left, right)),
        };

    public static Expr If(Expr number, Expr then, Expr otherwise) => Expr.Apply(Op.If, Condition(number), then, otherwise);

    public static Expr Sum(IEnumerable<Expr> terms) => Expr.Sum(Flat(Op.Sum, terms));

    /// <summary>A product that keeps a factor of zero, since zero times infinity is no zero.</summary>
    public static Expr Product(IEnumerable<Expr> factors)
    {
        Expr[] flat = [.. Flat(Op.Product, factors)];
        return flat.Length > 1 && Array.Exists(flat, factor => factor.IsZero) ? Expr.Apply(Op.Product, flat) : Expr.Product(flat);
    }

    public static Expr Quotient(Expr above, Expr below) => above.IsZero ? Expr.Apply(Op.Divide, above, below) : above / below;

    /// <summary>Rounded toward zero.</summary>
    public static Expr Truncated(Expr x) => If(Compare("<", x, Expr.Zero), Expr.Apply(Op.Ceiling, x), Expr.Apply(Op.Floor, x));

    /// <summary>The remainder with the sign of the dividend.</summary>
    public static Expr Remainder(Expr x, Expr y) => x - (y * Truncated(Quotient(x, y)));

    /// <summary>The functions of one argument that we lack, by their names in MathML; null for any other name.</summary>
    public static Expr? Derived(string name, Expr x) =>
        name switch
        {
            "sec" => Expr.One / Expr.Apply(Op.Cos, x),
            "csc" => Expr.One / Expr.Apply(Op.Sin, x),
            "cot" => Expr.One / Expr.Apply(Op.Tan, x),
            "sech" => Expr.One / Expr.Apply(Op.Cosh, x),
            "csch" => Expr.One / Expr.Apply(Op.Sinh, x),
            "coth" => Expr.One / Expr.Apply(Op.Tanh, x),
            "arcsec" => Expr.Apply(Op.Acos, Expr.One / x),
            "arccsc" => Expr.Apply(Op.Asin, Expr.One / x),
            "arccot" => Expr.Apply(Op.Atan, Expr.One / x),
            "arcsinh" => If(Compare("<", x, Expr.Zero), -Area(-x, Expr.One), Area(x, Expr.One)),
            "arccosh" => Area(x, -Expr.One),
            "arctanh" => Expr.Apply(Op.Log, Quotient(Expr.One + x, Expr.One - x)) / Two,
            "arcsech" => Derived("arccosh", Expr.One / x),
            "arccsch" => Derived("arcsinh", Expr.One / x),
            "arccoth" => Derived("arctanh", Expr.One / x),
            _ => null,
        };

    private static Expr Area(Expr x, Expr shift) => Expr.Apply(Op.Log, x + Expr.Apply(Op.Sqrt, Expr.Power(x, Two) + shift));

    // Only short ones are merged, or nesting would take quadratic time and sharing exponential room.
    private static IEnumerable<Expr> Flat(Op op, IEnumerable<Expr> args) =>
        args.SelectMany(arg => arg.Op == op && arg.Args.Length < 32 ? arg.Args : [arg]);
}
