using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// How the reproduction number falls as the susceptible are made immune. They stay in the population, so a total such as the N of
/// βSI/N keeps its value while S is scaled.
/// </summary>
internal sealed class Immunity
{
    private readonly Model _model;
    private readonly int[] _hostOf;
    private readonly HashSet<int> _infected;
    private readonly HashSet<int> _susceptible;

    public Immunity(Model model)
    {
        _model = model;
        _infected = [.. model.Infection.Infected.Select(name => model.Layout[name].Index)];
        _susceptible = [.. model.Infection.Susceptible.Select(name => model.Layout[name].Index)];

        // The groups of one population are one host, and so are compartments that infection moves people between.
        var sets = new DisjointSets(model.Compartments.Count);
        Dictionary<string, int> firstOfStem = [];
        foreach ((int at, int population) in Homecoming.Populations(model).Index())
        {
            firstOfStem.TryAdd(model.Parts.Compartments[at].Stem, at);
            sets.Join(at, population);
            sets.Join(at, firstOfStem[model.Parts.Compartments[at].Stem]);
        }

        foreach (Flow flow in model.Infection.NewInfections.Where(flow => flow.From is null))
        {
            foreach (int drained in new Drivers(model.Layout).Of(flow.Rate).Where(_susceptible.Contains))
            {
                sets.Join(drained, model.Layout[flow.To!].Index);
            }
        }

        _hostOf = [.. model.Compartments.Select((_, at) => sets.Leader(at))];
        Hosts = [.. model.Infection.NewInfections.Select(flow => _hostOf[model.Layout[flow.To!].Index]).Distinct()];
    }

    /// <summary>The populations that can be infected, each by a number.</summary>
    public int[] Hosts { get; }

    /// <summary>The factor on the susceptible at which a number that rises with it is 1; NaN where there is none.</summary>
    public static double Critical(Func<double, double> number)
    {
        double whole = number(1);
        foreach (double guess in (double[])[1 / whole, 1 / (whole * whole)])
        {
            if (Math.Abs(number(guess) - 1) <= 1e-13)
            {
                return guess;
            }
        }

        (double low, double high) = whole > 1 ? (1e-18, 1.0) : (1.0, 1e18);
        if (!(number(low) < 1 && number(high) >= 1))
        {
            return double.NaN;
        }

        for (int halving = 0; halving < 60; halving++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = number(middle) < 1 ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>A host's susceptible compartments, or its infected ones where the model has eliminated those.</summary>
    public string[] NamesOf(int host) =>
        [
            .. (_susceptible.Any(at => _hostOf[at] == host) ? _susceptible : _infected)
                .Where(at => _hostOf[at] == host)
                .Order()
                .Select(at => _model.Parts.Compartments[at].Stem)
                .Distinct(),
        ];

    /// <summary>The entries of an F without borders, with each host's susceptible multiplied by a factor.</summary>
    public Expr[] Scaled(Jacobian births, Func<int, Expr> factorOf)
    {
        var entries = new Expr[births.Entries.Length];
        for (int row = 0; row < births.StateCount; row++)
        {
            int host = _hostOf[row];
            bool isImplied = !_susceptible.Any(at => _hostOf[at] == host);
            for (int at = births.RowStarts[row]; at < births.RowStarts[row + 1]; at++)
            {
                entries[at] = isImplied
                    ? factorOf(host) * births.Entries[at]
                    : births
                        .Entries[at]
                        .Replace(node =>
                            IsPopulation(node) ? node
                            : _susceptible.Contains(StateOf(node)) && _hostOf[StateOf(node)] == host ? factorOf(host) * node
                            : null
                        );
            }
        }

        return entries;
    }

    private static int StateOf(Expr node) => Inputs.Find(node) is { Opcode: Opcode.State } input ? input.A : -1;

    private bool IsPopulation(Expr node) =>
        node.Op is Op.Sum or Op.GroupSum
        && node.Nodes().All(part => part.Op is Op.Sum or Op.GroupSum || StateOf(part) >= 0)
        && node.Nodes().Any(part => _infected.Contains(StateOf(part)));
}
