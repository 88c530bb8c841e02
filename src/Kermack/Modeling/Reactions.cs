using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>Makes flows of reactions, which are known only by their net effect on each compartment.</summary>
internal static class Reactions
{
    /// <summary>Gives each reaction its main ends. Of several products, one that some rate reads comes before one that only counts.</summary>
    public static List<Flow> WithEnds(List<Flow> flows)
    {
        if (flows.TrueForAll(flow => flow.Stoichiometry is null))
        {
            return flows;
        }

        HashSet<string> read = [.. flows.SelectMany(flow => flow.Rate.Symbols().Concat(Ends(flow, losing: true)))];
        return flows.ConvertAll(flow =>
        {
            string[] losers = [.. Ends(flow, losing: true)],
                gainers = [.. Ends(flow, losing: false).OrderBy(name => !read.Contains(name))];
            bool isMove =
                losers.Length <= 1 && flow.Changes.All(change => change.Amount.Literal is 1 or -1) && !gainers.Skip(1).Any(read.Contains);
            flow = flow with { From = losers.FirstOrDefault(), To = gainers.FirstOrDefault() };
            return isMove ? flow with { Stoichiometry = null, Tallies = [.. gainers.Skip(1)] } : flow;
        });
    }

    /// <summary>The sum of what a reaction takes and gives, with the plain numbers added up so that a catalyst cancels.</summary>
    public static Expr Net(IReadOnlyList<Expr> amounts) =>
        Expr.Sum([.. amounts.Where(amount => amount.Literal is null), Expr.Number(amounts.Sum(amount => amount.Literal ?? 0))]);

    private static IEnumerable<string> Ends(Flow flow, bool losing) =>
        flow.Changes.Where(change => (change.Amount.Op == Op.Negate) == losing).Select(change => change.Compartment);
}
