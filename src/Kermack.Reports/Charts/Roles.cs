using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Reports.Charts;

/// <summary>The part that a compartment plays in an epidemic. Each value is its colour's index in the palette.</summary>
internal enum Role
{
    Susceptible,
    Infectious,
    Recovered,
    Latent,
    InCare,
    Protected,
    Dead,
}

/// <summary>Finds roles from the flows. Names decide only what the flows cannot, such as which of two ends is death.</summary>
internal sealed partial class Roles
{
    private static readonly ConditionalWeakTable<Infection, Roles> Known = [];

    private readonly Dictionary<string, Role> _roles = [];
    private readonly ILookup<string, string?> _next;

    private Roles(Model model)
    {
        _next = model
            .Flows.Where(flow => flow.From is not null)
            .Select(flow => (From: Family.StemOf(flow.From!), To: flow.To is null ? null : Family.StemOf(flow.To)))
            .Where(link => link.From != link.To)
            .Distinct()
            .ToLookup(link => link.From, link => link.To);
        string[] infected = Stems(model.Infection.Infected),
            susceptible = Stems(model.Infection.Susceptible);
        AddInfected(model, infected);
        foreach ((int at, string stem) in susceptible.Index())
        {
            _roles.TryAdd(stem, susceptible[..at].Any(earlier => _next[earlier].Contains(stem)) ? Role.Protected : Role.Susceptible);
        }

        AddOutcomes([.. Reached(infected, stem => !_roles.ContainsKey(stem))], susceptible);
        foreach (string stem in Reached(susceptible, stem => !_roles.ContainsKey(stem)))
        {
            _roles[stem] = DeadName().IsMatch(stem) ? Role.Dead : Role.Protected;
        }
    }

    /// <summary>Null for a formula, a counter, or a compartment of a model that is no epidemic.</summary>
    public Role? this[string name] => _roles.TryGetValue(Family.StemOf(name), out Role role) ? role : null;

    public static Roles Of(Model model) => Known.GetValue(model.Infection, _ => new Roles(model));

    private static string[] Stems(IEnumerable<string> names) => [.. names.Select(Family.StemOf).Distinct()];

    [GeneratedRegex(@"^(d(?![a-z])|dea[dt]|died|deceased|fatal)", RegexOptions.IgnoreCase)]
    private static partial Regex DeadName();

    [GeneratedRegex(@"^(r(?![a-z])|recover|remov|immun)", RegexOptions.IgnoreCase)]
    private static partial Regex RecoveredName();

    // Those who shed into water or onto surfaces drive a flow that fills an infected compartment, and are infectious too.
    private void AddInfected(Model model, string[] infected)
    {
        var drivers = new Drivers(model.Layout);
        HashSet<string> filled = [.. model.Infection.Infected];
        HashSet<string> infectious =
        [
            .. model
                .Flows.Where(flow => flow.From is null && filled.Contains(flow.To!))
                .Concat(model.Infection.NewInfections)
                .SelectMany(flow => drivers.Of(flow.Rate))
                .Distinct()
                .Select(state => Family.StemOf(model.Compartments[state])),
        ];
        infectious.IntersectWith(infected);
        HashSet<string> latent = [.. infected.Except(infectious)];
        HashSet<string> later = Reached(infectious, latent.Contains);
        later.ExceptWith(Reached(Stems(model.Infection.Susceptible), latent.Contains));
        foreach (string stem in infected)
        {
            _roles[stem] =
                infectious.Contains(stem) ? Role.Infectious
                : later.Contains(stem) ? Role.InCare
                : Role.Latent;
        }
    }

    // An end that nobody leaves is death where the immunity of the recovered wanes, or where it is open to only some of the
    // stages from which another end is reached, since one recovers from any stage and dies of the severe ones.
    private void AddOutcomes(HashSet<string> outcomes, string[] susceptible)
    {
        bool wanes = outcomes.Any(stem => _next[stem].Intersect(susceptible).Any());
        ILookup<string?, string> before = _next
            .SelectMany(from => from, (from, to) => (from.Key, to))
            .ToLookup(link => link.to, link => link.Key);
        bool IsRarer(string stem) =>
            outcomes.Any(other =>
                !_next[other].Any() && !DeadName().IsMatch(other) && before[stem].ToHashSet().IsProperSubsetOf(before[other])
            );
        bool IsDead(string stem) =>
            !_next[stem].Any() && (DeadName().IsMatch(stem) || (!RecoveredName().IsMatch(stem) && (wanes || IsRarer(stem))));
        foreach (string stem in outcomes)
        {
            bool passesOn = _next[stem].OfType<string>().Any(next => outcomes.Contains(next) && !IsDead(next));
            _roles[stem] =
                IsDead(stem) ? Role.Dead
                : passesOn && !RecoveredName().IsMatch(stem) ? Role.InCare
                : Role.Recovered;
        }
    }

    private HashSet<string> Reached(IEnumerable<string> starts, Func<string, bool> mayEnter)
    {
        HashSet<string> reached = [];
        var waiting = new Stack<string>(starts);
        while (waiting.TryPop(out string? stem))
        {
            foreach (string next in _next[stem].OfType<string>().Where(next => mayEnter(next) && reached.Add(next)))
            {
                waiting.Push(next);
            }
        }

        return reached;
    }
}
