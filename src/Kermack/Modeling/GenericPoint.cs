using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// A state, and values for the parameters, in no special position. An identity that holds at a few such points holds
/// everywhere, with probability one (Schwartz 1980), and the test needs no multiplying out.
/// </summary>
internal sealed class GenericPoint
{
    // A difference below this share of the sizes that were added and multiplied is rounding, even in a long sum.
    private const double Rounding = 1e-11;

    private readonly Model _model;
    private readonly double[] _parameters;
    private readonly double _time;

    /// <param name="model">The model.</param>
    /// <param name="seed">Chooses the point; the same seed gives the same one.</param>
    /// <param name="keepValues">Whether parameters that have a value keep it. Derived ones always follow their definitions.</param>
    public GenericPoint(Model model, int seed, bool keepValues)
    {
        _model = model;
        var random = new Random(seed);
        StartValues start = model.Values;
        double size = Math.Max(1, start.State.Where(double.IsFinite).Sum(Math.Abs)) / start.State.Length;
        double Around(double value) => (double.IsFinite(value) && value != 0 ? value : 0.5) * (0.5 + (0.5 * random.NextDouble()));

        State = Array.ConvertAll(start.State, _ => Around(size));
        _parameters = Array.ConvertAll(start.Parameters, value => keepValues && double.IsFinite(value) ? value : Around(value));
        _time = (double.IsFinite(start.Start) ? start.Start : 0) + Around(10);
    }

    public double[] State { get; }

    /// <summary>Scales the compartments of each stated total until it holds.</summary>
    public GenericPoint OnStatedTotals()
    {
        ExprFold<Expr> inline = _model.Layout.Inliner();
        foreach (StatedTotal total in _model.Parts.Totals)
        {
            ExprFold<double> value = Evaluator();
            double scale = value[total.Value] / value[total.Sum];
            foreach (
                int state in inline[total.Sum].Nodes().Select(_model.Layout.StateOf).Where(state => state >= 0 && double.IsFinite(scale))
            )
            {
                State[state] *= scale;
            }
        }

        return this;
    }

    /// <summary>Scales some compartments until they add up to a total.</summary>
    public GenericPoint WithTotal(int[] members, double total)
    {
        double scale = total / members.Sum(at => State[at]);
        Array.ForEach(members, at => State[at] *= scale);
        return this;
    }

    /// <summary>A fresh interpreter at the present <see cref="State"/>.</summary>
    public ExprFold<double> Evaluator()
    {
        ModelLayout layout = _model.Layout;
        ExprFold<double> atStart = _model.AtStart();
        return Arithmetic.Evaluator(
            (leaf, value) =>
                leaf.Op switch
                {
                    Op.Time => _time,
                    Op.Initial => double.IsFinite(atStart[leaf]) ? atStart[leaf] : value[leaf.Args[0]],
                    _ => layout[leaf.Name] switch
                    {
                        { Role: Role.Compartment } slot => State[slot.Index],
                        { Role: Role.Series } slot => layout.Series[slot.Index].At(_time),
                        { Role: Role.Parameter } slot => _model.MeaningAtStart(leaf) is { } meaning && meaning.Uses(Op.Symbol)
                            ? value[meaning]
                            : _parameters[slot.Index],
                        var slot => value[slot.Formula!],
                    },
                }
        );
    }

    /// <summary>Whether two expressions agree at several points, apart from rounding.</summary>
    public static bool Agree(Model model, Expr left, Expr right, bool keepValues)
    {
        Expr error = ErrorBound.Of(model.Layout, _ => true)[left - right];
        return Enumerable
            .Range(1, 4)
            .All(seed =>
            {
                ExprFold<double> value = new GenericPoint(model, seed, keepValues).OnStatedTotals().Evaluator();
                return !(Math.Abs(value[left] - value[right]) > Rounding * value[error]);
            });
    }
}
