using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>
/// Reads the infection off a model's structure, never off its names. A contact is a flow that is driven by compartments
/// other than its source. The infected are those on a path from the target of a contact to one of the drivers of a contact:
/// in SEIR, from E to I.
/// </summary>
internal sealed class InfectionInference
{
    private const int MostForReactions = 100;

    private readonly Model _model;
    private readonly TermSplitter _splitter;
    private readonly Link[] _links;
    private readonly ILookup<int, Link> _losses;
    private readonly ILookup<int, Link> _inflows;
    private readonly int _count;

    private InfectionInference(Model model)
    {
        (_model, _count) = (model, model.Layout.Compartments.Length);
        _splitter = new TermSplitter(model.Layout, opensRemainders: false);
        var drivers = new Drivers(model.Layout);
        int PositionOf(string? name) => name is null ? -1 : model.Layout[name].Index;
        _links = [.. model.Flows.Select(flow => new Link(flow, PositionOf(flow.From), PositionOf(flow.To), drivers.Of(flow.Rate)))];
        (_losses, _inflows) = (_links.ToLookup(link => link.From), _links.Where(link => link.From < 0).ToLookup(link => link.To));
    }

    public static Infection Of(Model model) => new InfectionInference(model).Infer();

    private Infection Infer()
    {
        string[] names = _model.Layout.Compartments;
        Link[]? stated = _model.Parts.Infections?.SelectMany(Stated).Distinct().ToArray();
        Link[] contacts = stated ?? Contacts();
        bool[] infected = _model.Parts.Infected is { } given ? Marks(given.Select(name => _model.Layout[name].Index)) : OnPaths(contacts);
        bool[] entries = Marks(contacts.Select(link => link.To).Where(to => infected[to]));
        bool hasEntries = entries.Contains(true);

        // Without a source, an inflow is a new infection where it enters as contacts do (at birth, say) or needs somebody
        // to infect. Otherwise it is shedding, which only passes an infection on.
        Link[] infections = stated
            ??
            [
                .. _links.Where(link =>
                    link.To >= 0
                    && infected[link.To]
                    && link.Others.Any(driver => infected[driver])
                    && (link.From >= 0 ? !infected[link.From] : entries[link.To] || !hasEntries || NeedsSusceptibles(link, infected))
                ),
            ];
        bool[] susceptible = Marks(
            infections.SelectMany(link => link.From >= 0 ? [link.From] : Drained(link, infected)).Where(at => !infected[at])
        );
        var infection = new Infection(
            [.. names.Where((_, at) => infected[at])],
            [.. infections.Select(link => link.Flow)],
            [.. names.Where((_, at) => susceptible[at])],
            Strains(infected)
        );
        return stated is null && new DeadEnds(_model, infection).Infections() is { Length: > 0 } aside
            ? infection with
            {
                Cases = [.. infection.NewInfections, .. aside],
            }
            : infection;
    }

    private Link[] Contacts()
    {
        HashSet<Link> meals = Meals();
        Link[] contacts =
        [
            .. _links.Where(link => link.From >= 0 && link.To >= 0 && link.Others.Any() && !meals.Contains(link) && !IsPredation(link)),
        ];

        // One infected compartment turning another into something else (superinfection, a rumour's stiflers) starts no infection.
        bool[] drives = Marks(contacts.SelectMany(link => link.Others));
        Link[] primary = [.. contacts.Where(link => !drives[link.From])];
        Link[] found = primary.Length > 0 ? primary : contacts;
        if (OnPaths(found) is var infected && infected.Contains(true))
        {
            // Nor does a contact that leads away from it, as when the news makes people careful.
            found = Array.FindAll(found, link => infected[link.To]);
            return IsReaction(found) ? [] : found;
        }

        // The susceptible may have been eliminated (x' = β(1 - x)x - γx), or be counted in other units.
        ExprFold<Expr> inline = _model.Layout.Inliner();
        bool Recovers(int at) => _losses[at].Any(loss => loss.Drivers is [int only] && only == at && Order(loss) < 2);
        bool FillsRoom(Link link) =>
            _splitter
                .TermsOf(link.Flow.Rate)
                .SelectMany(term => term.Above)
                .Where(_splitter.IsRemainder)
                .Any(room => inline[room].Symbols().Contains(link.Flow.To));
        bool DrainsAnother(Link link) =>
            link.Drivers.Any(other =>
                other != link.To
                && !Breeding(other).Any()
                && _losses[other].Any(loss => loss.Drivers.Length > 1 && loss.Drivers.SequenceEqual(link.Drivers))
            );
        bool IsCrowded(Link link) =>
            link.Drivers is [int driver]
            && _losses[link.To].Any(loss => Order(loss) == 2 && loss.Drivers.Contains(driver) && loss.Drivers.Contains(link.To))
            && _losses[link.To].All(loss => loss.Drivers.Length == 1 || (loss.Drivers.Length == 2 && driver != link.To));
        return
        [
            .. _links.Where(link =>
                link.From < 0
                && link.Drivers.Length > 0
                && !meals.Contains(link)
                && (((FillsRoom(link) || IsCrowded(link)) && Recovers(link.To)) || DrainsAnother(link))
            ),
        ];
    }

    // Inflows that a compartment drives alone: its own young.
    private IEnumerable<Link> Breeding(int at) => _inflows[at].Where(link => link.Drivers is [int only] && only == at);

    // How many factors of a rate change with the state; 0 for a rate of several terms.
    private int Order(Link link) => _splitter.TermsOf(link.Flow.Rate) is [var term] ? term.Above.Count(_splitter.IsVariable) : 0;

    // Prey breed by themselves, and predators only die. Besides, part of the meal is lost, or nothing else holds the prey back.
    private bool IsPredation(Link link) =>
        Breeding(link.From).Any()
        && _inflows[link.From].All(birth => birth.Drivers.SequenceEqual([link.From]))
        && _losses[link.To].All(loss => loss.To < 0)
        && (
            _losses[link.From].Any(loss => loss.To < 0 && IsLike(loss, link))
            || (!Breeding(link.From).Any(HasRemainder) && _losses[link.From].All(loss => loss.To >= 0 || Order(loss) < 2))
        );

    // Whether two rates differ only by a constant.
    private bool IsLike(Link one, Link other) =>
        one.Drivers.SequenceEqual(other.Drivers)
        && _splitter.TermsOf(one.Flow.Rate) is [var first, ..]
        && _splitter.TermsOf(other.Flow.Rate) is [var second, ..]
        && first.Above.Where(_splitter.IsVariable).ToHashSet().SetEquals(second.Above.Where(_splitter.IsVariable));

    // Feeding saturates in the food alone (Monod, Holling), and the eater only dies or is eaten. The food breeds, or feeds
    // in its turn, or flows through a chemostat: there it is turned into the eater at a yield, or both wash out at one rate.
    private HashSet<Link> Meals()
    {
        var drivers = new Drivers(_model.Layout);
        int FoodOf(Link link) => link.Drivers[link.Drivers[0] == link.To ? 1 : 0];
        Link[] Deaths(int at) => [.. _losses[at].Where(loss => !loss.Others.Any())];
        bool Saturates(Link link) =>
            link.Drivers.Length == 2
            && link.Drivers.Contains(link.To)
            && _splitter.TermsOf(link.Flow.Rate) is [var term]
            && term.Below.SelectMany(drivers.Of).Distinct().SequenceEqual([FoodOf(link)])
            && _losses[link.To].All(loss => loss.To < 0 || loss.Drivers.Contains(loss.To));
        bool IsChemostat(Link link)
        {
            ExprFold<double> value = new GenericPoint(_model, 1, keepValues: false).Evaluator();
            double Washout(int at) =>
                Deaths(at).Where(loss => Order(loss) == 1).Sum(loss => value[loss.Flow.Rate])
                / value[Expr.Symbol(_model.Layout.Compartments[at])];
            return _inflows[FoodOf(link)].Any(supply => supply.Drivers.Length == 0)
                && (
                    _losses[FoodOf(link)].Any(loss => loss.To < 0 && IsLike(loss, link))
                    || Math.Abs((Washout(link.To) / Washout(FoodOf(link))) - 1) < 1e-12
                );
        }

        Link[] feeding = _count > MostForReactions ? [] : Array.FindAll(_links, Saturates);
        HashSet<Link> meals = [.. feeding.Where(link => Breeding(FoodOf(link)).Any() ? Deaths(link.To).Length == 1 : IsChemostat(link))];
        while (Array.Find(feeding, link => !meals.Contains(link) && meals.Any(meal => meal.To == FoodOf(link))) is { } next)
        {
            meals.Add(next);
        }

        return meals;
    }

    // An enzyme is bound and freed, and never multiplies. A catalyst that needs two of its kind, and is fed from outside, has no threshold.
    private bool IsReaction(Link[] contacts)
    {
        bool[] infected = OnPaths(contacts);
        ExprFold<double> value = new GenericPoint(_model, 1, keepValues: false).Evaluator();
        double[] rates =
            _count > MostForReactions ? [1] : [.. _model.Layout.Rates.Where((_, at) => infected[at]).Select(rate => value[rate])];
        return (rates.Length > 1 && Math.Abs(rates.Sum()) < 1e-12 * rates.Sum(Math.Abs))
            || contacts.All(link =>
                _inflows[link.To].Any(inflow => inflow.Drivers.Length == 0)
                && _splitter.TermsOf(link.Flow.Rate) is [var term]
                && term.Below.Length == 0
                && term.Above.Count(factor => _model.Layout.StateOf(factor) == link.To) > 1
            );
    }

    private bool[] OnPaths(Link[] contacts)
    {
        HashSet<Link> isContact = [.. contacts];
        List<int>?[] onward = new List<int>?[_count],
            back = new List<int>?[_count];
        foreach (Link link in _links.Where(link => link.To >= 0 && !isContact.Contains(link)))
        {
            foreach (int from in link.From >= 0 ? [link.From] : link.Drivers)
            {
                (onward[from] ??= []).Add(link.To);
                (back[link.To] ??= []).Add(from);
            }
        }

        // Imported cases (S -> I at a fixed rate) would put the susceptible on a path, just as relapse rightly puts the
        // recovered on one. The susceptible are told by being where people are born, or where most of them start.
        bool[] sources = Marks(contacts.Where(link => link.From >= 0).Select(link => link.From));
        bool[] targets = Marks(contacts.Select(link => link.To));
        bool[] born = Marks(_links.Where(link => link.From < 0).Select(link => link.To));
        double[] start = _model.Values.State;
        string? largest = Enumerable
            .Range(0, _count)
            .Where(at => sources[at])
            .OrderByDescending(at => start[at])
            .Select(at => _model.Parts.Compartments[at].Stem)
            .FirstOrDefault();
        bool[] barred = Marks(
            Enumerable
                .Range(0, _count)
                .Where(at => sources[at] && !targets[at] && (born[at] || _model.Parts.Compartments[at].Stem == largest))
        );

        bool[] reached = Reach(contacts.Select(link => link.To), onward, barred);
        bool[] leading = Reach(contacts.SelectMany(link => link.Others), back, barred);
        return [.. reached.Select((isReached, at) => isReached && leading[at])];
    }

    private bool[] Reach(IEnumerable<int> from, List<int>?[] edges, bool[] barred)
    {
        bool[] seen = new bool[_count];
        Stack<int> pending = new(from);
        while (pending.TryPop(out int at))
        {
            if (!seen[at] && !barred[at])
            {
                seen[at] = true;
                edges[at]?.ForEach(pending.Push);
            }
        }

        return seen;
    }

    private bool HasRemainder(Link link) => _splitter.TermsOf(link.Flow.Rate).Any(term => term.Above.Any(_splitter.IsRemainder));

    private bool NeedsSusceptibles(Link link, bool[] infected) => HasRemainder(link) || Drained(link, infected).Any();

    private IEnumerable<int> Drained(Link link, bool[] infected) =>
        _splitter
            .TermsOf(link.Flow.Rate)
            .SelectMany(term => term.Above)
            .Select(_model.Layout.StateOf)
            .Where(at =>
                at >= 0 && !infected[at] && _splitter.TermsOf(link.Flow.Rate).All(term => term.Above.Count(_splitter.IsVariable) > 1)
            );

    // A stated infection is a flow's name, or a rate: each of its terms must then be the rate of a flow.
    private IEnumerable<Link> Stated(Expr rate)
    {
        Link[] named =
        [
            .. _links.Where(link =>
                rate.Op == Op.Symbol && link.Flow.Name is { } name && (name == rate.Name || Family.StemOf(name) == rate.Name)
            ),
        ];
        ExprFold<double> value = new GenericPoint(_model, 1, keepValues: false).Evaluator();
        Link[] Matching(Expr size) =>
            [.. _links.Where(link => link.To >= 0 && Math.Abs(value[link.Flow.Rate] - value[size]) <= 1e-12 * Math.Abs(value[size]))];

        Link[][] found =
            named.Length > 0 ? [named]
            : Matching(rate) is { Length: > 0 } whole ? [whole]
            : [.. _splitter.TermsOf(rate).Select(term => Matching(term.Size))];
        return found.All(links => links.Length > 0 && links.All(link => link.To >= 0))
            ? found.SelectMany(links => links)
            : throw new InputException(
                Code.WrongTarget,
                $"The model calls {_model.Printer.Print(rate)} an infection, but no flow into a compartment has that rate.",
                "Name a flow, or copy a rate from the flows that 'kermack show' lists."
            );
    }

    private List<IReadOnlyList<string>> Strains(bool[] infected)
    {
        var sets = new DisjointSets(_count);
        foreach (Link link in _links.Where(link => link.To >= 0 && infected[link.To]))
        {
            foreach (int other in link.Drivers.Where(other => infected[other]))
            {
                sets.Join(other, link.To);
            }
        }

        return
        [
            .. Enumerable
                .Range(0, _count)
                .Where(at => infected[at])
                .GroupBy(sets.Leader)
                .Select(strain => (IReadOnlyList<string>)[.. strain.Select(at => _model.Layout.Compartments[at])]),
        ];
    }

    private bool[] Marks(IEnumerable<int> positions)
    {
        bool[] marks = new bool[_count];
        foreach (int at in positions)
        {
            marks[at] = true;
        }

        return marks;
    }

    // A flow by positions in the state; -1 is outside.
    private sealed class Link(Flow flow, int from, int to, int[] drivers)
    {
        public Flow Flow => flow;

        public int From => from;

        public int To => to;

        public int[] Drivers => drivers;

        public IEnumerable<int> Others => drivers.Where(driver => driver != from);
    }
}
