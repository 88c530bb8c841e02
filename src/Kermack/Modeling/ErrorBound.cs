using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// Running error analysis (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3): if every compartment
/// and operation is off by a small fraction e, an expression is off by at most e times its bound, to first order.
/// A product's bound is a few times its size; a difference's is the size of its terms, however much they cancel.
/// </summary>
internal static class ErrorBound
{
    /// <param name="layout">Tells compartments and formulas.</param>
    /// <param name="isAlsoInexact">Which leaves besides the compartments are inexact; by default none.</param>
    public static ExprFold<Expr> Of(ModelLayout layout, Func<Expr, bool>? isAlsoInexact = null) =>
        new(
            (node, bound) =>
            {
                if (layout.FormulaOf(node) is { } formula)
                {
                    return bound[formula];
                }

                Expr[] args = node.Args;
                if (args.Length == 0 || node.Op == Op.Initial)
                {
                    return layout.StateOf(node) >= 0 || isAlsoInexact?.Invoke(node) == true ? Size(node) : Expr.Zero;
                }

                if (node.Op is Op.Sum or Op.GroupSum or Op.Negate)
                {
                    return Expr.Sum(args.Select(arg => bound[arg]));
                }

                // At zero a root's slope is infinite, but the bound is not.
                Expr inherited = node.Op is Op.Sqrt or Op.Power
                    ? Expr.Apply(Op.Share, Size(node) * bound[args[0]], Size(args[0]))
                    : Expr.Sum(
                        args.Select(
                            (arg, i) => bound[arg].IsZero ? Expr.Zero : Size(Derivative.Chain(node, j => j == i ? bound[arg] : Expr.Zero))
                        )
                    );
                return args.All(arg => bound[arg].IsZero) ? Expr.Zero : inherited + Size(node);
            }
        );

    private static Expr Size(Expr value) => value.Op == Op.Number ? value : Expr.Apply(Op.Abs, value);
}
