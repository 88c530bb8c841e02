using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// How the reproduction number falls as the susceptible are made immune. They stay in the population, so a total such as the N of
/// βSI/N keeps its value while S is scaled. Losses count too: fewer susceptible cells use up less virus.
/// </summary>
internal sealed class Immunity
{
    // A guess is the answer if it gives 1 but for rounding. Bisection may end at a jump, which is no answer.
    private const double Exact = 1e-13;
    private const double Solved = 1e-7;

    // The range of factors that is searched, and the halvings of its logarithm that use up a double's digits.
    private const double Widest = 1e18;
    private const int Halvings = 60;

    private readonly Model _model;
    private readonly int[] _hostOf;
    private readonly HashSet<int> _infected;
    private readonly HashSet<int> _susceptible;
    private readonly HashSet<int> _implied;

    public Immunity(Model model)
    {
        _model = model;
        _infected = [.. model.Infection.Infected.Select(name => model.Layout[name].Index)];
        _susceptible = [.. model.Infection.Susceptible.Select(name => model.Layout[name].Index)];

        // The groups of one population are one host, and so are compartments that infection moves people between.
        var sets = new DisjointSets(model.Compartments.Count);
        Dictionary<string, int> firstOfStem = [];
        foreach ((int at, int population) in Populations.Of(model).Index())
        {
            firstOfStem.TryAdd(model.Parts.Compartments[at].Stem, at);
            sets.Join(at, population);
            sets.Join(at, firstOfStem[model.Parts.Compartments[at].Stem]);
        }

        foreach (Flow flow in model.Infection.NewInfections.Where(flow => flow.From is null && _susceptible.Count > 0))
        {
            foreach (int drained in new Drivers(model.Layout).Of(flow.Rate).Where(_susceptible.Contains))
            {
                sets.Join(drained, model.Layout[flow.To!].Index);
            }
        }

        // Strains that draw on one remainder share their hosts, just as they would if a compartment held it.
        foreach (IReadOnlyList<string> sharing in model.Infection.SharingRemainders)
        {
            foreach (string name in sharing)
            {
                sets.Join(model.Layout[sharing[0]].Index, model.Layout[name].Index);
            }
        }

        _hostOf = [.. model.Compartments.Select((_, at) => sets.Leader(at))];
        Hosts = [.. model.Infection.NewInfections.Select(flow => _hostOf[model.Layout[flow.To!].Index]).Distinct()];
        _implied =
        [
            .. Hosts.Except(_susceptible.Select(HostOf)),
            .. model.Infection.FromRemainders.Select(name => _hostOf[model.Layout[name].Index]),
        ];
    }

    /// <summary>The populations that can be infected, each by a number.</summary>
    public int[] Hosts { get; }

    /// <summary>
    /// Whether the populations may be added up, as risk groups may: each passes the infection on within itself, and catches it from
    /// those that it infects. A vector needs its host, and people give nothing back to the birds that infect them.
    /// </summary>
    public bool AreOneKind =>
        Hosts.Length < 2
        || new FlowGraph(_model) is var graph && Array.TrueForAll(Hosts, host => InfectsItself(graph, host)) && !SpillsOver(graph);

    /// <summary>What stands for the factor on a host's susceptible in <see cref="Scaled"/>.</summary>
    public static Expr FactorOf(int host) => Expr.SymbolOf(SymbolKind.Immunity, host);

    /// <summary>The factor on the susceptible at which a number that rises with it is 1; NaN where there is none.</summary>
    /// <param name="number">The number at a factor.</param>
    /// <param name="whole">The number at the factor 1.</param>
    public static double Critical(Func<double, double> number, double whole)
    {
        foreach (double guess in (double[])[1 / whole, 1 / (whole * whole)])
        {
            if (Math.Abs(number(guess) - 1) <= Exact)
            {
                return guess;
            }
        }

        (double low, double high) = whole > 1 ? (1 / Widest, 1.0) : (1.0, Widest);

        // At a huge factor a loss may swamp V, so the bracket is widened only as far as it must be.
        for (high = whole > 1 ? 1 : 2; high < Widest && number(high) < 1; high *= high)
        {
            low = high;
        }

        for (int halving = 0; halving < Halvings && high < Widest * Widest; halving++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = number(middle) < 1 ? (middle, high) : (low, middle);
        }

        return high < Widest && Math.Abs(number(high) - 1) <= Solved && number(high / 2) < 1 - Solved ? high : double.NaN;
    }

    public int HostOf(int compartment) => _hostOf[compartment];

    /// <summary>A host's one susceptible compartment; null where it has several, or a remainder.</summary>
    public int? OnlySusceptible(int host) =>
        !_implied.Contains(host) && _susceptible.Where(at => _hostOf[at] == host).ToArray() is [int only] ? only : null;

    /// <summary>A host's susceptible compartments, or its infected ones where the model has eliminated those.</summary>
    public string[] NamesOf(int host) =>
        [
            .. (_susceptible.Any(at => _hostOf[at] == host) ? _susceptible : _infected)
                .Where(at => _hostOf[at] == host)
                .Order()
                .Select(at => _model.Parts.Compartments[at].Stem)
                .Distinct(),
        ];

    /// <summary>The entries of -V and of F, with each host's susceptible multiplied by a factor.</summary>
    public (Expr[] Moves, Expr[] Births) Scaled(LinearInfection linear, Func<int, Expr> factorOf)
    {
        var scale = new ExprFold<Expr>(
            (node, scaled) =>
                StateOf(node) is >= 0 and int at ? (IsScaled(at) ? factorOf(_hostOf[at]) * node : node)
                : node.Op is Op.Sum or Op.GroupSum && InTotals(node) is var kept
                    ? node.WithArgs([.. node.Args.Select(term => kept.Contains(term) ? term : scaled[term])])
                : node.MapArgs(scaled)
        );
        Expr[] births = Array.ConvertAll(linear.Births.Entries, entry => scale[entry]);
        for (int row = 0; row < linear.Births.StateCount; row++)
        {
            for (int at = linear.Births.RowStarts[row]; at < linear.Births.RowStarts[row + 1] && _implied.Contains(_hostOf[row]); at++)
            {
                births[at] = factorOf(_hostOf[row]) * births[at];
            }
        }

        return (Array.ConvertAll(linear.Moves.Entries, entry => scale[entry]), births);
    }

    /// <summary>Whether F or V reads the total of a population whose births could change it, so that holding it fixed is a choice.</summary>
    public bool ReadsOpenTotal(LinearInfection linear, double[]? state)
    {
        bool IsBorn(Flow flow) => flow is { From: null, To: { } to } && _susceptible.Contains(_model.Layout[to].Index);

        // A total may also have an equation of its own, and then no flow joins it to the living.
        bool IsTotal(Expr node) =>
            StateOf(node) is >= 0 and int at
                ? !Hosts.Contains(_hostOf[at]) && !_infected.Contains(at) && state?[at] != 0
                : node.Op is Op.Sum or Op.GroupSum && InTotals(node).Count > 0;
        return _model.Flows.Any(IsBorn) && Expr.Apply(Op.Sum, [.. linear.Moves.Entries, .. linear.Births.Entries]).Nodes().Any(IsTotal);
    }

    private static int StateOf(Expr node) => Inputs.Find(node) is { Opcode: Opcode.State } input ? input.A : -1;

    private bool IsScaled(int at) => _susceptible.Contains(at) && !_implied.Contains(_hostOf[at]);

    // A term in S belongs to a total if the sum has the same term in a compartment that is not susceptible: cS + cI.
    private HashSet<Expr> InTotals(Expr sum)
    {
        static IEnumerable<Expr> Factors(Expr term) =>
            term.Op switch
            {
                Op.Negate or Op.Product => term.Args.SelectMany(Factors),
                Op.Divide or Op.Share => Factors(term.Args[0]).Append(Expr.One / term.Args[1]),
                _ => [term],
            };

        // The S of N - S only takes back the one in N.
        static IEnumerable<Expr> Terms(Expr part) => part.Op == Op.Sum ? part.Args.SelectMany(Terms) : [part];

        // A total over groups stands for its members.
        static int Member(Expr factor) => factor.Op == Op.GroupSum && factor.Args.Length > 0 ? StateOf(factor.Args[0]) : StateOf(factor);
        IEnumerable<(int Member, (int, Expr) Shape)> Readings(Expr term) =>
            Factors(term)
                .Where(factor => Member(factor) >= 0)
                .Select(factor =>
                    (
                        Member(factor),
                        (
                            _hostOf[Member(factor)],
                            Expr.Apply(Op.Product, [.. Factors(term).Where(other => other != factor).OrderBy(other => other.GetHashCode())])
                        )
                    )
                );

        HashSet<(int, Expr)> others =
        [
            .. Terms(sum).SelectMany(Readings).Where(each => !_susceptible.Contains(each.Member)).Select(each => each.Shape),
        ];
        return others.Count == 0
            ? []
            : [.. sum.Args.Where(term => Readings(term).Any(each => _susceptible.Contains(each.Member) && others.Contains(each.Shape)))];
    }

    private bool SpillsOver(FlowGraph graph)
    {
        Dictionary<int, HashSet<int>> reached = Hosts.ToDictionary(
            host => host,
            host => graph.Reach(_infected.Where(at => _hostOf[at] == host), at => !_infected.Contains(at)).Select(HostOf).ToHashSet()
        );
        return Array.Exists(Hosts, host => reached[host].Intersect(Hosts).Any(other => !reached[other].Contains(host)));
    }

    // By contact, that is. Passing it to one's young does not make a mosquito a host like any other.
    private bool InfectsItself(FlowGraph graph, int host)
    {
        HashSet<int> reached = graph.Reach(_infected.Where(at => _hostOf[at] == host), at =>
            !_infected.Contains(at) || Hosts.Contains(_hostOf[at])
        );
        var pools = new Pools(graph);
        HashSet<Flow> infections = new(_model.Infection.NewInfections, ReferenceEqualityComparer.Instance);
        return graph.Links.Any(link =>
            infections.Contains(link.Flow)
            && _hostOf[link.To] == host
            && Array.Exists(link.Drivers, reached.Contains)
            && (link.From >= 0 ? link.Drivers.Contains(link.From) : pools.Of(link).Cost < Cost.Inherited)
        );
    }
}
