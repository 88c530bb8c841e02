using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis.Phase;

/// <summary>A model seen from two axes: the state that a point of the plane stands for, and the rates there.</summary>
internal sealed class PlaneSystem
{
    private readonly Model _model;
    private readonly PhaseAxis[] _axes;
    private readonly bool[] _isCount;
    private readonly double[] _shares;
    private readonly ExprFold<double> _atStart;
    private readonly ReducedSystem _system;
    private readonly (int At, Expr Value)[] _eliminated;
    private readonly Expr[] _rates;
    private readonly int[] _others;
    private readonly double[] _ceilings;

    /// <param name="model">The model.</param>
    /// <param name="axes">The two axes.</param>
    /// <param name="isCount">Which compartments cannot be negative.</param>
    /// <param name="shares">The proportions in which an axis that is a sum is spread over its members.</param>
    /// <param name="cancellation">Stops the algebra.</param>
    public PlaneSystem(Model model, PhaseAxis[] axes, bool[] isCount, double[] shares, CancellationToken cancellation)
    {
        (_model, _axes, _isCount, _shares, _atStart) = (model, axes, isCount, shares, model.AtStart());
        int[] members = [.. axes.SelectMany(axis => axis.Members)];
        _system = new ReducedSystem(model, keep: members.Select(at => model.Compartments[at]), cancellation: cancellation);
        HasStates = Array.TrueForAll(axes, axis => axis.Members.Length > 0) && members.Distinct().Count() == members.Length;
        ConservedTotal[] used = Array.FindAll(_system.Totals, total => !members.Contains(model.Layout[total.Eliminated].Index));
        IsTied = used.Length < _system.Totals.Length;
        _eliminated = Array.ConvertAll(used, total => (model.Layout[total.Eliminated].Index, _system.Valued(total.Solved)));
        _others = [.. _system.Unknowns.Select(name => model.Layout[name].Index).Except(members)];
        _ceilings = [.. Enumerable.Range(0, isCount.Length).Select(at => members.Contains(at) ? Ceiling(at) : double.PositiveInfinity)];
        ExprFold<Expr> slope = model.Layout.Slopes(at => _system.FullRates[at], Expr.Zero);
        _rates = Array.ConvertAll(axes, axis => _system.Frozen(slope[axis.Value]));
    }

    /// <summary>Whether a point of the plane can be turned into a state.</summary>
    public bool HasStates { get; }

    public bool IsTied { get; }

    public IEnumerable<string> Totals =>
        _system.Totals.Select(total =>
            $"{Diagnostics.Printable.Shortened(_model.Printer.Print(total.Sum))} = {NumberText.Rounded(_system.ValueOf(total.Name), 10)}"
        );

    public double Value(Expr expr, double[] state) =>
        Arithmetic.Evaluator((leaf, _) => _model.Layout.StateOf(leaf) is >= 0 and int at ? state[at] : _atStart[leaf])[expr];

    public PlanePoint PointOf(double[] state) => new(Value(_axes[0].Value, state), Value(_axes[1].Value, state));

    /// <summary>The state at a point. What is neither shown nor eliminated has its initial value, or is empty.</summary>
    public double[] StateAt(PlanePoint point, bool othersEmpty = false)
    {
        double[] state = [.. _model.Values.State];
        Array.ForEach(othersEmpty ? _others : [], at => state[at] = 0);
        foreach ((PhaseAxis axis, double amount) in _axes.Zip([point.X, point.Y]))
        {
            double sum = axis.Members.Sum(at => _shares[at]);
            Array.ForEach(axis.Members, at => state[at] = amount * (sum > 0 ? _shares[at] / sum : 1.0 / axis.Members.Length));
        }

        return Completed(state);
    }

    public bool IsFeasible(double[] state) =>
        !state.Where((value, at) => (_isCount[at] && value < -1e-12 * state.Max(Math.Abs)) || value > _ceilings[at]).Any();

    /// <summary>The rate of an axis; NaN where a compartment would be negative.</summary>
    public double Rate(int axis, PlanePoint point) =>
        StateAt(point, othersEmpty: true) is var state && IsFeasible(state) ? Value(_rates[axis], state) : double.NaN;

    /// <summary>The compartments, besides the axes, that an axis's rate depends on. Moving each shows it, whatever cancels.</summary>
    public IEnumerable<string> HiddenFrom(int axis)
    {
        if (!HasStates || !Array.TrueForAll(_axes, each => each.Members.Length == 1))
        {
            return _system.Unknowns.Except(
                _axes.Where(each => each.Members.Length == 1).Select(each => _model.Compartments[each.Members[0]])
            );
        }

        return _others
            .Where(other =>
                Enumerable
                    .Range(1, 3)
                    .Any(seed =>
                    {
                        double[] state = Completed(new GenericPoint(_model, seed, keepValues: true).State),
                            moved = [.. state];
                        moved[other] *= 0.5;
                        (double before, double after) = (Value(_rates[axis], state), Value(_rates[axis], Completed(moved)));
                        return Math.Abs(before - after) > 1e-11 * Math.Abs(before);
                    })
            )
            .Select(at => _model.Compartments[at]);
    }

    /// <summary>Linear functions of the plane that are not negative where the totals leave room.</summary>
    public IEnumerable<Func<PlanePoint, double>> Bounds()
    {
        int[] counts = [.. _eliminated.Select(each => each.At).Where(at => _isCount[at] && HasStates)];
        IEnumerable<int[]> sets =
            Array.TrueForAll(_axes, axis => axis.Members.Length == 1) ? counts.Select(at => new[] { at })
            : counts.Length > 0 ? [counts]
            : [];
        return sets.Select<int[], Func<PlanePoint, double>>(set =>
                point => StateAt(point, othersEmpty: true) is var state ? set.Sum(at => state[at]) : 0
            )
            .Concat(
                _ceilings
                    .Index()
                    .Where(each => HasStates && double.IsFinite(each.Item))
                    .Select<(int Index, double Item), Func<PlanePoint, double>>(each => point => each.Item - StateAt(point)[each.Index])
            );
    }

    /// <summary>Whether the model is in fractions of a population: its compartments add up to 1 at most, and there their sum cannot rise.</summary>
    public bool StaysWithinOne()
    {
        // A start such as s = 1, i = 0.001 is common, and passes 1 only by its first cases.
        const double MostAtStart = 1.001;
        double[] start = _model.Values.State;
        if (!HasStates || _model.Infection.Infected.Count == 0 || _isCount.Contains(false) || start.Sum() > MostAtStart + 1e-12)
        {
            return false;
        }

        ExprFold<Expr> inline = _model.Layout.Inliner();
        Expr[] rates = [.. _model.Layout.Rates.Select(rate => inline[rate])];
        bool CannotRise(double[] weights)
        {
            double[] state = Array.ConvertAll(weights, weight => weight / weights.Sum()),
                slopes = Array.ConvertAll(rates, rate => Value(rate, state));
            return slopes.Sum() <= 1e-9 * slopes.Sum(Math.Abs) + 1e-14;
        }

        // The sum is tried well inside that face, and near each of its corners.
        return Enumerable.Range(1, 8).All(seed => CannotRise(new GenericPoint(_model, seed, keepValues: true).State))
            && Enumerable.Range(0, start.Length).All(corner => CannotRise([.. start.Select((_, at) => at == corner ? 1 : 1e-4)]));
    }

    // Where the susceptible were eliminated by hand, as in β(1 - x)x, infection stops at the whole population and then turns negative.
    private double Ceiling(int at)
    {
        Expr infection = _system.Frozen(
            Expr.Sum(_model.Infection.NewInfections.Where(flow => flow.To == _model.Compartments[at]).Select(flow => flow.Rate))
        );
        double[] state = new GenericPoint(_model, seed: 1, keepValues: true).State;
        double RateAt(double size) => Value(infection, [.. state[..at], size, .. state[(at + 1)..]]);
        return _model
            .Values.Parameters.Append(1)
            .Where(size => size > 0 && RateAt(size) == 0 && RateAt(2 * size) < 0)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
    }

    private double[] Completed(double[] state)
    {
        Array.ForEach(_eliminated, each => state[each.At] = Value(each.Value, state));
        return state;
    }
}
