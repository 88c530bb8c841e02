using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Analysis;

/// <summary>R0 > 1 as an inequality among the parameters.</summary>
/// <param name="Above">The inequality. It means R0 > 1 only where the assumptions hold.</param>
/// <param name="Assumed">What the formula of R0 takes for granted, such as that germs in water die faster than they breed.</param>
internal sealed record ThresholdCondition(Sign Above, Sign[] Assumed)
{
    /// <summary>What is positive just where the assumptions hold and R0 is below 1.</summary>
    public IEnumerable<Expr> Below => Assumed.Prepend(Above.Reversed()).Select(Inequalities.Gap);

    /// <summary>Null where the formula gives no inequality, or the assumptions cannot be met.</summary>
    /// <param name="algebra">Does the algebra.</param>
    /// <param name="number">The formula of R0.</param>
    /// <param name="assumptions">What must be positive for that formula to mean anything.</param>
    /// <param name="divisors">What else is positive wherever R0 is finite.</param>
    public static ThresholdCondition? Of(Symbolic algebra, Expr? number, Expr[] assumptions, params Expr[] divisors)
    {
        number = number?.Op == Op.Sqrt ? number.Args[0] : number;
        if (number is null || number.Uses(Op.Max) || number.Uses(Op.Sqrt))
        {
            return null;
        }

        Sign?[] signs = [.. assumptions.Select(algebra.SignOf).Where(sign => sign?.Kind != SignKind.Positive).Distinct()];
        if (algebra.SignOf(number - Expr.One) is not { Kind: SignKind.Depends } above || !signs.All(sign => sign?.Kind == SignKind.Depends))
        {
            return null;
        }

        // A factor that is assumed positive does not decide the sign.
        Sign[] assumed = signs!;
        Sign? Without(Sign sign, Sign factor) =>
            algebra.Attempt([sign.Gap(), factor.Gap()], ring =>
                ring.Read(sign.Gap()) / ring.Read(factor.Gap()) is { Bottom.IsConstant: true } rest ? Signs.Of(rest) : null
            );
        return new ThresholdCondition(
            assumed
                .Union(divisors.Select(algebra.SignOf).OfType<Sign>().Where(sign => sign.Kind == SignKind.Depends))
                .Aggregate(above, (sign, factor) => Without(sign, factor) is { Kind: SignKind.Depends } rest ? rest : sign),
            assumed
        );
    }

    /// <summary>1 where a condition says that R0 is above 1, -1 where it says below, and else 0.</summary>
    /// <param name="algebra">Does the algebra.</param>
    /// <param name="condition">The condition.</param>
    /// <param name="beside">All that is stated with it. It says nothing of R0 unless these bring the assumptions with them.</param>
    public int SideOf(Symbolic algebra, Sign condition, Sign[] beside) =>
        (condition != Above && condition != Above.Reversed()) || !Array.TrueForAll(Assumed, sign => algebra.Follows(sign, beside)) ? 0
        : condition == Above ? 1
        : -1;
}
