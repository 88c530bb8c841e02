using Kermack.Algebra;

namespace Kermack.Analysis;

/// <summary>Substitution in which zeros take their terms with them, and arithmetic in which what cancels is exactly zero.</summary>
internal static class Folding
{
    /// <summary>The share of its terms below which a sum is taken for rounding error.</summary>
    public const double Cancelled = 1e-13;

    /// <summary>The node on its rewritten arguments. Names are taken to be positive, so that <c>0^q</c> is zero.</summary>
    public static Expr Rebuilt(Expr node, ExprFold<Expr> rewrite)
    {
        Expr mapped = node.Op == Op.Initial ? node : node.MapArgs(rewrite);
        if (mapped == node)
        {
            return node;
        }

        Expr[] args = mapped.Args;
        if (
            Array.TrueForAll(args, arg => arg.Literal is not null)
            && mapped.Evaluate(_ => double.NaN) is var value
            && double.IsInteger(value)
        )
        {
            return Expr.Number(value);
        }

        return node.Op switch
        {
            Op.Sum or Op.GroupSum when Array.Exists(args, arg => arg.IsZero) => Expr.Sum(args),
            Op.Product => Expr.Product(args),
            Op.Negate => -args[0],
            Op.Power when args[1].IsZero || args[0].IsOne => Expr.One,
            Op.Divide or Op.Share or Op.Power when args[0].IsZero => Expr.Zero,
            Op.Min when Array.Exists(args, arg => arg.IsZero) => Expr.Zero,
            Op.If => args[0].Literal is { } holds ? args[holds != 0 ? 1 : 2] : Expr.If(args[0], args[1], args[2]),
            _ => mapped,
        };
    }

    public static Expr With(this Expr root, Func<Expr, Expr?> replacement) =>
        new ExprFold<Expr>((node, rewrite) => replacement(node) ?? Rebuilt(node, rewrite))[root];

    public static Expr With(this Expr root, IReadOnlyDictionary<string, Expr> values) =>
        root.With(node => node.Op == Op.Symbol ? values.GetValueOrDefault(node.Name) : null);

    public static double Snapped(double sum, double gross) => Math.Abs(sum) <= Cancelled * gross && double.IsFinite(gross) ? 0 : sum;

    /// <summary>An interpreter in which 0.1*3 - 0.3 is zero, as a test of stability at a threshold needs.</summary>
    public static ExprFold<double> Evaluator(Func<Expr, double> leaf) =>
        new(
            (node, value) =>
            {
                switch (node.Op)
                {
                    case Op.Number:
                        return node.Value;
                    case Op.Symbol or Op.Time or Op.Initial or Op.Call:
                        return leaf(node);
                    case Op.If:
                        return value[node.Args[value[node.Args[0]] != 0 ? 1 : 2]];
                    case Op.Sum or Op.GroupSum or Op.Product:
                        (double result, double gross) = (node.Op == Op.Product ? 1 : 0, 0);
                        foreach (Expr arg in node.Args)
                        {
                            (result, gross) = (Arithmetic.Binary(node.Op, result, value[arg]), gross + Math.Abs(value[arg]));
                        }

                        return node.Op == Op.Product ? result : Snapped(result, gross);
                    default:
                        return node.Args.Length == 1
                            ? Arithmetic.Unary(node.Op, value[node.Args[0]])
                            : Arithmetic.Binary(node.Op, value[node.Args[0]], value[node.Args[1]]);
                }
            }
        );
}
