using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>A group's share of the new infections while they are still few.</summary>
internal sealed record GroupShare(string Group, double Share);

/// <summary>What happens when a few infected enter the disease-free state: R0, growth, and the immunity that would stop it.</summary>
internal sealed class Invasion
{
    private readonly Model _model;
    private readonly ReducedSystem? _system;
    private readonly Reproduction _reproduction;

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
            Matrices = Free.State is null ? null : new NextGeneration(system, Free.State);
            (Outcome, Matrices) = Matrices?.HasArrivals == true ? (FreeState.Imported, null) : (Outcome, Matrices);
        }

        Number = values.AreComplete && double.IsNaN(value) ? Quantity.None : Quantity.Checked(system, value, Matrices?.Number);
        Shares = model.Parts.Indices.Count > 0 && value is > 0 and < double.PositiveInfinity ? SharesByIndex() : [];
        Growth = GrowthRate(
            double.IsNaN(value) ? double.NaN
            : Math.Abs(value - 1) <= Folding.Cancelled ? 0
            : _reproduction.GrowthRate()
        );
        FindImmunity(isNumeric: double.IsFinite(value));
    }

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

    /// <summary>With hosts and vectors, the share of each that would be enough alone; NaN where none would.</summary>
    public (string[] Names, double Share)[] ImmunityOfHosts { get; private set; } = [];

    /// <summary>For each index of the infected, by its name.</summary>
    public (string Index, GroupShare[] Groups)[] Shares { get; }

    /// <summary>How R0 compares with 1, where rounding error counts as equal; null without a number.</summary>
    public int? Side =>
        double.IsNaN(Number.Value) ? null
        : Math.Abs(Number.Value - 1) <= 1e-12 ? 0
        : Math.Sign(Number.Value - 1);

    private Quantity GrowthRate(double value)
    {
        Spectrum? spectrum = Matrices?.V.Length <= 4 ? Matrices.Growth() : null;
        Expr? formula =
            !double.IsNaN(value) ? spectrum?.Formulas.Find(each => Quantity.Agree(value, _system!.ValueOf(each)))
            : spectrum is { Unsolved: [], Formulas: [var first, ..] all } && (all.Count == 1 || (all.Count == 2 && first.Uses(Op.Sqrt)))
                ? first
            : null;
        return Quantity.Checked(_system, value, formula);
    }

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
        if (code.Linear.Births.Size > code.Linear.Births.StateCount || state?.Length > ReducedSystem.MostCompartments)
        {
            factor =
                isNumeric && immunity.Hosts.Length == 1 && _model.Infection.NewInfections.All(flow => flow.From is not null)
                    ? 1 / Number.Value
                    : factor;
        }
        else if (isNumeric && state is not null)
        {
            _reproduction.Effective(_model, _model.Start, _model.Values.Parameters, state);
            ExprFold<double> value = code.Inputs.Evaluator(_model, state);
            double With(Func<int, double> factorOf) =>
                _reproduction.WithBirths(
                    Array.ConvertAll(immunity.Scaled(code.Linear.Births, host => Expr.Number(factorOf(host))), entry => value[entry])
                );

            if (
                immunity.Hosts.Length > 1
                && Number.Value > 0
                && Array.Exists(immunity.Hosts, host => With(other => other == host ? 1 : 0) == 0)
            )
            {
                ImmunityOfHosts = Array.ConvertAll(immunity.Hosts, host =>
                    (immunity.NamesOf(host), Side > 0 ? 1 - Immunity.Critical(scale => With(other => other == host ? scale : 1)) : 0)
                );
                return;
            }

            factor = Immunity.Critical(scale => With(_ => scale));
        }

        Expr? formula =
            (isNumeric ? !double.IsNaN(factor) : immunity.Hosts.Length == 1) && state == State ? Matrices?.CriticalFactor(immunity) : null;
        Expr? Simplified(Expr? expr) => expr is null ? null : _system!.Algebra.Simplify(expr);
        HerdImmunity = Side <= 0 ? new Quantity(0) : Quantity.Checked(_system, 1 - factor, formula is null ? null : Expr.One - formula);
        if (_model.Infection.Susceptible is [var name] && _model.Layout[name].Index is var at)
        {
            Threshold = Quantity.Checked(
                _system,
                factor * (state?[at] ?? double.NaN),
                Simplified(formula is null ? null : formula * Free!.State![at])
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
