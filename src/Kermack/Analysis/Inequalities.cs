using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Analysis;

/// <summary>Shortens lists of conditions, without changing where they all hold.</summary>
internal static class Inequalities
{
    private static readonly Expr Margin = Expr.SymbolOf(SymbolKind.Auxiliary, label: "margin");

    /// <summary>What is positive where a condition that depends on the values holds.</summary>
    public static Expr Gap(this Sign sign) => sign.Greater! - sign.Lesser!;

    /// <summary>Whether the claim can be seen to follow from one of the known conditions.</summary>
    public static bool Follows(this Symbolic algebra, Sign claim, Sign[] known) =>
        Array.Exists(known, each => algebra.Given(claim, each).Kind == SignKind.Positive);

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

    // Where a name is known to exceed something, it is that thing and a positive margin. This may make another sign evident.
    private static Sign? WithMargin(this Symbolic algebra, Sign sign, Sign known) =>
        known is { Greater: { Op: Op.Symbol } name, Lesser: { IsZero: false } less }
        && !less.Symbols().Contains(name.Name)
        && algebra.SignOf(Gap(sign).Replace(node => node == name ? less + Margin : null))
            is { Kind: SignKind.Positive or SignKind.Negative } evident
            ? evident
            : null;

    private static Sign Given(this Symbolic algebra, Sign sign, Sign known)
    {
        if (sign.Kind != SignKind.Depends || known.Kind != SignKind.Depends)
        {
            return sign;
        }

        bool Exceeds(Sign claim) => algebra.SignOf(Gap(claim) - Gap(known))?.Kind is SignKind.Positive or SignKind.Zero;

        // Multiplying by what is positive keeps the sign, and a shared factor drops out as a square.
        return Exceeds(sign) ? new Sign(SignKind.Positive)
            : Exceeds(sign.Reversed()) ? new Sign(SignKind.Negative)
            : algebra.WithMargin(sign, known) is { } evident ? evident
            : algebra.SignOf(Gap(sign) * Gap(known)) is { } product && (product.Kind != SignKind.Depends || !product.Lesser!.IsZero)
                ? product
            : sign;
    }
}
