using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// Other values for a model's parameters and start, at random. They keep what its formulas rest on: definitions, signs, zeros,
/// conserved totals, and shares below 1.
/// </summary>
internal sealed class ValueDraw
{
    // A factor of ten either way, in each of several rates, reaches both sides of the usual thresholds.
    private const double Spread = 10;

    // A draw is rejected where a share or a defined name has the wrong sign, so there are more attempts than draws.
    private const int AttemptsPerDraw = 8;

    private readonly ReducedSystem _system;
    private readonly Model _model;
    private readonly Dictionary<string, double> _given = [];
    private readonly double[] _start;
    private ExprFold<double> _atStart;

    private ValueDraw(ReducedSystem system, Random random, HashSet<string> shares, bool isNear)
    {
        (_system, _model) = (system, system.Model);
        double Around(double own) =>
            (
                double.IsNaN(own) ? 1
                : isNear ? own
                : Math.Sign(own)
            ) * Math.Pow(Spread, (2 * random.NextDouble()) - 1);

        foreach ((string name, double own) in _model.Layout.Parameters.Zip(_model.Values.Parameters))
        {
            if (own == 0 || _model.MeaningAtStart(Expr.Symbol(name))?.Uses(Op.Symbol) != true)
            {
                _given[name] =
                    system.Balanced.Contains(name) && !double.IsNaN(own) ? own
                    : shares.Contains(name) && own is double.NaN or (> 0 and <= 1) ? random.NextDouble()
                    : Around(own);
            }
        }

        _start = Array.ConvertAll(_model.Values.State, Around);
        Sizes = Array.ConvertAll(_start, _ => Around(double.NaN));
        _atStart = Equations(_start);
        Array.ForEach(system.Totals, Meet);
    }

    /// <summary>A positive value for each compartment, for those that a family leaves free.</summary>
    public double[] Sizes { get; }

    /// <summary>The same draws each time: by turns around the model's own values and around 1. There may be fewer than were asked for.</summary>
    public static ValueDraw[] Of(ReducedSystem system, int count)
    {
        ModelLayout layout = system.Model.Layout;
        Expr rates = Expr.Apply(Op.Sum, system.FullRates);
        bool IsConstant(Expr node) => node.Symbols().All(name => layout[name].Role != Role.Compartment);
        Expr[] remainders =
        [
            .. system
                .Defined(rates)
                .Nodes()
                .Where(node => node.Op == Op.Sum && Array.Exists(node.Args, arg => arg.IsOne) && IsConstant(node)),
        ];
        HashSet<string> shares =
        [
            .. remainders.SelectMany(sum => sum.Args).Where(arg => arg.Op == Op.Negate).SelectMany(arg => arg.Symbols()),
        ];
        (Expr What, bool IsNegative)[] signs =
        [
            .. rates
                .Symbols()
                .Select(Expr.Symbol)
                .Where(IsConstant)
                .Concat(remainders)
                .Concat(system.Totals.Select(total => total.Name))
                .Select(what => (what, system.ValueOf(what) < 0)),
        ];
        bool KeepsSigns(ValueDraw draw) =>
            draw.Formulas(draw.Sizes) is var value && Array.TrueForAll(signs, sign => (value[sign.What] < 0) == sign.IsNegative);

        var random = new Random(1);
        return
        [
            .. Enumerable
                .Range(0, count * AttemptsPerDraw)
                .Select(attempt => new ValueDraw(system, random, shares, isNear: attempt % 2 == 0))
                .Where(KeepsSigns)
                .Take(count),
        ];
    }

    /// <summary>An interpreter for the model's own equations, at a state and at the time of the start.</summary>
    public ExprFold<double> Equations(double[] state)
    {
        ExprFold<double>? value = null;
        return value = Folding.Evaluator(leaf =>
            leaf.Op != Op.Symbol || _model.Layout[leaf.Name] is not { Dependence: Dependence.State } slot ? Constant(leaf)
            : slot.Formula is { } formula ? value![formula]
            : state[slot.Index]
        );
    }

    /// <summary>An interpreter for the formulas of the reduced system, in which a total's name is its amount.</summary>
    public ExprFold<double> Formulas(double[] state) =>
        Folding.Evaluator(leaf =>
            _model.Layout.StateOf(leaf) is >= 0 and int at ? state[at]
            : leaf.Op == Op.Symbol && _system.AmountOf(leaf.Name) is { } amount ? _atStart[amount]
            : _atStart[leaf]
        );

    private double Constant(Expr leaf) =>
        leaf.Op == Op.Symbol && _given.TryGetValue(leaf.Name, out double given) ? given
        : leaf.Op == Op.Symbol && (_model.Layout[leaf.Name].Role == Role.Series || _system.Frozen(leaf).IsZero) ? _system.ValueOf(leaf)
        : _model.MeaningAtStart(leaf) is { } meaning ? _atStart[meaning]
        : double.NaN;

    // Formulas mix a total's name with initial values, so the start must add up to it.
    private void Meet(ConservedTotal total)
    {
        ExprFold<double> value = Formulas([.. _start]);
        double scale = value[total.Name] / value[total.Sum];
        if (total.Name.IsZero)
        {
            _start[_model.Layout[total.Eliminated].Index] = value[total.Solved];
        }
        else if (double.IsFinite(scale))
        {
            foreach (int at in total.Sum.Nodes().Select(_model.Layout.StateOf).Where(at => at >= 0))
            {
                _start[at] *= scale;
            }
        }

        _atStart = Equations(_start);
    }
}
