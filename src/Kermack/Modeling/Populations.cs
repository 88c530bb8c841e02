namespace Kermack.Modeling;

/// <summary>The sets of compartments between which individuals move, such as people and mosquitoes.</summary>
internal static class Populations
{
    /// <summary>For each compartment, a number that it shares with the others of its population alone.</summary>
    public static int[] Of(Model model)
    {
        var sets = new DisjointSets(model.Layout.Compartments.Length);
        foreach (Flow flow in model.Flows.Where(flow => flow.From is not null && flow.To is not null))
        {
            sets.Join(model.Layout[flow.From!].Index, model.Layout[flow.To!].Index);
        }

        return [.. model.Layout.Compartments.Select((_, at) => sets.Leader(at))];
    }

    /// <summary>The names of each population's compartments.</summary>
    public static IEnumerable<string[]> Members(Model model) =>
        model.Compartments.Zip(Of(model)).GroupBy(each => each.Second, each => each.First).Select(members => members.ToArray());
}
