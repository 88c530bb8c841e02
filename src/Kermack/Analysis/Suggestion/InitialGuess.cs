using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis.Suggestion;

/// <summary>Fills the missing initial values: a few infected of each strain, the rest susceptible, and nobody elsewhere.</summary>
internal sealed class InitialGuess(Model model, ParameterRoles roles)
{
    private readonly List<string[]> _populations = [.. Populations.Members(model)];

    /// <summary>The size that the given values imply, if they imply one.</summary>
    public double? GivenSize =>
        model
            .Parts.Totals.Select(total => total.Value)
            .Concat(model.Layout.Parameters.Where(name => roles[name] == ParameterRole.Size).Select(Expr.Symbol))
            .Select(size => (double?)model.AtStart()[size])
            .Concat(model.Infection.Susceptible.Where(name => StartOf(name) > 0).Select(GivenIn))
            .FirstOrDefault(size => size > 0)
        ?? (roles.HasFractions || model.Values.State.Any(value => value is > 0 and < 1) ? 1 : null);

    /// <param name="size">The number in a population whose size the model does not state.</param>
    /// <param name="valueOf">The value of an expression, with the suggested parameters.</param>
    public Dictionary<string, Expr> For(double size, Func<Expr, double> valueOf)
    {
        Dictionary<string, Expr> guess = model
            .Parts.Compartments.Where(compartment => compartment.Initial is null)
            .ToDictionary(compartment => compartment.Name, _ => Expr.Zero);
        if (model.Infection.Infected.Count == 0)
        {
            // Without an infection, whatever drives a flow and is not filled from another compartment must be there from the start.
            string[] drivers = [.. roles.Flows.SelectMany(each => each.Rate.Symbols()).Where(guess.ContainsKey).Distinct()];
            foreach (string name in drivers.Where((name, at) => at == 0 || !roles.Flows.Any(each => Fills(each, name))))
            {
                guess[name] = Expr.Number(roles.HasFractions ? 0.1 : size / 10);
            }

            return guess;
        }

        bool IsEmpty(string name) => guess.TryGetValue(name, out Expr? value) ? value.IsZero : valueOf(Expr.Symbol(name)) == 0;
        foreach (IReadOnlyList<string> strain in model.Infection.Strains.Where(strain => strain.All(IsEmpty)))
        {
            if (
                strain.Where(guess.ContainsKey).OrderBy(name => !IsPeople(name)).ThenBy(name => !Infects(name)).FirstOrDefault() is { } seed
            )
            {
                guess[seed] = Expr.Number(size <= 10 ? Rounding.To(size / 200, 1) : Math.Clamp(Math.Round(size / 200), 1, 10));
            }
        }

        // A total that has an equation of its own divides the rate of infection, and holds everyone.
        HashSet<Expr> divisors = [.. roles.Flows.SelectMany(each => Divisors(each.Rate))];
        foreach (string total in guess.Keys.Where(name => divisors.Contains(Expr.Symbol(name))).ToArray())
        {
            guess[total] = Expr.Number(size);
        }

        foreach (string[] members in _populations)
        {
            string[] naive = Naive(members);
            string[] open = [.. naive.Where(guess.ContainsKey)];
            Expr whole = SizeOf(members, valueOf) ?? Expr.Number(size);
            Expr[] others =
            [
                .. members
                    .Except(open)
                    .Where(name => !IsEmpty(name) && !divisors.Contains(Expr.Symbol(name)))
                    .Select(name => Expr.Apply(Op.Initial, Expr.Symbol(name))),
            ];
            double taken = others.Sum(other => valueOf(guess.GetValueOrDefault(other.Args[0].Name) ?? other.Args[0]));
            double rest = valueOf(whole) - taken;

            // A formula keeps the total right when a slider moves the size or the infected.
            Expr each =
                !(rest > 0) ? Expr.Number(size)
                : open.Length == 1 && (whole.Literal is null || model.Parts.Totals.Count > 0)
                    ? Expr.Sum([whole, .. others.Select(other => -other)])
                : Expr.Number(Rounding.To(rest / Math.Max(1, open.Length), 12));
            Array.ForEach(open, name => guess[name] = each);
        }

        return guess;
    }

    private static IEnumerable<Expr> Divisors(Expr rate) =>
        rate.Nodes().Where(node => node.Op is Op.Divide or Op.Share).Select(node => node.Args[1]);

    private static bool Fills((Flow Flow, Expr Rate) each, string name) =>
        each.Flow.To == name && each.Flow.From is not null && !each.Rate.Symbols().Contains(name);

    private double StartOf(string name) => model.Values.State[model.Layout[name].Index];

    private double? GivenIn(string member) =>
        _populations.First(members => members.Contains(member)).Select(StartOf).Where(double.IsFinite).Sum();

    // Germs in the water are shed, and no flow of people enters them.
    private bool IsPeople(string name) =>
        model.Infection.NewInfections.Any(flow => flow.To == name) || model.Flows.Any(flow => flow.To == name && flow.From is not null);

    private bool Infects(string name) =>
        model.Infection.NewInfections.Any(flow => flow.Rate.Symbols().Contains(name))
        || model.Flows.All(flow => flow.From != name || !model.Infection.Infected.Contains(flow.To));

    // The vaccinated and the recovered may be susceptible too, but they come from those who never met the infection.
    private string[] Naive(string[] members)
    {
        string[] susceptible = [.. members.Intersect(model.Infection.Susceptible)];
        string? first = susceptible
            .OrderBy(name => !model.Flows.Any(flow => flow.From is null && flow.To == name))
            .ThenBy(name => model.Flows.Count(flow => flow.To == name && susceptible.Contains(flow.From)))
            .ThenBy(name => model.Flows.Count(flow => flow.To == name && flow.From is not null))
            .FirstOrDefault();
        return [.. susceptible.Where(name => Family.StemOf(name) == Family.StemOf(first!))];
    }

    private Expr? SizeOf(string[] members, Func<Expr, double> valueOf)
    {
        if (model.Parts.Totals.FirstOrDefault(total => total.Sum.Symbols().Contains(members[0])) is { } stated)
        {
            return stated.Value;
        }

        // A group's rate may name the sizes of all groups. Its own is that with its label.
        static string Label(string name) => name[Family.StemOf(name).Length..];
        return roles
            .Flows.Where(each => members.Contains(each.Flow.From ?? each.Flow.To))
            .OrderBy(each => each.Flow.From is not null)
            .SelectMany(each => Divisors(each.Rate))
            .Where(node => node.Op == Op.Symbol && roles[node.Name] == ParameterRole.Size && valueOf(node) > 0)
            .FirstOrDefault(node => Label(node.Name) == Label(members[0]));
    }
}
