using System.Numerics;
using Kermack.Algebra;
using Kermack.Analysis.Search;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Analysis.Continuation;

/// <summary>A model's rates and conserved totals, with everything that depends on the varied value following it. Counters are left out.</summary>
internal sealed class ModelRestEquations : IRestEquations
{
    private readonly VariedValue _varied;
    private readonly Dictionary<string, int> _positions;
    private readonly Dictionary<string, Expr> _amounts;
    private readonly Expr[] _residuals;
    private readonly Expr[][] _slopes;
    private readonly Dictionary<double, ExprFold<double>?> _constants = [];

    /// <param name="varied">What varies.</param>
    /// <param name="usual">A value in no special position, at which the structure is read.</param>
    /// <param name="cancellation">Stops the algebra.</param>
    public ModelRestEquations(VariedValue varied, double usual, CancellationToken cancellation)
    {
        Model model = varied.At(usual);
        (_varied, Counts) = (varied, RestStates.Counts(model));
        System = new ReducedSystem(
            model,
            varied.Targets.Where(target => !target.IsInitial).Select(target => target.Target),
            cancellation: cancellation
        );
        _positions = System.Compartments.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        _amounts = System
            .Totals.Where(total => total.Name.Op == Op.Symbol && model.Layout.Find(total.Name.Name)?.Role != Role.Parameter)
            .ToDictionary(total => total.Name.Name, total => total.Amount);
        _residuals =
        [
            .. System.Compartments.Select(name => System.FullRates[model.Layout[name].Index]),
            .. System.Totals.Select(total => total.Sum - total.Name),
        ];
        ExprFold<Expr>[] along = Array.ConvertAll(System.Compartments, name =>
            Derivative.Along((leaf, _) => leaf.Name == name ? Expr.One : Expr.Zero)
        );
        _slopes = Array.ConvertAll(_residuals, residual => Array.ConvertAll(along, slope => slope[residual]));
        IsCount = Array.ConvertAll(System.Compartments, name => Counts[model.Layout[name].Index]);
    }

    public ReducedSystem System { get; }

    /// <summary>As <see cref="IsCount"/>, for all the model's compartments.</summary>
    public bool[] Counts { get; }

    public bool[] IsCount { get; }

    public double[] PlaceOf(double[] state, double value) =>
        [.. System.Compartments.Select(name => state[System.Model.Layout[name].Index]), value];

    public double[] Residuals(double[] place)
    {
        ExprFold<double> value = Evaluator(place);
        return Array.ConvertAll(_residuals, residual => value[residual]);
    }

    public double[,] Slopes(double[] place)
    {
        ExprFold<double> value = Evaluator(place);
        var slopes = new double[_slopes.Length, place.Length - 1];
        foreach ((int row, Expr[] entries) in _slopes.Index())
        {
            for (int column = 0; column < entries.Length; column++)
            {
                slopes[row, column] = entries[column].IsZero ? 0 : value[entries[column]];
            }
        }

        return slopes;
    }

    public Complex[] Eigenvalues(double[] place)
    {
        ExprFold<double> value = Evaluator(place);
        return Eigen.Values(Array.ConvertAll(System.Jacobian, row => Array.ConvertAll(row, entry => entry.IsZero ? 0 : value[entry])));
    }

    /// <summary>An interpreter for frozen expressions at a place. Where the model cannot take the value, its constants are NaN.</summary>
    public ExprFold<double> Evaluator(double[] place)
    {
        ExprFold<double>? constants = ConstantsAt(place[^1]);
        return Arithmetic.Evaluator(
            (leaf, _) =>
                leaf.Op == Op.Symbol && _positions.TryGetValue(leaf.Name, out int at)
                    ? place[at]
                    : constants?[_amounts.GetValueOrDefault(leaf.Name, leaf)] ?? double.NaN
        );
    }

    private ExprFold<double>? ConstantsAt(double value)
    {
        if (_constants.TryGetValue(value, out ExprFold<double>? known))
        {
            return known;
        }

        if (_constants.Count > 8)
        {
            _constants.Clear();
        }

        try
        {
            return _constants[value] = double.IsFinite(value) ? _varied.At(value).AtStart() : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
