using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>The part of an infection that lies in one population, so that mosquitoes are never added to people.</summary>
/// <param name="Name">The population's first susceptible stem, or its first infected one.</param>
/// <param name="Members">Its compartments, by their positions in the state.</param>
/// <param name="Infected">Those that are infected. Germs in water belong to no population.</param>
/// <param name="Susceptible">Those that are susceptible. There are none where the model has eliminated them.</param>
/// <param name="Cases">The flows by which its members catch the infection.</param>
internal sealed record Caseload(string Name, int[] Members, int[] Infected, int[] Susceptible, Flow[] Cases)
{
    public Expr Incidence => Expr.Sum(Cases.Select(flow => flow.Rate));

    /// <summary>Each population that can be infected, in the model's order, and the same with those of one kind added up.</summary>
    public static (Caseload[] Each, Caseload[] Kinds) Of(Model model)
    {
        if (model.Infection is not { Infected.Count: > 0, NewInfections.Count: > 0 } infection)
        {
            return ([], []);
        }

        var immunity = new Immunity(model);
        int At(string name) => model.Layout[name].Index;
        HashSet<int> infected = [.. infection.Infected.Select(At)],
            susceptible = [.. infection.Susceptible.Select(At)];
        Caseload Whole(string name, IEnumerable<int> members, IEnumerable<Flow> cases)
        {
            int[] all = [.. members.Order()];
            return new(name, all, Array.FindAll(all, infected.Contains), Array.FindAll(all, susceptible.Contains), [.. cases]);
        }

        ILookup<int, int> membersOf = Enumerable.Range(0, model.Compartments.Count).ToLookup(immunity.HostOf);
        Caseload[] each =
        [
            .. infection
                .Cases.GroupBy(flow => immunity.Hosts is [var only] ? only : immunity.HostOf(At(flow.To!)))
                .GroupBy(host => immunity.NamesOf(host.Key).FirstOrDefault() ?? Family.StemOf(host.First().To!))
                .Select(named => Whole(named.Key, named.SelectMany(host => membersOf[host.Key]), named.SelectMany(host => host)))
                .OrderBy(population => population.Members[0]),
        ];
        return (
            each,
            each.Length > 1 && immunity.AreOneKind
                ? [Whole(each[0].Name, each.SelectMany(population => population.Members), infection.Cases)]
                : each
        );
    }

    /// <summary>The names of some compartments. A grouped compartment is named once where all its groups are among them.</summary>
    public static string[] Names(Model model, IEnumerable<int> compartments)
    {
        HashSet<string> names = [.. compartments.Select(at => model.Layout.Compartments[at])];
        return
        [
            .. model
                .Parts.Compartments.GroupBy(compartment => compartment.Stem)
                .SelectMany(stem =>
                    stem.All(member => names.Contains(member.Name)) ? [stem.Key] : stem.Select(member => member.Name).Where(names.Contains)
                ),
        ];
    }
}
