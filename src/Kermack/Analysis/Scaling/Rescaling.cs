using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Analysis.Scaling;

/// <summary>A quantity of a dimensionless model.</summary>
/// <param name="Name">Its new name.</param>
/// <param name="Meaning">What it is in the names of the original: <c>a*N/b</c>.</param>
/// <param name="Unit">The original quantity is this many times the new one.</param>
/// <param name="Value">Its value at the start; NaN where the original lacks one.</param>
internal sealed record Rescaled(string Name, Expr Meaning, double Unit, double Value);

/// <summary>A model in the fewest parameters that rescaling can reach.</summary>
/// <param name="Original">The model as it was.</param>
/// <param name="Time">The new time.</param>
/// <param name="Compartments">In the original's order.</param>
/// <param name="Parameters">The groups that remain.</param>
/// <param name="Totals">The totals that serve as scales and that the original has no parameter for.</param>
/// <param name="Rates">In the new names.</param>
/// <param name="Events">In the new names.</param>
/// <param name="Shares">The sums of compartments that stay at 1.</param>
internal sealed record Dimensionless(
    Model Original,
    Rescaled Time,
    Rescaled[] Compartments,
    Rescaled[] Parameters,
    Rescaled[] Totals,
    Expr[] Rates,
    ModelEvent[] Events,
    Expr[] Shares
);

/// <summary>
/// Makes a model dimensionless. Each scaling symmetry can bring one constant to 1. Because the equations keep their form, the new
/// ones are the old with those constants struck out and everything else renamed.
/// </summary>
internal sealed class Rescaling
{
    private const int MostQuantities = 600;
    private const string ReproductionName = "R_0";

    private readonly Model _model;
    private readonly ScalableModel _system;
    private readonly ExprFold<double> _value;
    private readonly Expr[] _constants;
    private readonly Expr[] _compartments;
    private readonly Dictionary<Expr, List<(Expr Scale, double Power)>> _units;
    private readonly Dictionary<Expr, string> _names = [];

    private Rescaling(Model model)
    {
        (_model, _system, _value) = (model, new ScalableModel(model), model.AtStart());
        _compartments = [.. model.Compartments.Select(Expr.Symbol)];
        (Expr One, Expr Other)[] balances = [.. _system.Balances];
        HashSet<Expr> used =
        [
            .. Expr.Apply(Op.Sum, [.. balances.SelectMany(pair => new[] { pair.One, pair.Other })]).Symbols().Select(Expr.Symbol),
        ];
        if (model.Layout.Series.Any(series => used.Contains(Expr.Symbol(series.Name))))
        {
            throw new InputException(
                Code.CannotRescale,
                "The model reads a series from a table, whose times and values cannot be rescaled.",
                $"Put a parameter in its place with {Mention.Set}."
            );
        }

        if (model.Parts.Events.Any(change => !change.IsPlain || change.Assignments.Any(each => !each.Factor.IsOne)))
        {
            throw new InputException(
                Code.CannotRescale,
                "Only plain events can be rescaled, and the model has one with a delay, another option, or a conversion of units.",
                "Rescale it without that event."
            );
        }

        _constants = [.. model.Layout.Parameters.Select(Expr.Symbol).Concat(_system.Made.Keys).Where(used.Contains)];
        var symmetries = new Symmetries([
            .. _compartments.Concat(_constants).Concat(_system.Populations.Select(each => each.Total)).Append(Expr.Time).Distinct(),
        ]);
        Array.ForEach(balances, pair => symmetries.Tie(pair.One, pair.Other));
        foreach (Population population in _system.Populations.Where(each => each.IsScale || !used.Contains(each.Total)))
        {
            Array.ForEach(population.IsScale ? population.Members : population.Members[..1], member =>
                symmetries.Tie(member, population.Total)
            );
        }

        _units = symmetries.Units(Candidates().Where(scale => _system.IsSteady(scale) && !(ValueOf(scale) <= 0)));
    }

    /// <exception cref="InputException">The model is too large, or reads a series.</exception>
    public static Dimensionless Of(Model model) =>
        model.Compartments.Count + model.Layout.Parameters.Length > MostQuantities
            ? throw new InputException(
                Code.CannotRescale,
                $"The model has more than {MostQuantities} compartments and parameters.",
                "Rescale it with fewer groups."
            )
            : new Rescaling(model).Result();

    private static Expr Monomial(IEnumerable<(Expr Scale, double Power)> factors)
    {
        Expr Side(int sign) =>
            Expr.Product(
                factors
                    .Where(each => each.Power * sign > 0)
                    .Select(each =>
                        each.Power * sign == 0.5 ? Expr.Apply(Op.Sqrt, each.Scale) : Expr.Power(each.Scale, Expr.Number(each.Power * sign))
                    )
            );
        return Side(1) / Side(-1);
    }

    // People measure compartments by their total and time by the length of the illness, and keep transmission as the parameter.
    private IEnumerable<Expr> Candidates()
    {
        ExprFold<Expr> inline = _model.Layout.Inliner();
        HashSet<Expr> In(IEnumerable<Flow> flows) => [.. flows.SelectMany(flow => inline[flow.Rate].Nodes())];
        bool IsInfected(string? name) => name is not null && _model.Infection.Infected.Contains(name);
        Flow[] exits = [.. _model.Flows.Where(flow => IsInfected(flow.From) && !IsInfected(flow.To))];
        HashSet<Expr> infecting = In(_model.Infection.NewInfections),
            leaving = In(exits);
        HashSet<Expr> recovering = In(exits.Where(flow => flow.To is not null && !_model.Infection.Susceptible.Contains(flow.To)));
        int Rank(Expr written) =>
            infecting.Contains(written) ? 3
            : recovering.Contains(written) ? 0
            : leaving.Contains(written) ? 1
            : 2;

        return
        [
            .. _system.Populations.Where(each => each.IsScale).Select(each => each.Total),
            .. _constants
                .OrderBy(name => _system.Made.ContainsKey(name) && name.Name[0] != 'k')
                .ThenBy(name => Rank(_system.Made.GetValueOrDefault(name, name)))
                .ThenBy(name => name.Name.Contains('[')),
            .. _system.Populations.Select(each => each.Total),
        ];
    }

    private double ValueOf(Expr expr) => _value[expr.Replace(_system.Made.GetValueOrDefault)];

    private bool IsScale(Expr quantity) => _units[quantity] is [var only] && only.Scale == quantity;

    private Expr MeaningOf(Expr quantity) =>
        Monomial(
            _units[quantity]
                .Select(each => (each.Scale, -each.Power))
                .Append((quantity, 1))
                .OrderBy(each => Array.IndexOf(_constants, each.Item1) is >= 0 and int at ? at : _constants.Length)
        );

    private Dimensionless Result()
    {
        Expr[] groups = [.. _constants.Where(name => !IsScale(name))];
        foreach (Expr quantity in _compartments.Concat(groups).Append(Expr.Time).OrderBy(quantity => _units[quantity].Count > 0))
        {
            _names[quantity] = NameFor(quantity);
        }

        if (!_names.ContainsValue(ReproductionName) && ReproductionAmong(groups) is { } reproduction)
        {
            _names[reproduction] = ReproductionName;
        }

        Expr[] totals =
        [
            .. _system
                .Populations.Select(each => each.Total)
                .Where(total => _system.Made.ContainsKey(total) && (IsScale(total) || groups.Contains(total))),
        ];
        Rescaled Described(Expr quantity)
        {
            double unit = ValueOf(Monomial(_units[quantity]));
            Expr meaning = MeaningOf(quantity).Replace(node => totals.Contains(node) ? null : _system.Made.GetValueOrDefault(node));
            return new Rescaled(_names[quantity], meaning, unit, ValueOf(quantity) == 0 ? 0 : ValueOf(quantity) / unit);
        }

        var renamed = new ExprFold<Expr>(Renamed);
        return new Dimensionless(
            _model,
            Described(Expr.Time),
            Array.ConvertAll(_compartments, Described),
            Array.ConvertAll(groups, Described),
            Array.ConvertAll(totals, total => new Rescaled(total.Name, _system.Made[total], 1, ValueOf(total))),
            Array.ConvertAll(_system.Rates, rate => renamed[rate]),
            Array.ConvertAll(_system.Events, change => Renamed(change, renamed)),
            [.. _system.Populations.Where(each => each.IsClosed && IsScale(each.Total)).Select(each => renamed[Expr.Sum(each.Members)])]
        );
    }

    private string NameFor(Expr quantity)
    {
        // S[young] becomes S_young, since the new model has no indices.
        string written = quantity == Expr.Time ? _model.Parts.TimeName : quantity.Name;
        string plain = string.Join(
            '_',
            string.Concat(written.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );
        bool isMade = _system.Made.ContainsKey(quantity);
        string[] wishes =
            _units[quantity].Count == 0 ? [plain]
            : quantity == Expr.Time ? ["tau"]
            : isMade ? [plain[0] == 't' ? "tau" + plain[1..] : plain + "_hat"]
            : _compartments.Contains(quantity) && char.IsUpper(plain[0]) ? [char.ToLowerInvariant(plain[0]) + plain[1..]]
            : [];
        return wishes
            .Concat(Enumerable.Range(1, MostQuantities).Select(number => $"{plain}_hat{(number > 1 ? number : null)}"))
            .First(name => !_names.ContainsValue(name) && Functions.Find(name) is null && (name != "t" || quantity == Expr.Time));
    }

    private Expr Renamed(Expr node, ExprFold<Expr> renamed)
    {
        Expr[] args = Array.ConvertAll(node.Args, arg => renamed[arg]);
        return node.Op switch
        {
            Op.Symbol => _names.TryGetValue(node, out string? name) ? Expr.Symbol(name) : Expr.One,
            Op.Product => Expr.Product(args),
            Op.Divide or Op.Share => args[0] / args[1],
            Op.Power => Expr.Power(args[0], args[1]),
            Op.Sqrt when args[0].IsOne => Expr.One,
            _ => node.WithArgs(args),
        };
    }

    private ModelEvent Renamed(ModelEvent change, ExprFold<Expr> renamed) =>
        change with
        {
            Trigger = change.Trigger.Map(part => renamed[part]),
            Assignments =
            [
                .. change.Assignments.Select(each => each with { Target = _names[Expr.Symbol(each.Target)], Value = renamed[each.Value] }),
            ],
        };

    // A group may equal R0 by chance, so the two are compared at values in no special position.
    private Expr? ReproductionAmong(Expr[] groups)
    {
        for (int seed = 1; seed <= 2 && groups.Length > 0 && _model.Infection.Infected.Count > 0; seed++)
        {
            try
            {
                Model moved = Moved(new Random(seed));
                double number = Trajectory.Evaluator(moved, () => moved.Simulate()).Evaluate(Expr.Call(MeasureNames.R0));
                ExprFold<double> value = moved.AtStart();
                groups = Array.FindAll(groups, group =>
                    Math.Abs(value[MeaningOf(group).Replace(_system.Made.GetValueOrDefault)] - number) <= 1e-8 * number
                );
            }
            catch (KermackException)
            {
                return null;
            }
        }

        return _model.Infection.Infected.Count > 0 ? groups.FirstOrDefault() : null;
    }

    private Model Moved(Random random)
    {
        Expr Around(double value) =>
            Expr.Number((double.IsFinite(value) && value != 0 ? value : 0.5) * (0.6 + (0.3 * random.NextDouble())));
        double Total(Population each) => ValueOf(each.Total) is var total && double.IsFinite(total) ? total : 1;
        List<Assignment> changes =
        [
            .. _model
                .Layout.Parameters.Where(name => !_model.Parts.Sizes.ContainsKey(name))
                .Select(Expr.Symbol)
                .Select(name => new Assignment(
                    name.Name,
                    Array.Find(_system.Populations, each => each.Total == name) is { } counted
                        ? Expr.Number(Total(counted))
                        : Around(_value[name])
                )),
            .. _system.Populations.SelectMany(each =>
                each.Members.Select(member => new Assignment(
                    member.Name,
                    Expr.Number(double.IsFinite(_value[member]) ? _value[member] : Total(each) / each.Members.Length),
                    IsInitial: true
                ))
            ),
        ];
        return Model.From(_model.Parts with { Totals = [] }, _model.Layout).With(changes);
    }
}
