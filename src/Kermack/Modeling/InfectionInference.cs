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
    private readonly Model _model;
    private readonly TermSplitter _splitter;
    private readonly Link[] _links;
    private readonly int _count;

    private InfectionInference(Model model)
    {
        (_model, _count) = (model, model.Layout.Compartments.Length);
        _splitter = new TermSplitter(model.Layout, opensRemainders: false);
        var drivers = new Drivers(model.Layout);
        int PositionOf(string? name) => name is null ? -1 : model.Layout[name].Index;
        _links = [.. model.Flows.Select(flow => new Link(flow, PositionOf(flow.From), PositionOf(flow.To), drivers.Of(flow.Rate)))];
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
        Link[] infections = stated ?? [.. _links.Where(link => link.To >= 0 && infected[link.To] && link.Others.Any(driver => infected[driver])
            && (link.From >= 0 ? !infected[link.From] : entries[link.To] || !hasEntries || NeedsSusceptibles(link, infected)))];
        bool[] susceptible = Marks(infections.SelectMany(link => link.From >= 0 ? [link.From] : Drained(link, infected)).Where(at => !infected[at]));
        return new Infection(
            [.. names.Where((_, at) => infected[at])],
            [.. infections.Select(link => link.Flow)],
            [.. names.Where((_, at) => susceptible[at])],
            Strains(infected));
    }

    private Link[] Contacts()
    {
        Link[] contacts = [.. _links.Where(link => link.From >= 0 && link.To >= 0 && link.Others.Any())];

        // One infected compartment turning another into something else (superinfection, a rumour's stiflers) starts no infection.
        bool[] drives = Marks(contacts.SelectMany(link => link.Others));
        Link[] primary = [.. contacts.Where(link => !drives[link.From])];
        if ((primary.Length > 0 ? primary : contacts) is var found && OnPaths(found).Contains(true))
        {
            return found;
        }

        // The susceptible may have been eliminated (x' = β(1 - x)x - γx), or be counted in other units.
        ILookup<int, Link> losses = _links.Where(link => link.From >= 0).ToLookup(link => link.From);
        HashSet<int> breeding = [.. _links.Where(link => link.From < 0 && link.Drivers is [int only] && only == link.To).Select(link => link.To)];
        bool DrainsAnother(Link link) => link.Drivers.Any(other =>
            other != link.To && !breeding.Contains(other) && losses[other].Any(loss => loss.Drivers.Length > 1 && loss.Drivers.SequenceEqual(link.Drivers)));
        bool IsCrowded(Link link) => link.Drivers is [int only] && only == link.To && losses[only].Count() > 1
            && losses[only].Any(loss => _splitter.TermsOf(loss.Flow.Rate) is [var term] && term.Above.Count(_splitter.IsVariable) == 2)
            && losses[only].All(loss => loss.Drivers.Length == 1);
        return [.. _links.Where(link => link.From < 0 && link.Drivers.Length > 0
            && ((HasRemainder(link) && losses[link.To].Any(loss => loss.Drivers.Length == 1)) || DrainsAnother(link) || IsCrowded(link)))];
    }

    private bool[] OnPaths(Link[] contacts)
    {
        HashSet<Link> isContact = [.. contacts];
        List<int>?[] onward = new List<int>?[_count], back = new List<int>?[_count];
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
        string? largest = Enumerable.Range(0, _count).Where(at => sources[at])
            .OrderByDescending(at => start[at]).Select(at => _model.Parts.Compartments[at].Stem).FirstOrDefault();
        bool[] barred = Marks(Enumerable.Range(0, _count)
            .Where(at => sources[at] && !targets[at] && (born[at] || _model.Parts.Compartments[at].Stem == largest)));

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
        _splitter.TermsOf(link.Flow.Rate).SelectMany(term => term.Above).Select(_model.Layout.StateOf)
            .Where(at => at >= 0 && !infected[at] && _splitter.TermsOf(link.Flow.Rate).All(term => term.Above.Count(_splitter.IsVariable) > 1));

    // A stated infection is a flow's name, or a rate: each of its terms must then be the rate of a flow.
    private IEnumerable<Link> Stated(Expr rate)
    {
        Link[] named = [.. _links.Where(link => rate.Op == Op.Symbol && link.Flow.Name is { } name && (name == rate.Name || Family.StemOf(name) == rate.Name))];
        ExprFold<double> value = new GenericPoint(_model, 1, keepValues: false).Evaluator();
        Link[] Matching(Expr size) => [.. _links.Where(link => link.To >= 0 && Math.Abs(value[link.Flow.Rate] - value[size]) <= 1e-12 * Math.Abs(value[size]))];

        Link[][] found = named.Length > 0 ? [named] : Matching(rate) is { Length: > 0 } whole ? [whole] : [.. _splitter.TermsOf(rate).Select(term => Matching(term.Size))];
        return found.All(links => links.Length > 0 && links.All(link => link.To >= 0)) ? found.SelectMany(links => links) : throw new InputException(
            Code.WrongTarget,
            $"The model calls {_model.Printer.Print(rate)} an infection, but no flow into a compartment has that rate.",
            "Name a flow, or copy a rate from the flows that 'kermack show' lists.");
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

        return [.. Enumerable.Range(0, _count).Where(at => infected[at]).GroupBy(sets.Leader)
            .Select(strain => (IReadOnlyList<string>)[.. strain.Select(at => _model.Layout.Compartments[at])])];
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
