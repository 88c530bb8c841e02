using Kermack.Algebra;
using Kermack.Algebra.Solving;

namespace Kermack.Analysis;

/// <summary>Chooses the point that stands for each line or surface of equilibria.</summary>
/// <param name="system">A system without free parameters.</param>
/// <param name="free">The disease-free state, where there is one.</param>
/// <param name="ends">States in which runs end.</param>
internal sealed class Families(ReducedSystem system, double[]? free, double[][] ends)
{
    // The guesses crowd ever closer to zero, since only a small corner of a family may be free of negative compartments.
    private const int Guesses = 300;
    private const int GuessesPerPower = 20;

    // Rates that switch may vanish on a part of the states only, so one point would not do.
    private const int RestTrials = 20;

    private readonly Model _model = system.Model;

    /// <summary>
    /// A point of the family's own kind that is not listed yet, since families meet and end in points of another kind. Null where
    /// every point of it is listed or has a negative compartment.
    /// </summary>
    public RestPoint? PointOn(Branch family, List<RestPoint> listed)
    {
        bool isEndemic = system.Compartments.Zip(family.Values).Any(pair => IsInfected(pair.First) && !pair.Second.IsZero);
        IEnumerable<double[]> points = Guides(isEndemic ? Array.FindAll(ends, end => Holds(family, end)) : [])
            .Select(guide => Toward(family, guide))
            .Where(state => IsFeasible(state) && !listed.Exists(known => Equilibria.AreSame(known.State, state)));
        return (points.FirstOrDefault(state => !isEndemic || HasInfected(state)) ?? points.FirstOrDefault()) is { } point
            ? Equilibria.At(system, point) with
            {
                Family = new EquilibriumFamily(family.Remaining, family.Values),
            }
            : null;
    }

    /// <summary>Whether a state lies on the family.</summary>
    public bool Holds(Branch family, double[] state) =>
        Toward(family, state) is var point && IsFeasible(point) && Equilibria.AreSame(point, state);

    /// <summary>All states without infection, if nothing moves in any of them. It needs no solving, so it holds for any kind of rate.</summary>
    public EquilibriumFamily? WithoutInfection()
    {
        IReadOnlyList<string> infected = _model.Infection.Infected;
        string[] others = [.. system.Unknowns.Except(infected)];
        Dictionary<string, Expr> emptied = infected.ToDictionary(name => name, _ => Expr.Zero);
        var random = new Random(1);
        double scale = _model.Values.State.Where(double.IsFinite).Sum() / system.Compartments.Length;
        bool RestsAtRandom() =>
            system.Evaluator(Array.ConvertAll(system.Unknowns, name => infected.Contains(name) ? 0 : scale * random.NextDouble()))
                is var value
            && Array.TrueForAll(system.Rates, rate => value[rate] == 0);
        Expr Value(string name) =>
            system.Reduce(Expr.Symbol(name)).With(emptied) is var value ? system.Algebra.Simplify(value) ?? value : value;
        return others.Length > 0 && infected.All(system.Unknowns.Contains) && Enumerable.Range(0, RestTrials).All(_ => RestsAtRandom())
            ? new EquilibriumFamily(others, Array.ConvertAll(system.Compartments, Value))
            : null;
    }

    private bool IsInfected(string name) => _model.Infection.Infected.Contains(name);

    // What a fading run has left of its infected does not count.
    private bool HasInfected(double[] state) =>
        !Equilibria.AreSame(state, [.. state.Select((size, at) => IsInfected(_model.Compartments[at]) ? 0 : size)]);

    private bool IsFeasible(double[] state) =>
        system.Compartments.All(name => state[_model.Layout[name].Index] is >= 0 and < double.PositiveInfinity);

    // The point of the family whose free compartments are those of the guide.
    private double[] Toward(Branch family, double[] guide)
    {
        ExprFold<double> value = Folding.Evaluator(leaf => guide[_model.Layout[leaf.Name].Index]);
        return system.WithCounters(Array.ConvertAll(family.Values, each => value[each]));
    }

    private IEnumerable<double[]> Guides(double[][] first)
    {
        double[] start = _model.Values.State;
        foreach (double[] known in first.Append(free).Append(start).OfType<double[]>())
        {
            yield return known;
        }

        double scale = start.Where(double.IsFinite).Sum() is > 0 and var sum ? sum : 1;
        var random = new Random(1);
        for (int guess = 0; guess < Guesses; guess++)
        {
            yield return Array.ConvertAll(start, _ => scale * Math.Pow(random.NextDouble(), 1 + (guess / GuessesPerPower)));
        }

        yield return new double[start.Length];
    }
}
