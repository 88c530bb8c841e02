using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>A group's share of the new infections while they are still few.</summary>
internal sealed record GroupShare(string Group, double Share);

/// <summary>What it takes to stop an infection in one population, with the others left as they are.</summary>
/// <param name="Names">Its susceptible compartments, or its infected ones where the model has eliminated those.</param>
/// <param name="Share">Of its susceptible, that must be immune; NaN where none would be enough.</param>
/// <param name="Threshold">The size of its one susceptible compartment at which the effective number is 1; NaN where there is none.</param>
internal sealed record HostImmunity(string[] Names, double Share, double Threshold);

/// <summary>What happens when a few infected enter the disease-free state: R0, growth, and the immunity that would stop it.</summary>
internal sealed class Invasion
{
    // R0 within this of 1 is 1: the decimals of the parameters are rounded.
    private const double AtThreshold = 1e-12;

    // The iterations for R0 and for the growth rate of a large model may disagree this near to the threshold.
    private const double NearThreshold = 1e-6;

    // Each population takes a search of its own.
    private const int MostHosts = 12;

    private readonly Model _model;
    private readonly ReducedSystem? _system;
    private readonly Reproduction _reproduction;
    private readonly ReproductionCheck? _check;

    /// <param name="model">A model with an infection.</param>
    /// <param name="system">Given where formulas are wanted.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Invasion(Model model, ReducedSystem? system, CancellationToken cancellation)
    {
        (_model, _system, _reproduction) = (model, system, new Reproduction(model) { Cancellation = cancellation });
        StartValues values = model.Values;
        AtStart = _reproduction.Effective(model, model.Start, values.Parameters, values.State);
        double value = _reproduction.Basic(model, values.Parameters, values.State);
        Outcome = values.AreComplete ? _reproduction.Outcome : FreeState.Settled;
        State =
            _reproduction.Outcome is FreeState.Settled or FreeState.Proportional
            && Array.TrueForAll(_reproduction.DiseaseFree, double.IsFinite)
                ? [.. _reproduction.DiseaseFree]
                : null;
        if (system is not null && Outcome is FreeState.Settled or FreeState.Proportional)
        {
            Free = new FreeStateFormulas(system, State, settles: Outcome == FreeState.Settled);
            Matrices = Free.State is null ? null : new NextGeneration(system, Free.State, settles: Outcome == FreeState.Settled);
            (Outcome, Matrices) = Matrices?.HasArrivals == true ? (FreeState.Imported, null) : (Outcome, Matrices);
        }

        (Flaw, RestsUneasily) = (_reproduction.Flaw, State is not null && _reproduction.RestsUneasily);
        Overlooked = State is null ? [] : Array.ConvertAll(_reproduction.Overlooked, at => model.Layout.Compartments[at]);
        Shares = model.Parts.Indices.Count > 0 && value is > 0 and < double.PositiveInfinity ? SharesByIndex() : [];

        // Where F or V is 0/0, as for XY/(X + Y), only the real equations can tell how a seed grows.
        bool isUndefined =
            double.IsNaN(value) && Flaw == Flaw.None && values.AreComplete && State is not null && Outcome != FreeState.Imported;
        double growth =
            Flaw == Flaw.Nonlinear || isUndefined ? _reproduction.SeedGrowth(model.Start)
            : double.IsNaN(value) && Flaw == Flaw.None ? double.NaN
            : Math.Abs(value - 1) <= Folding.Cancelled ? 0
            : _reproduction.GrowthRate();
        Flaw = isUndefined && double.IsFinite(growth) ? Flaw.Nonlinear : Flaw;
        if (double.IsFinite(value) && Math.Abs(value - 1) > NearThreshold && (value > 1 ? growth < 0 : growth > 0))
        {
            (Flaw, value, Shares) = (Flaw.Contradicted, double.NaN, []);
        }

        Matrices = Flaw == Flaw.None ? Matrices : null;
        _check = Matrices is null ? null : new ReproductionCheck(system!, Free!.State!, Matrices.Requirements);
        Number = Checked(value, Tested(Matrices?.Number, "R0", formula => _check!.GivesNumber(formula)));
        Growth = GrowthRate(growth);
        if (double.IsFinite(value) || (!values.AreComplete && double.IsNaN(value)))
        {
            FindImmunity(isNumeric: double.IsFinite(value));
        }
    }

    public Flaw Flaw { get; }

    /// <summary>The results whose formula failed at other values of the parameters, and is left out.</summary>
    public List<string> Withheld { get; } = [];

    /// <summary>Whether the uninfected, nudged, would leave the disease-free state.</summary>
    public bool RestsUneasily { get; }

    /// <summary>Compartments that the infected fill, among which something multiplies that R0 does not count.</summary>
    public string[] Overlooked { get; }

    /// <summary>Whether the threshold is taken with the other compartments at their start, since nobody stays susceptible.</summary>
    public bool HasThresholdAtStart { get; private set; }

    /// <summary>Whether the threshold depends on a total that is held at its disease-free size, although births could change it.</summary>
    public bool ThresholdHoldsTotal { get; private set; }

    public FreeState Outcome { get; }

    /// <summary>The disease-free state, where it is known as numbers.</summary>
    public double[]? State { get; }

    public FreeStateFormulas? Free { get; }

    public NextGeneration? Matrices { get; }

    public Quantity Number { get; }

    public double AtStart { get; }

    public Quantity Growth { get; }

    /// <summary>The size of the one susceptible compartment at which the effective number is 1.</summary>
    public Quantity Threshold { get; private set; } = Quantity.None;

    public Quantity HerdImmunity { get; private set; } = Quantity.None;

    /// <summary>For each population that can be infected.</summary>
    public HostImmunity[] ImmunityOfHosts { get; private set; } = [];

    /// <summary>Whether the infection must pass through another population, such as a vector, to come back.</summary>
    public bool Alternates { get; private set; }

    /// <summary>For each index of the infected, by its name.</summary>
    public (string Index, GroupShare[] Groups)[] Shares { get; }

    /// <summary>How R0 compares with 1, where rounding error counts as equal; null without a number.</summary>
    public int? Side =>
        double.IsNaN(Number.Value) ? null
        : Math.Abs(Number.Value - 1) <= AtThreshold ? 0
        : Math.Sign(Number.Value - 1);

    private Quantity GrowthRate(double value) =>
        Checked(value, Tested(Matrices?.V.Length <= 4 ? Matrices.Growth() : null, "the growth rate", each => _check!.GivesGrowth(each)));

    private Expr? Tested(Expr? formula, string what, Func<Expr, bool> holds)
    {
        bool fails = formula is not null && !holds(formula);
        Withheld.AddRange(fails ? [what] : []);
        return fails ? null : formula;
    }

    // A formula supplies a number only where values are missing. With all of them, a number is missing because it does not exist.
    private Quantity Checked(double value, Expr? formula) =>
        _model.Values.AreComplete && double.IsNaN(value) ? Quantity.None : Quantity.Checked(_system, value, formula);

    private void FindImmunity(bool isNumeric)
    {
        var immunity = new Immunity(_model);
        InfectionCode code = InfectionCode.Of(_model);
        double factor = double.NaN;

        // Where vaccination leaves nobody susceptible in the end, the threshold is still of use at the start.
        // Under βSI² there is none, for it would depend on the number infected.
        bool OneCaseInfects() =>
            _reproduction.Effective(
                _model,
                _model.Start,
                _model.Values.Parameters,
                [.. _model.Values.State.Select((size, at) => code.Linear.Infected.Contains(at) ? 0 : size)]
            ) > 0;
        double[]? state = Number.Value == 0 && _model.Values.AreComplete && OneCaseInfects() ? _model.Values.State : State;
        (Alternates, HasThresholdAtStart) = (!immunity.AreOneKind, state != State);
        if (isNumeric && state is not null)
        {
            double whole = _reproduction.Effective(_model, _model.Start, _model.Values.Parameters, state);
            (Expr[] moves, Expr[] births) = immunity.Scaled(code.Linear, Immunity.FactorOf);
            Dictionary<Expr, int> hostOf = immunity.Hosts.ToDictionary(Immunity.FactorOf);
            double Critical(Func<int, bool> isImmunised) =>
                Immunity.Critical(
                    scale =>
                    {
                        ExprFold<double> value = code.Inputs.Evaluator(_model, state, leaf =>
                            hostOf.TryGetValue(leaf, out int host) ? (isImmunised(host) ? scale : 1) : null
                        );
                        return _reproduction.With(
                            Array.ConvertAll(moves, entry => value[entry]),
                            Array.ConvertAll(births, entry => value[entry])
                        );
                    },
                    whole
                );
            HostImmunity Of(int host, double critical) =>
                new(
                    immunity.NamesOf(host),
                    Side > 0 ? 1 - critical : 0,
                    immunity.OnlySusceptible(host) is int at ? critical * state[at] : double.NaN
                );

            factor = Alternates ? double.NaN : Critical(_ => true);
            ImmunityOfHosts =
                immunity.Hosts is [int only] ? [Of(only, factor)]
                : immunity.Hosts.Length <= MostHosts ? Array.ConvertAll(immunity.Hosts, host => Of(host, Critical(other => other == host)))
                : [];
        }

        if (Alternates)
        {
            return;
        }

        Expr? formula =
            (isNumeric ? !double.IsNaN(factor) : immunity.Hosts.Length == 1) && state == State ? Matrices?.CriticalFactor(immunity) : null;
        formula = Tested(formula, "the threshold", each => _check!.IsCritical(each, immunity));
        Expr? Simplified(Expr? expr) => expr is null ? null : _system!.Algebra.Simplify(expr);
        HerdImmunity = Side <= 0 ? new Quantity(0) : Checked(1 - factor, formula is null ? null : Expr.One - formula);
        if (immunity.Hosts is [int single] && immunity.OnlySusceptible(single) is int susceptible)
        {
            ThresholdHoldsTotal = immunity.ReadsOpenTotal(code.Linear, state);
            Threshold = Checked(
                factor * (state?[susceptible] ?? double.NaN),
                Simplified(formula is null ? null : formula * Free!.State![susceptible])
            );
        }
    }

    private (string Index, GroupShare[] Groups)[] SharesByIndex()
    {
        Dictionary<string, double> shareOf = InfectionCode
            .Of(_model)
            .Linear.Entries.Zip(_reproduction.Shares())
            .ToDictionary(pair => _model.Layout.Compartments[pair.First], pair => pair.Second);
        Dictionary<GroupSet, double[]> sums = [];
        foreach (
            Family family in shareOf.Keys.Select(Family.StemOf).Distinct().Select(_model.Parts.Families.GetValueOrDefault).OfType<Family>()
        )
        {
            foreach ((long key, Expr member) in family.Members)
            {
                foreach ((GroupSet set, int position) in family.Sets.Zip(family.Positions(key)))
                {
                    sums.TryAdd(set, new double[set.Count]);
                    sums[set][position] += shareOf.GetValueOrDefault(member.Name);
                }
            }
        }

        // An index of stages has all new infections in its first.
        bool IsOfStages(GroupSet set) =>
            shareOf.Count < _model.Infection.Infected.Count
            && shareOf.Count * set.Count <= _model.Infection.Infected.Count
            && sums[set].Skip(1).All(share => share == 0)
            && set.First is not null;
        return
        [
            .. sums.Where(pair => !IsOfStages(pair.Key) && pair.Value.Sum() > 0)
                .Select(pair =>
                    (
                        _model.Parts.Indices.FirstOrDefault(index => index.Value == pair.Key).Key ?? "group",
                        pair.Key.Labels.Zip(pair.Value, (label, share) => new GroupShare(label, share / pair.Value.Sum())).ToArray()
                    )
                ),
        ];
    }
}
