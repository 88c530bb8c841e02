using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>Chooses the infected among the candidates, unless the model states them, and tells the new infections from the other moves.</summary>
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
        Link[] infections = stated ?? NewInfections(infected);
        HashSet<int> hosts = [.. infections.Where(link => _pools.Of(link).Cost == Cost.Transfer).Select(link => link.From)];

        // Sick predators breed on the prey that the healthy eat too. The prey are food, and not susceptible.
        bool IsMeal(Link link) =>
            _pools.Of(link) is { Cost: Cost.Yield, Holders: [int food] }
            && !hosts.Contains(food)
            && _graph.OutOf[food].Any(eaten => eaten.Drivers.Any(hosts.Contains));
        IEnumerable<int> Drawn(Link link) =>
            IsMeal(link) ? []
            : link.From >= 0 ? [link.From]
            : _pools.Of(link).Cost == Cost.Yield ? _pools.Of(link).Holders
            : [];
        var infection = new Infection(
            Names(infected),
            [.. infections.Select(link => link.Flow)],
            Names(infections.SelectMany(Drawn).Where(at => !infected.Contains(at))),
            Strains(infected)
        )
        {
            FromRemainders = Names(infections.Where(link => _pools.Of(link).Cost == Cost.Remainder).Select(link => link.To)),
            Imports = Imports(infected, infections),
        };
        return stated is not null || infections.Length == 0 ? infection
            : CasesOfPairs(infected, infections) is [_, ..] cases ? infection with { Cases = cases, CountsPairs = true }
            : infection with
            {
                Cases = [.. infection.NewInfections, .. infection.Imports, .. new DeadEnds(_model, infection).Infections()],
            };
    }

    // Where S loses to I at a rate that needs neither, such as τ[SI], the infected that drive it hold both: they are pairs.
    // A total that loses its dead to a count has the same equations, so the names must agree.
    private Flow[] CasesOfPairs(HashSet<int> infected, Link[] infections)
    {
        string Stem(int at) => _model.Parts.Compartments[at].Stem;
        Link[] losses = Array.FindAll(_graph.Links, link =>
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
        bool Matches(Link gain, Link loss) =>
            _graph.AreAlike(gain, loss) && FlowGraph.AreSame(_graph.Value[gain.Flow.Rate], _graph.Value[loss.Flow.Rate]);
        return
        [
            .. _graph
                .Links.Where(gain =>
                    gain.To >= 0
                    && !infectious.Contains(gain.To)
                    && InfectionCandidates.IsInfectedName(Stem(gain.To))
                    && Array.Exists(losses, loss => Matches(gain, loss))
                )
                .Select(gain => gain.Flow),
        ];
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

    // A new infection draws on a pool, or enters where those do, as the infected newborn do. Any other gain only passes an
    // infection on: shedding, and the growth of what was shed.
    private Link[] NewInfections(HashSet<int> infected)
    {
        var empty = new Emptiness(_graph, infected);
        Link[] gains =
        [
            .. _graph.Links.Where(link =>
                infected.Contains(link.To) && !infected.Contains(link.From) && empty[link.Flow.Rate] != Stops.Not
            ),
        ];
        bool IsShed(Link link) => link.From < 0 && _pools.Of(link).Cost == Cost.None && !link.Drivers.Contains(link.To);
        bool Multiplies(Link link) =>
            link.From < 0
            && link.Drivers is [int only]
            && only == link.To
            && _graph.Into[only].Any(other => other.Drivers.Length > 0 && IsShed(other));
        bool Draws(Link link) =>
            link.From >= 0 || (_pools.Of(link) is { Cost: not Cost.None } pool && !infected.Overlaps(pool.Holders) && !Multiplies(link));
        HashSet<int> entries = [.. gains.Where(Draws).Select(link => link.To)];

        // In proportions, a gain such as αi², μi beside -μi, or one that the susceptible have too, only makes up for the change in the total.
        var splitter = new TermSplitter(_model.Layout, opensRemainders: false);
        bool IsCancelled(Link link) =>
            splitter
                .TermsOf(_model.Layout.Rates[link.To])
                .Any(term => term.IsLoss && FlowGraph.AreSame(_graph.Value[link.Flow.Rate], _graph.Value[term.Size]));
        bool IsShared(Link link) =>
            _graph
                .Into[link.To]
                .Where(other => other.IsContact)
                .SelectMany(contact => _graph.Into[contact.From])
                .Any(other => other.From < 0 && FlowGraph.AreSame(PerHead(link, link.To), PerHead(other, other.To)));

        // The qγY of those who become carriers is a share of recovery, even where q changes with the state.
        bool IsProgression(Link link) =>
            link
                .Drivers.Where(at => at != link.To && infected.Contains(at))
                .SelectMany(at => splitter.TermsOf(_model.Layout.Rates[at]).Select(exit => (At: at, Exit: exit)))
                .Any(each =>
                    each.Exit is { IsLoss: true, Above.Length: > 1, Below: [] }
                    && splitter.TermsOf(link.Flow.Rate).All(gain => each.Exit.Above.All(gain.Above.Contains))
                    && !DiesAt(link.To, _graph.Value[each.Exit.Size] / _graph.Value[Expr.Symbol(_model.Layout.Compartments[each.At])])
                );
        bool DiesAt(int at, double rate) =>
            _graph.OutOf[at].Any(death => !infected.Contains(death.To) && FlowGraph.AreSame(rate, PerHead(death, at)));
        bool IsBirth(Link link) =>
            (entries.Count == 0 || (entries.Contains(link.To) && _pools.OrderOf(link, empty) < 2))
            && !IsProgression(link)
            && !IsCancelled(link)
            && !IsShared(link);

        // Where births match deaths, the infected newborn qμI look like a share of the deaths μI that moves back to the entry.
        bool IsReborn(Link link) =>
            link is { From: >= 0, IsContact: false, Flow.Rate: { Op: Op.Product, Args: { Length: > 2 } factors } }
            && entries.Contains(link.To)
            && Array.Exists(factors, factor => factor.Op == Op.Symbol && DiesAt(link.To, _graph.Value[factor]));
        HashSet<Link> found = [.. gains.Where(link => Draws(link) || IsBirth(link))];

        // Where the model shows no pool, a gain that saturates still shows its limit. The gains of other compartments are then shedding.
        HashSet<int> limited =
            entries.Count > 0 ? [] : [.. found.Where(link => IsShed(link) && Saturates(link, infected)).Select(link => link.To)];
        found.RemoveWhere(link => limited.Count > 0 && !limited.Contains(link.To));
        return Array.FindAll(_graph.Links, link =>
            found.Contains(link)
            || (infected.Contains(link.From) && _model.Parts.Compartments[link.From].Equation is not null && IsReborn(link))
        );
    }

    // A rate in proportion to the infected is the sum of each of them times its slope (Euler).
    private bool Saturates(Link link, HashSet<int> infected)
    {
        Expr rate = _model.Layout.Inliner()[link.Flow.Rate];
        IEnumerable<Expr> sources = link.Drivers.Where(infected.Contains).Select(at => Expr.Symbol(_model.Layout.Compartments[at]));
        return !FlowGraph.AreSame(_graph.Value[rate], sources.Sum(source => _graph.Value[source * rate.Differentiate(source)]));
    }

    private double PerHead(Link link, int at) => _graph.Value[link.Flow.Rate] / _graph.Value[Expr.Symbol(_model.Layout.Compartments[at])];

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
            : [.. new TermSplitter(_model.Layout, opensRemainders: false).TermsOf(rate).Select(term => Matching(term.Size))];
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
