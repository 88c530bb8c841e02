namespace Kermack.Algebra;

/// <summary>Exact derivatives. Jumps (conditions, <c>floor</c>, <c>sign</c>) count as flat, and a kink takes its active side.</summary>
internal static class Derivative
{
    private static readonly Expr Two = Expr.Number(2);

    /// <summary>The partial derivative by a symbol or by <see cref="Expr.Time"/>.</summary>
    public static Expr Differentiate(this Expr root, Expr variable) => Along((leaf, _) => leaf == variable ? Expr.One : Expr.Zero)[root];

    /// <summary>The derivative along a direction, given the derivative of each symbol and of time.</summary>
    public static ExprFold<Expr> Along(Func<Expr, ExprFold<Expr>, Expr> leaf) =>
        new((node, slope) => node.Op is Op.Symbol or Op.Time or Op.Call ? leaf(node, slope) : Chain(node, i => slope[node.Args[i]]));

    /// <summary>The chain rule at one node, given the derivative of each of its arguments.</summary>
    public static Expr Chain(Expr node, Func<int, Expr> slopeOfArgument)
    {
        Expr[] args = node.Args;
        switch (node.Op)
        {
            case Op.Number or Op.Initial or Op.Sign or Op.Floor or Op.Ceiling or Op.Round or Op.Factorial or (>= Op.Less and <= Op.Not):
                return Expr.Zero;
            case Op.Sum or Op.GroupSum:
                return Expr.Sum(args.Select((_, i) => slopeOfArgument(i)));
            case Op.Product:
                return ProductRule(args, 0, args.Length, slopeOfArgument);
            case Op.If:
                return Expr.If(args[0], slopeOfArgument(1), slopeOfArgument(2));
        }

        Expr x = args[0],
            dx = slopeOfArgument(0);
        if (args.Length == 1)
        {
            return dx.IsZero ? dx : OfFunction(node, x, dx);
        }

        Expr y = args[1],
            dy = slopeOfArgument(1);
        return node.Op switch
        {
            _ when dx.IsZero && dy.IsZero => Expr.Zero,
            Op.Divide => (dx - (node * dy)) / y,
            Op.Share => Expr.If(Expr.Apply(Op.Equal, y, Expr.Zero), Expr.Zero, (dx - (node * dy)) / y),
            Op.Power => (y * Expr.Power(x, y.Literal is { } n && double.IsInteger(n) ? Expr.Number(n - 1) : y - Expr.One) * dx)
                + (node * Expr.Apply(Op.Log, x) * dy),
            Op.Min => Expr.If(Expr.Apply(Op.LessOrEqual, x, y), dx, dy),
            Op.Max => Expr.If(Expr.Apply(Op.LessOrEqual, y, x), dx, dy),
            Op.Mod => dx - (Expr.Apply(Op.Floor, x / y) * dy),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "No rule for this operation."),
        };
    }

    // A long product is halved, which keeps its derivative from growing with the square of its length.
    private static Expr ProductRule(Expr[] factors, int from, int to, Func<int, Expr> slope)
    {
        if (to - from <= 8)
        {
            return Expr.Sum(
                Enumerable.Range(from, to - from).Select(i => Expr.Product([.. factors[from..i], slope(i), .. factors[(i + 1)..to]]))
            );
        }

        int middle = (from + to) / 2;
        return (ProductRule(factors, from, middle, slope) * Expr.Product(factors[middle..to]))
            + (Expr.Product(factors[from..middle]) * ProductRule(factors, middle, to, slope));
    }

    private static Expr OfFunction(Expr node, Expr x, Expr dx) =>
        node.Op switch
        {
            Op.Negate => -dx,
            Op.Exp => node * dx,
            Op.Log => dx / x,
            Op.Log10 => dx / (x * Expr.Apply(Op.Log, Expr.Number(10))),
            Op.Log2 => dx / (x * Expr.Apply(Op.Log, Two)),
            Op.Sqrt => dx / (Two * node),
            Op.Sin => Expr.Apply(Op.Cos, x) * dx,
            Op.Cos => -Expr.Apply(Op.Sin, x) * dx,
            Op.Tan => (Expr.One + Expr.Power(node, Two)) * dx,
            Op.Asin => dx / Expr.Apply(Op.Sqrt, Expr.One - Expr.Power(x, Two)),
            Op.Acos => -dx / Expr.Apply(Op.Sqrt, Expr.One - Expr.Power(x, Two)),
            Op.Atan => dx / (Expr.One + Expr.Power(x, Two)),
            Op.Sinh => Expr.Apply(Op.Cosh, x) * dx,
            Op.Cosh => Expr.Apply(Op.Sinh, x) * dx,
            Op.Tanh => (Expr.One - Expr.Power(node, Two)) * dx,
            Op.Abs => Expr.Apply(Op.Sign, x) * dx,
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "No rule for this operation."),
        };
}
