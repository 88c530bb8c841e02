using CsCheck;
using Kermack.Algebra;

namespace Kermack.Tests.Support;

/// <summary>Expressions in x, y, a, beta_1 and t, for property tests.</summary>
internal static class RandomExpressions
{
    public const string Values = "x(0) = 0.7, y(0) = 1.3, a = 0.4, beta_1 = 2.1";

    private static readonly Gen<Expr> Leaves = Gen.OneOf(
        Gen.OneOf(Expr.Symbol("x"), Expr.Symbol("y"), Expr.Symbol("a"), Expr.Symbol("beta_1"), Expr.Time),
        Gen.OneOf(Expr.Symbol("x"), Expr.Symbol("y")),
        Gen.OneOf<double>(2, 3, 0.25, 1.5e-7, -1.5).Select(Expr.Number)
    );

    /// <param name="depth">How deep they nest.</param>
    /// <param name="withJumps">Whether they may have conditions, kinks and steps.</param>
    public static Gen<Expr> Of(int depth, bool withJumps)
    {
        if (depth == 0)
        {
            return Leaves;
        }

        Gen<Expr> inner = Of(depth - 1, withJumps);
        Op[] unary = [Op.Negate, .. Enum.GetValues<Op>().Where(op => op >= Op.Exp && op <= (withJumps ? Op.Round : Op.Tanh))];
        Op[] binary = withJumps ? [Op.Divide, Op.Power, Op.Min, Op.Max, Op.Mod] : [Op.Divide, Op.Power];
        Gen<Expr> comparison = Gen.Select(Gen.OneOf(Op.Less, Op.LessOrEqual, Op.Equal), inner, inner, (op, left, right) =>
            Expr.Apply(op, left, right)
        );
        Gen<Expr> condition = Gen.OneOf(
            comparison,
            comparison.Select(one => Expr.Apply(Op.Not, one)),
            Gen.Select(Gen.OneOf(Op.And, Op.Or), comparison, comparison, (op, left, right) => Expr.Apply(op, left, right))
        );
        return Gen.Frequency(
            (1, Leaves),
            (4, Gen.Select(Gen.OneOf(Op.Sum, Op.Product), inner.Array[2, 3], Expr.Apply)),
            (2, Gen.Select(Gen.OneOf(unary), inner, (op, arg) => Expr.Apply(op, arg))),
            (2, Gen.Select(Gen.OneOf(binary), inner, inner, (op, left, right) => Expr.Apply(op, left, right))),
            (
                1,
                withJumps
                    ? Gen.Select(condition, inner, inner, (test, then, otherwise) => Expr.Apply(Op.If, test, then, otherwise))
                    : Leaves
            )
        );
    }

    public static double At(Expr expr, double x = 0.7, double y = 1.3, double time = 0) =>
        expr.Evaluate(leaf =>
            leaf.Name switch
            {
                "x" => x,
                "y" => y,
                "a" => 0.4,
                "beta_1" => 2.1,
                _ => time,
            }
        );
}
