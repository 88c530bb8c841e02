namespace Kermack.Tests.Analysis.Reading;

/// <summary>Multiplies products out, and cancels what is spelled alike.</summary>
internal static class Expansion
{
    public static Formula Of(Formula formula, bool opensRemainders) =>
        Sum.Of(
            Terms(formula, opensRemainders)
                .Select(Product.Split)
                .Select(term => (term.Coefficient, Factors: Cancelled(term.Factors)))
                .GroupBy(term => string.Join(' ', term.Factors.Select(Key).Order(StringComparer.Ordinal)))
                .Select(alike => Product.Of([alike.Sum(term => term.Coefficient), .. alike.First().Factors]))
        );

    private static IEnumerable<Formula> Terms(Formula formula, bool opensRemainders) =>
        formula switch
        {
            Sum sum => sum.Terms.SelectMany(term => Terms(term, opensRemainders)),
            Product product => product
                .Factors.Select(factor => Terms(factor, opensRemainders))
                .Aggregate((left, right) => left.SelectMany(_ => right, (one, other) => one * other)),
            Inverse inverse => [Inverse.Of(Of(inverse.Divisor, opensRemainders))],
            Remainder remainder when opensRemainders => Terms(remainder.Inside, opensRemainders),
            _ => [formula],
        };

    private static List<Formula> Cancelled(Formula[] factors)
    {
        List<Formula> kept = [];
        foreach (Formula factor in factors)
        {
            string opposite = Key(Inverse.Of(factor));
            if (kept.FindIndex(other => Key(other) == opposite) is >= 0 and var at)
            {
                kept.RemoveAt(at);
            }
            else
            {
                kept.Add(factor);
            }
        }

        return kept;
    }

    private static string Key(Formula factor) => Spelling.InOrder.Of(factor);
}
