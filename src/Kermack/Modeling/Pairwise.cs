namespace Kermack.Modeling;

/// <summary>Finds the cases of a pairwise model, whose infected are pairs of people.</summary>
internal static class Pairwise
{
    /// <summary>
    /// Where S loses to I at a rate that needs neither, such as τ[SI], the infected that drive it hold both. A total that loses its
    /// dead to a count has the same equations, so the names must agree. Any other model has no such cases.
    /// </summary>
    public static Flow[] Cases(FlowGraph graph, HashSet<int> infected, Link[] infections)
    {
        string Stem(int at) => graph.Model.Parts.Compartments[at].Stem;
        Link[] losses = Array.FindAll(graph.Links, link =>
            link is { From: >= 0, Drivers: not [] }
            && !infected.Contains(link.From)
            && Stem(link.From)[0] is 'S' or 's'
            && Array.TrueForAll(link.Drivers, infected.Contains)
        );
        if (losses.Length == 0)
        {
            return [];
        }

        HashSet<int> infectious = [.. infections.SelectMany(link => link.Drivers.Append(link.To))];
        return
        [
            .. graph
                .Links.Where(gain =>
                    gain.To >= 0
                    && !infectious.Contains(gain.To)
                    && InfectionCandidates.IsInfectedName(Stem(gain.To))
                    && Array.Exists(losses, loss => graph.AreEqual(gain, loss))
                )
                .Select(gain => gain.Flow),
        ];
    }
}
