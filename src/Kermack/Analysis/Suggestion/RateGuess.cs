using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis.Suggestion;

/// <summary>First values for the missing parameters, which give each flow a speed that suits its place in the model.</summary>
internal sealed class RateGuess
{
    // Against the rate at which the infected move on.
    private const double Transmission = 2.5,
        Demography = 0.05;

    private readonly Model _model;
    private readonly ParameterRoles _roles;
    private readonly double _size;
    private readonly Dictionary<string, int> _leaders = [];

    /// <param name="model">The model.</param>
    /// <param name="roles">Its parameters' roles.</param>
    /// <param name="size">The number in a population.</param>
    /// <param name="tempo">The rate at which the infected move on.</param>
    public RateGuess(Model model, ParameterRoles roles, double size, double tempo)
    {
        (_model, _roles, _size) = (model, roles, size);
        string[] missing = [.. model.Parts.Definitions.Where(each => each.Value is null).Select(each => each.Name)];
        Values = missing.ToDictionary(
            name => name,
            name =>
                roles[name] switch
                {
                    ParameterRole.Size => size,
                    ParameterRole.PerHead => Rounding.To(1 / size, 1),
                    ParameterRole.Share => 0.2,
                    ParameterRole.Time => Rounding.To((model.Parts.End?.Symbols().Contains(name) == true ? 20 : 6) / tempo, 1),
                    ParameterRole.Frequency => Rounding.To(Demography * tempo, 1),
                    _ => 1,
                }
        );

        // A parameter of many flows sets their speed, and one that only multiplies it is then a share. Births come last, to balance.
        string[] rates = [.. missing.Where(name => roles[name] == ParameterRole.Rate)];
        foreach (string name in rates.OrderBy(name => FlowsOf(name).All(each => IsBirth(each.Flow))).ThenBy(name => -FlowsOf(name).Length))
        {
            Values[name] = Speed(name, tempo);
        }

        string[] infecting = [.. rates.Where(name => FlowsOf(name) is [_, ..] own && own.All(each => IsInfection(each.Flow)))];
        string[] sharing = [.. rates.Where(name => FlowsOf(name).Any(each => IsInfection(each.Flow)))];
        string[] removing = [.. _leaders.Keys.Where(name => FlowsOf(name).All(each => IsInfected(each.Flow.From)))];
        Levers =
        [
            .. new[] { infecting.Where(_leaders.ContainsKey), infecting, sharing, removing }
                .Select(names => names.ToDictionary(name => name, name => _leaders.GetValueOrDefault(name, 1)))
                .Where(lever => lever.Count > 0),
        ];
    }

    public Dictionary<string, double> Values { get; }

    /// <summary>Sets of parameters that may move R0, the best first. Each has the power, 1 or -1, with which it speeds its flows.</summary>
    public Dictionary<string, int>[] Levers { get; }

    /// <summary>The rate at which the infected move on, where the given values fix it.</summary>
    public static double? GivenTempo(Model model, ParameterRoles roles)
    {
        ExprFold<double> value = Evaluator(model, [], _ => 1);
        double[] exits =
        [
            .. roles
                .Flows.Where(each => model.Infection.Infected.Contains(each.Flow.From))
                .Where(each => roles.Flows.All(other => !IsSameLoss(model, each, other)))
                .Select(each => value[each.Rate])
                .Where(rate => rate > 0 && double.IsFinite(rate)),
        ];
        return exits.Length > 0 ? exits.Max() : null;
    }

    /// <summary>An expression's value at the start, with these parameters.</summary>
    public double ValueOf(Expr expression) => Evaluator(_model, Values, null)[expression];

    // Deaths that befall the healthy too say nothing of how long the illness lasts.
    private static bool IsSameLoss(Model model, (Flow Flow, Expr Rate) ill, (Flow Flow, Expr Rate) other) =>
        ill.Flow.To is null
        && other.Flow is { To: null, From: { } healthy }
        && !model.Infection.Infected.Contains(healthy)
        && ill.Rate.Symbols().Intersect(other.Rate.Symbols()).Any();

    private static ExprFold<double> Evaluator(Model model, Dictionary<string, double> values, Func<string, double>? state) =>
        Arithmetic.Evaluator(
            (leaf, value) =>
                leaf.Op == Op.Symbol && values.TryGetValue(leaf.Name, out double known) ? known
                : state is not null && model.Layout.StateOf(leaf) >= 0 ? state(leaf.Name)
                : leaf.Op == Op.Symbol && model.Layout[leaf.Name].Role == Role.Series ? model.AtStart()[leaf]
                : model.MeaningAtStart(leaf) is { } meaning ? value[meaning]
                : double.NaN
        );

    private (Flow Flow, Expr Rate)[] FlowsOf(string name) => Array.FindAll(_roles.Flows, each => each.Rate.Symbols().Contains(name));

    private bool IsInfected(string? name) => _model.Infection.Infected.Contains(name);

    private bool IsInfection(Flow flow) => _model.Infection.NewInfections.Any(each => (each.From, each.To) == (flow.From, flow.To));

    private bool IsBirth(Flow flow) => flow.From is null && !IsInfected(flow.To) && _model.Infection.Infected.Count > 0;

    // The speed that suits a flow, against the rate at which the infected move on.
    private double Pace(Flow flow)
    {
        Infection infection = _model.Infection;
        bool IsSusceptible(string? name) => infection.Susceptible.Contains(name);
        bool hasOtherExit = _roles.Flows.Any(each => each.Flow.From == flow.From && each.Flow.To is not null);
        return infection.Infected.Count == 0 ? 0.25
            : IsInfection(flow) ? Transmission
            : IsInfected(flow.From) ? (flow.To is null && hasOtherExit ? 2 * Demography : 1)
            : IsInfected(flow.To) ? (flow.From is null && flow.Rate.Symbols().Any(IsInfected) ? 1 : Demography / 1000)
            : flow is { From: not null, To: not null } && !IsSusceptible(flow.From) && !IsSusceptible(flow.To) ? 0.5
            : Demography;
    }

    private double Speed(string name, double tempo)
    {
        if (FlowsOf(name) is not [_, ..] own)
        {
            return 1;
        }

        // The slowest use decides, so that a death rate is not taken for a recovery. Branches such as p σ E and (1 - p) σ E count as one.
        Flow flow = own.MinBy(each => (IsBirth(each.Flow), Pace(each.Flow))).Flow;
        Expr rate = Expr.Sum(
            own.Where(each =>
                    each.Flow.From == flow.From && Pace(each.Flow) == Pace(flow) && (flow.From is not null || each.Flow.To == flow.To)
                )
                .Select(each => each.Rate)
        );

        // Infection is judged where nearly all are susceptible. Elsewhere a tenth in each compartment leaves N - I - R positive.
        double few = _size / (IsInfection(flow) ? 1000 : 10);
        double State(string compartment) => IsInfection(flow) && _model.Infection.Susceptible.Contains(compartment) ? _size : few;
        double At(double value, double leading = 1)
        {
            Dictionary<string, double> trial = new(Values) { [name] = value };
            foreach ((string leader, int power) in _leaders)
            {
                trial[leader] *= Math.Pow(leading, power);
            }

            return Evaluator(_model, trial, State)[rate];
        }

        double slope = At(2) - At(1);
        if (Math.Abs(At(2, leading: 2) - At(1, leading: 2)) > 1.5 * Math.Abs(slope))
        {
            return 0.5;
        }

        // As b in a - b, it may take away only a part of the flow.
        if (slope < 0 && At(3) - At(2) < 0.9 * slope)
        {
            return Rounding.To(Math.Abs(At(0) / slope) / 5, 1);
        }

        _leaders[name] = slope < 0 ? -1 : 1;
        double wanted = Pace(flow) * tempo * few;
        if (IsBirth(flow))
        {
            // Births make up for the deaths of the newborn's compartment, were everyone in it.
            ExprFold<double> value = Evaluator(_model, Values, State);
            double deaths = _roles
                .Flows.Where(other => other.Flow.From == flow.To && other.Flow.To is null)
                .Sum(other => value[other.Rate]);
            int heads = rate.Symbols().Count(symbol => _model.Layout.StateOf(Expr.Symbol(symbol)) >= 0);
            wanted = (deaths > 0 ? deaths / few : Demography * tempo) * (heads > 0 ? heads * few : _size);
        }

        double speed =
            slope > 0 ? wanted / slope
            : slope < 0 ? -2 * slope / wanted
            : 1;
        return Rounding.To(speed, IsBirth(flow) ? 3 : 1);
    }
}
