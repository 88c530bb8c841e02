using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>Finds the cases that infect nobody. They are no part of R0, but they count in the size of an outbreak.</summary>
internal sealed class DeadEnds
{
    // Shares add up to 1 within this, which allows for rounding and for decimals such as 0.3333333333.
    private const double Whole = 1e-9;

    private readonly Model _model;
    private readonly Infection _infection;
    private readonly HashSet<string?> _infected;
    private readonly HashSet<string?> _susceptible;
    private readonly ILookup<string?, Flow> _onward;

    public DeadEnds(Model model, Infection infection)
    {
        (_model, _infection, _infected, _susceptible) = (model, infection, [.. infection.Infected], [.. infection.Susceptible]);
        _onward = model.Flows.Where(flow => flow.From is not null && flow.To is not null).ToLookup(flow => flow.From);
    }

    /// <summary>
    /// The flows that take a share of a contact elsewhere: (1 - p)βSI beside pβSI. The shares add up to the whole, which tells
    /// them from a vaccination in proportion to SI, and from the quarantine of contacts who were not infected.
    /// </summary>
    public Flow[] Infections()
    {
        HashSet<string?> after = Downstream(_infection.Infected);
        bool recoverySendsBack = _infection.Infected.Any(name => _onward[name].Any(flow => _susceptible.Contains(flow.To)));
        bool IsReleased(string name) =>
            !after.Contains(name) && !recoverySendsBack && _onward[name].Any() && _onward[name].All(flow => _susceptible.Contains(flow.To));
        Flow[] others =
        [
            .. _infection
                .Susceptible.SelectMany(name => _onward[name])
                .Where(flow => !_infected.Contains(flow.To) && !_susceptible.Contains(flow.To) && !IsReleased(flow.To!)),
        ];
        if (others.Length == 0)
        {
            return [];
        }

        var splitter = new TermSplitter(_model.Layout, opensRemainders: false);
        ExprFold<double> value = new GenericPoint(_model, 1, keepValues: true).Evaluator();
        ILookup<string?, Flow> contacts = _infection.NewInfections.ToLookup(flow => flow.From);
        bool IsShare(Term term, Term contact, Term[] all)
        {
            Expr[] common = [.. term.Above.Intersect(contact.Above)];
            bool IsAlike(Term other) =>
                other.Below.Where(splitter.IsVariable).ToHashSet().SetEquals(term.Below.Where(splitter.IsVariable))
                && other.Above.Where(splitter.IsVariable).ToHashSet().SetEquals(common.Where(splitter.IsVariable))
                && Array.TrueForAll(common, other.Above.Contains);
            double Share(Term other) =>
                (other.IsLoss ? -1 : 1)
                * other.Above.Except(common).Aggregate(1.0, (part, factor) => part * value[factor])
                / other.Below.Except(term.Below.Intersect(contact.Below)).Aggregate(1.0, (part, factor) => part * value[factor]);

            // With no coefficient in common, two unrelated rates could add up to 1 by chance.
            return IsAlike(term)
                && IsAlike(contact)
                && (!Array.TrueForAll(common, splitter.IsVariable) || HoldsNamedForce(common))
                && Math.Abs(all.Where(IsAlike).Sum(Share) - 1) < Whole;
        }

        Term[] TermsOf(IEnumerable<Flow> flows) => [.. flows.SelectMany(flow => splitter.TermsOf(flow.Rate))];
        return Array.FindAll(others, flow =>
            Array.FindAll(TermsOf([flow]), term => !term.IsLoss) is { Length: > 0 } gains
            && (TermsOf(_onward[flow.From]), TermsOf(contacts[flow.From])) is var (all, infecting)
            && Array.TrueForAll(gains, term => Array.Exists(infecting, each => IsShare(term, each, all)))
        );
    }

    /// <summary>Where the infected send members of a population that gives nothing back, as rabid dogs do people.</summary>
    public string[] Spillovers()
    {
        var graph = new FlowGraph(_model);
        int[] population = Populations.Of(_model);
        HashSet<int> infected = [.. _infection.Infected.Select(name => _model.Layout[name].Index)];
        HashSet<int> counted = [.. infected.Select(at => population[at])];
        return
        [
            .. graph
                .Links.Where(link => link.IsContact && !counted.Contains(population[link.To]) && link.Drivers.Any(infected.Contains))
                .Select(link => link.Flow.To!)
                .Distinct(),
        ];
    }

    /// <summary>Where cases stay on their way to recovery or death without infecting anyone, such as in isolation.</summary>
    public string[] Stages()
    {
        HashSet<string?> after = Downstream(_infection.Infected.Concat(_infection.Cases.Select(flow => flow.To!)));
        return
        [
            .. _model.Layout.Compartments.Where(name =>
                after.Contains(name)
                && !_infected.Contains(name)
                && _onward[name].Any(flow => !_susceptible.Contains(flow.To) && !IsBackgroundLoss(flow))
            ),
        ];
    }

    // A force of infection that was not multiplied out holds its coefficient inside.
    private bool HoldsNamedForce(Expr[] factors) => Array.Exists(factors, factor => _model.Layout.StateOf(factor) < 0);

    // The susceptible die and grow older too.
    private bool IsBackgroundLoss(Flow flow) =>
        Family.StemOf(flow.To!) == Family.StemOf(flow.From!)
        || (
            _susceptible.Count < 100
            && !_onward[flow.To].Any()
            && _infection.Susceptible.Any(name => _onward[name].Any(own => own.To == flow.To))
        );

    private HashSet<string?> Downstream(IEnumerable<string> names)
    {
        HashSet<string?> seen = [];
        for (Stack<string> pending = new(names); pending.TryPop(out string? name);)
        {
            foreach (Flow flow in !_susceptible.Contains(name) && seen.Add(name) ? _onward[name] : [])
            {
                pending.Push(flow.To!);
            }
        }

        return seen;
    }
}
