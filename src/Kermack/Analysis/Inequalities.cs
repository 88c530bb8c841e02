using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Analysis;

/// <summary>Shortens lists of conditions, without changing where they all hold.</summary>
internal static class Inequalities
{
    public static Sign Reversed(this Sign sign) => sign with { Greater = sign.Lesser, Lesser = sign.Greater };

    /// <summary>Drops each condition that follows from another, and takes out of a product the factors whose sign is known.</summary>
    /// <param name="algebra">Does the algebra.</param>
    /// <param name="conditions">Those to shorten. One that contradicts another becomes <see cref="SignKind.Negative"/>.</param>
    /// <param name="given">What is known to hold besides.</param>
    /// <param name="threshold">R0 > 1. A condition that says the same, or the reverse, is written in its words.</param>
    public static Sign[] Shorten(this Symbolic algebra, IEnumerable<Sign> conditions, Sign[] given, Sign? threshold)
    {
        List<Sign> kept = [.. conditions];
        for (int at = kept.Count - 1; at >= 0; at--)
        {
            foreach (Sign known in given.Concat(kept.Where((_, other) => other != at)).ToArray())
            {
                kept[at] = algebra.Given(kept[at], known);
            }
        }

        Sign Worded(Sign sign) =>
            sign.Kind != SignKind.Depends || threshold is null
                ? sign
                : algebra.SignOf(Gap(sign) * Gap(threshold))?.Kind switch
                {
                    SignKind.Positive => threshold,
                    SignKind.Negative => threshold.Reversed(),
                    _ => sign,
                };
        return [.. kept.Where(sign => sign.Kind != SignKind.Positive).Select(Worded).Distinct()];
    }

    private static Expr Gap(Sign sign) => sign.Greater! - sign.Lesser!;

    private static Sign Given(this Symbolic algebra, Sign sign, Sign known)
    {
        if (sign.Kind != SignKind.Depends || known.Kind != SignKind.Depends)
        {
            return sign;
        }

        bool Follows(Sign claim) => algebra.SignOf(Gap(claim) - Gap(known))?.Kind is SignKind.Positive or SignKind.Zero;

        // Multiplying by what is positive keeps the sign, and a shared factor drops out as a square.
        return Follows(sign) ? new Sign(SignKind.Positive)
            : Follows(sign.Reversed()) ? new Sign(SignKind.Negative)
            : algebra.SignOf(Gap(sign) * Gap(known)) is { } product && (product.Kind != SignKind.Depends || !product.Lesser!.IsZero)
                ? product
            : sign;
    }
}
