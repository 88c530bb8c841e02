using System.Text.RegularExpressions;

namespace Kermack.Modeling;

/// <summary>A siphon that grows at the cost of a pool outside it.</summary>
/// <param name="Siphon">Its compartments.</param>
/// <param name="Cost">How the flow that it was found from is paid for.</param>
/// <param name="Pools">The compartments that it draws on.</param>
/// <param name="IsNamed">Whether a member has a name that the field gives to the infected.</param>
/// <param name="HasCourse">Whether its members pass through stages, or on to another compartment, and do not only die.</param>
internal sealed record Candidate(Siphon Siphon, Cost Cost, HashSet<int> Pools, bool IsNamed, bool HasCourse)
{
    public HashSet<int> Members => Siphon.Members;

    public bool FeedsOn(Candidate other) => other != this && Pools.Overlaps(other.Members);
}

/// <summary>Finds every set of compartments that could be the infected.</summary>
internal sealed partial class InfectionCandidates(FlowGraph graph, Pools pools)
{
    private readonly IReadOnlyList<Compartment> _compartments = graph.Model.Parts.Compartments;

    /// <summary>Without the sets that are only a late stage of another, or its hosts.</summary>
    public List<Candidate> All()
    {
        List<Candidate> found = [];
        var holding = new List<Candidate>?[_compartments.Count];
        HashSet<(string, string)> triedWithin = [];
        foreach (Link seed in Seeds())
        {
            int[] holders = pools.Of(seed).Holders;
            List<Candidate> around = holding[seed.To] ?? [];
            bool isKnown = around.Exists(known => !known.Members.Overlaps(holders) && known.Siphon.Empty[seed.Flow.Rate] != Stops.Not);

            // The groups of a model are built alike, so a contact within a candidate is tried for one of them.
            bool isRepeat =
                around.Count > 0 && seed.From >= 0 && !triedWithin.Add((_compartments[seed.From].Stem, _compartments[seed.To].Stem));
            if (!isKnown && !isRepeat && From(seed) is { } candidate)
            {
                found.Add(candidate);
                foreach (int at in candidate.Members)
                {
                    (holding[at] ??= []).Add(candidate);
                }
            }
        }

        IEnumerable<Candidate> Under(Candidate one) => one.Pools.SelectMany(at => holding[at] ?? []).Distinct();
        found.RemoveAll(one => Under(one).Any(other => IsLateStage(one, other)));
        HashSet<Candidate> hosts = [.. found.SelectMany(one => Under(one).Where(other => IsHost(other, one)))];
        return found.TrueForAll(hosts.Contains) ? found : found.FindAll(one => !hosts.Contains(one));
    }

    /// <summary>The smallest siphon around some compartments, with the susceptible of the whole model kept out of it.</summary>
    public Siphon Around(int[] first, IEnumerable<int> holders)
    {
        HashSet<int> barred = [.. holders];
        HashSet<string> stems = [.. barred.Select(at => _compartments[at].Stem).Except(first.Select(at => _compartments[at].Stem))];

        // Imported cases make the susceptible fill the infected, just as relapse makes the recovered. But they are filled from outside.
        bool IsSusceptible(int at) =>
            graph.OutOf[at].Any(link => link.IsContact && pools.Of(link).Cost == Cost.Transfer)
            && !graph.Into[at].Any(link => link.IsContact)
            && graph.Into[at].Any(link => link.From < 0 || barred.Contains(link.From));
        return new Siphon(graph, first, at => barred.Contains(at) || stems.Contains(_compartments[at].Stem) || IsSusceptible(at));
    }

    /// <summary>Whether the field gives a name to the infected.</summary>
    public static bool IsInfectedName(string stem) => InfectedName().IsMatch(stem);

    [GeneratedRegex(@"^(?:[IiEeJ](?:[_\d].*|[a-zHVMFAS]\d?)?|(?i:inf(?!ant|lo|orm)|expos|latent|sick|diseased).*)$")]
    private static partial Regex InfectedName();

    // What is filled by the candidate that it draws on does not start by itself: the I of E -> I by reinfection, or a rumour's stiflers.
    // It may be filled at second hand, by shedding or through vectors.
    // A resistant strain is filled by the one that it superinfects, but it has stages and hosts of its own.
    private static bool IsLateStage(Candidate one, Candidate other) =>
        other.Cost <= one.Cost
        && (one.Members.Overlaps(other.Members) || one.Pools.IsSubsetOf(other.Members))
        && one.Siphon.Imports.Any(link => other.Siphon.Empty[link.Flow.Rate] == Stops.Wholly)
        && !other.Siphon.Imports.Any(link => one.Members.Contains(link.From) || one.Siphon.Empty[link.Flow.Rate] == Stops.Wholly);

    // Hosts hold the infection, or grow as a population does and not by contact.
    private static bool IsHost(Candidate host, Candidate guest) =>
        host.Members.Overlaps(guest.Members)
            ? !host.FeedsOn(guest) && guest.Siphon.Imports.All(link => !host.Members.Contains(link.From) || host.Cost > guest.Cost)
            : host.Cost > Cost.Transfer && host.Cost >= guest.Cost && (guest.IsNamed || !host.IsNamed);

    // The surest come first, and among them those that draw on a compartment which no contact fills.
    private IEnumerable<Link> Seeds() =>
        graph
            .Links.Where(link =>
                link.To >= 0 && (pools.Of(link).Cost != Cost.None || (!link.Drivers.Contains(link.From) && IsPlainlyInfected(link.To)))
            )
            .OrderBy(link => pools.Of(link).Cost)
            .ThenBy(link => link.From >= 0 && graph.Into[link.From].Any(other => other.IsContact));

    private bool IsPlainlyInfected(int at) => _compartments[at].Stem[0] is 'I' or 'i' && InfectedName().IsMatch(_compartments[at].Stem);

    private Candidate? From(Link seed)
    {
        Pool pool = pools.Of(seed);
        Siphon siphon = Around([seed.To], seed.From >= 0 ? [seed.From] : pool.Holders);
        HashSet<int> members = siphon.Members;
        if (siphon.Empty[seed.Flow.Rate] == Stops.Not || !CanGrow(siphon) || HoldsWholePopulation(siphon))
        {
            return null;
        }

        bool isNamed = members.Any(at => InfectedName().IsMatch(_compartments[at].Stem));
        bool hasCourse = members.Count > 1 || graph.OutOf[seed.To].Any(link => link.To >= 0 && !link.IsContact);
        bool isCredible = pool.Cost switch
        {
            // Without a way out, x' = rx(1 - x) is any growth to a limit.
            Cost.Remainder => isNamed || members.Any(pools.HasWayOut),
            Cost.Yield => isNamed || hasCourse || !pools.LooksLikeFeeding(seed),
            Cost.None => siphon.Imports.Length == 0,
            _ => true,
        };

        // What is fed from outside and needs two of its kind to multiply has no threshold.
        bool hasThreshold = siphon.Imports.Length == 0 || pools.OrderOf(seed, siphon.Empty) < 2;
        HashSet<int> drawn = [.. siphon.Inflows.SelectMany(link => pools.Of(link).Holders).Where(at => !members.Contains(at))];
        return isCredible && hasThreshold ? new Candidate(siphon, pool.Cost, drawn, isNamed, hasCourse) : null;
    }

    // Members that nobody can join from outside, such as all the vectors together, cannot grow from a few.
    private bool HoldsWholePopulation(Siphon siphon)
    {
        HashSet<int> joined = [.. siphon.Inflows.Select(link => link.To)];
        for (Stack<int> pending = new(joined); pending.TryPop(out int at);)
        {
            foreach (Link link in graph.OutOf[at])
            {
                if (siphon.Members.Contains(link.To) && joined.Add(link.To))
                {
                    pending.Push(link.To);
                }
            }
        }

        return joined.Count < siphon.Members.Count;
    }

    // An enzyme is bound and freed: each gain to the set comes with an equal loss from it.
    private bool CanGrow(Siphon siphon)
    {
        bool Undoes(Link loss, Link gain) => !siphon.Members.Contains(loss.To) && graph.AreEqual(gain, loss);
        return siphon.Inflows.Any(gain =>
            !gain.Drivers.Where(siphon.Members.Contains).SelectMany(at => graph.OutOf[at]).Any(loss => Undoes(loss, gain))
        );
    }
}
