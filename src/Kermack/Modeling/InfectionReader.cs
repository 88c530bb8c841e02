using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>Chooses the infected among the candidates, unless the model states them.</summary>
internal sealed class InfectionReader
{
    private const int MostRivals = 3;

    private readonly Model _model;
    private readonly FlowGraph _graph;
    private readonly Pools _pools;
    private readonly InfectionCandidates _candidates;

    private InfectionReader(Model model)
    {
        (_model, _graph) = (model, new FlowGraph(model));
        _pools = new Pools(_graph);
        _candidates = new InfectionCandidates(_graph, _pools);
    }

    public static Infection Of(Model model) => new InfectionReader(model).Read();

    private Infection Read()
    {
        Link[]? stated = _model.Parts.Infections?.SelectMany(Stated).Distinct().ToArray();
        if (_model.Parts.Infected is { } names)
        {
            return Describe(Completed([.. names.Select(name => _model.Layout[name].Index)]), stated);
        }

        if (stated is not null)
        {
            // A stated infection that leads to no more of them, such as of a dead-end host, is no part of the cycle.
            int[] holders = [.. stated.SelectMany(link => link.From >= 0 ? [link.From] : _pools.Of(link).Holders)];
            int[] targets = [.. stated.Select(link => link.To).Distinct()];
            return Describe(WithoutSinks(_candidates.Around(targets, holders.Except(targets)).Members), stated);
        }

        List<Candidate> all = _candidates.All();
        if (all.Count == 0)
        {
            return Describe([], stated: null);
        }

        Candidate best = Best(all);
        List<Candidate> chosen = WithStrains(best, all);
        HashSet<int> infected =
            chosen.Count > 1 && chosen.Exists(one => one.Siphon.Imports.Length > 0)
                ? Joined(chosen).Members
                : [.. chosen.SelectMany(one => one.Members)];
        Candidate[] rivals = [.. all.Where(one => one.Cost <= best.Cost && !one.Members.IsSubsetOf(infected)).Take(MostRivals)];
        return Describe(infected, stated: null) with
        {
            Rivals = Array.ConvertAll(rivals, one => Names(one.Members)),
            IsDoubtful = Array.Exists(rivals, one => one.IsNamed == best.IsNamed),
        };
    }

    // Where all else is equal, the infection is the one that invades the others, or that starts with the fewest.
    private Candidate Best(List<Candidate> all) =>
        all.GroupBy(one => (!one.IsNamed, one.Cost, !one.HasCourse)).MinBy(tied => tied.Key)!.ToList() is var tied && tied.Count > 1
            ? tied.MinBy(one => (tied.Exists(other => other.FeedsOn(one)), one.Members.Sum(at => _model.Values.State[at])))!
            : tied[0];

    // Strains and groups are infections side by side: they are named alike, or one seeds the other, or they share their hosts as equals.
    private List<Candidate> WithStrains(Candidate best, List<Candidate> all)
    {
        IEnumerable<string> Letters(Candidate one) =>
            one.Members.Select(at => _model.Parts.Compartments[at].Stem.Split('_')[0].TrimEnd("0123456789".ToCharArray()));
        Candidate[] contagious = [.. all.Where(one => one.Cost <= Cost.Remainder && !best.FeedsOn(one))];
        Siphon? together = null;
        HashSet<int> taken = [.. all.SelectMany(one => one.Members)];

        // The way from one to the other may lead through cases that infect nobody, as the bird flu of people who then bear a mutant.
        bool Seeds(Candidate one, Candidate other) =>
            other.Siphon.Imports.Length > 0
            && !other.FeedsOn(one)
            && !one.FeedsOn(other)
            && (together ??= Joined(contagious)) is var whole
            && other.Siphon.Imports.All(link => whole.Empty[link.Flow.Rate] == Stops.Wholly)
            && _graph.Reach(one.Members, at => taken.Contains(at) || !whole.Members.Contains(at)) is var reached
            && other.Siphon.Imports.Any(link => Array.Exists(link.Drivers, reached.Contains));
        bool AreKin(Candidate one, Candidate other) =>
            (one.IsNamed && other.IsNamed && (one.Cost == other.Cost || (!one.FeedsOn(other) && !other.FeedsOn(one))))
            || (Math.Max((int)one.Cost, (int)other.Cost) <= (int)Cost.Remainder && (Seeds(one, other) || Seeds(other, one)))
            || (
                one.IsNamed == other.IsNamed
                && one.Cost == other.Cost
                && (Letters(one).SequenceEqual(Letters(other)) || (SharePool(one, other) && !one.FeedsOn(other) && !other.FeedsOn(one)))
            );

        List<Candidate> chosen = [best],
            rest = all.FindAll(one => one != best);
        for (int next = 0; next < chosen.Count; next++)
        {
            List<Candidate> kin = rest.FindAll(other => AreKin(chosen[next], other));
            chosen.AddRange(kin);
            rest = [.. rest.Except(kin)];
        }

        return chosen;
    }

    private Siphon Joined(IReadOnlyCollection<Candidate> some)
    {
        int[] members = [.. some.SelectMany(one => one.Members).Distinct()];
        return _candidates.Around(members, some.SelectMany(one => one.Pools).Except(members));
    }

    // Two that fill one remainder each take from the other's room.
    private bool SharePool(Candidate one, Candidate other) =>
        one.Pools.Overlaps(other.Pools)
        || one.Siphon.Inflows.Any(link =>
            _pools.Of(link).Cost == Cost.Remainder
            && _model.Layout.Inliner()[link.Flow.Rate].Nodes().Select(_model.Layout.StateOf).Any(other.Members.Contains)
        );

    // A stage that lies between two stated ones belongs with them, for without it the infected would seem to come from nowhere.
    private HashSet<int> Completed(int[] stated)
    {
        HashSet<int> given = [.. stated];
        IEnumerable<int> holders = _graph
            .Links.Where(link => Array.Exists(link.Drivers, given.Contains))
            .SelectMany(link => _pools.Of(link).Holders)
            .Where(at =>
                !given.Contains(at)
                && !_graph.Into[at].Any(link => link.IsContact)
                && !_graph.Into[at].Any(link => given.Contains(link.From) && Relapses(at))
            );
        bool Relapses(int at) =>
            _graph.OutOf[at].Any(link => !link.IsContact && given.Contains(link.To)) && _graph.Into[at].All(link => link.From >= 0);
        return WithoutSinks(_candidates.Around(stated, holders).Members);
    }

    // Nobody leaves a count of the dead, which would make R0 infinite although they infect nobody.
    private HashSet<int> WithoutSinks(HashSet<int> infected)
    {
        HashSet<int> drivers = [.. infected.SelectMany(at => _graph.Into[at]).SelectMany(link => link.Drivers)];
        return [.. infected.Where(at => drivers.Contains(at) || _graph.OutOf[at].Any())];
    }

    private Infection Describe(HashSet<int> infected, Link[]? stated)
    {
        Link[] infections = stated ?? new NewInfections(_graph, _pools, infected).All();
        Link[] fromRemainders = Array.FindAll(infections, link => _pools.Of(link).Cost == Cost.Remainder);
        var infection = new Infection(
            Names(infected),
            [.. infections.Select(link => link.Flow)],
            Names(_pools.Susceptible(infections).Where(at => !infected.Contains(at))),
            Strains(infected)
        )
        {
            FromRemainders = Names(fromRemainders.Select(link => link.To)),
            SharingRemainders = Array.ConvertAll(fromRemainders, link => Names(_pools.Of(link).Occupants.Where(infected.Contains))),
            Imports = Imports(infected, infections),
        };
        return stated is not null || infections.Length == 0 ? infection
            : Pairwise.Cases(_graph, infected, infections) is [_, ..] cases ? infection with { Cases = cases, CountsPairs = true }
            : infection with
            {
                Cases = [.. infection.NewInfections, .. infection.Imports, .. new DeadEnds(_model, infection).Infections()],
            };
    }

    // The susceptible are the same whether a compartment holds them or a remainder does. Another whole, as in k(X - I), makes an exchange.
    private Flow[] Imports(HashSet<int> infected, Link[] infections)
    {
        bool TakesSusceptible(Link link) =>
            link.From >= 0
                ? !infected.Contains(link.From)
                : !Array.Exists(link.Drivers, infected.Contains)
                    && _pools.Remainder(link) is { Holders: var whole }
                    && (whole is [] || Array.Exists(infections, other => _pools.Of(other).Holders.SequenceEqual(whole)));
        return
        [
            .. _graph.Links.Where(link => infected.Contains(link.To)).Except(infections).Where(TakesSusceptible).Select(link => link.Flow),
        ];
    }

    // A stated infection is a flow's name, or a rate: each of its terms must then be the rate of a flow.
    private IEnumerable<Link> Stated(Expr rate)
    {
        Link[] named =
        [
            .. _graph.Links.Where(link =>
                rate.Op == Op.Symbol && link.Flow.Name is { } name && (name == rate.Name || Family.StemOf(name) == rate.Name)
            ),
        ];
        Link[] Matching(Expr size) =>
            [.. _graph.Links.Where(link => link.To >= 0 && FlowGraph.AreSame(_graph.Value[size], _graph.Value[link.Flow.Rate]))];

        Link[][] found =
            named.Length > 0 ? [named]
            : Matching(rate) is { Length: > 0 } whole ? [whole]
            : [.. _graph.Splitter.TermsOf(rate).Select(term => Matching(term.Size))];
        return found.All(links => links.Length > 0 && links.All(link => link.To >= 0))
            ? found.SelectMany(links => links)
            : throw new InputException(
                Code.WrongTarget,
                $"The model calls {_model.Printer.Print(rate)} an infection, but no flow into a compartment has that rate.",
                "Name a flow, or copy a rate from the flows that 'kermack show' lists."
            );
    }

    private List<IReadOnlyList<string>> Strains(HashSet<int> infected)
    {
        var sets = new DisjointSets(_model.Compartments.Count);
        foreach (Link link in infected.SelectMany(at => _graph.Into[at]))
        {
            foreach (int other in link.Drivers.Where(infected.Contains))
            {
                sets.Join(other, link.To);
            }
        }

        return [.. infected.Order().GroupBy(sets.Leader).Select(Names)];
    }

    private IReadOnlyList<string> Names(IEnumerable<int> positions) =>
        [.. positions.Distinct().Order().Select(at => _model.Layout.Compartments[at])];
}
