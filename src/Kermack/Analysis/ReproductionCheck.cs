using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>Tests the formulas of an invasion against the numeric F and V, at random values of the parameters.</summary>
internal sealed class ReproductionCheck
{
    // A wrong formula misses nearly everywhere, so a few draws find it.
    private const int Draws = 6;

    // A right one may lose this much to cancellation.
    private const double Agreement = 1e-6;

    private readonly Model _model;
    private readonly Reproduction _reproduction;
    private readonly (double[] Parameters, double[] State, ExprFold<double> Value)[] _samples;

    /// <param name="system">The model.</param>
    /// <param name="free">The formulas of its disease-free state.</param>
    /// <param name="assumptions">What must be positive for the formulas to hold.</param>
    public ReproductionCheck(ReducedSystem system, Expr[] free, Expr[] assumptions)
    {
        (_model, _reproduction) = (system.Model, new Reproduction(system.Model));
        ModelLayout layout = _model.Layout;

        // The numeric code takes values at the start, such as N(0), from the model itself, so it cannot follow a draw of them.
        bool readsStart = layout.Inliner()[Expr.Apply(Op.Sum, layout.Rates)].Uses(Op.Initial);
        _samples =
        [
            .. (readsStart ? [] : ValueDraw.Of(system, Draws))
                .Select(draw => (Draw: draw, Value: draw.Formulas(draw.Sizes)))
                .Select(each =>
                    (
                        Parameters: Array.ConvertAll(layout.Parameters, name => each.Draw.Equations(each.Draw.Sizes)[Expr.Symbol(name)]),
                        State: Array.ConvertAll(free, formula => each.Value[formula]),
                        each.Value
                    )
                )
                .Where(each =>
                    Array.TrueForAll(each.State, size => size >= 0) && Array.TrueForAll(assumptions, what => each.Value[what] > 0)
                ),
        ];
    }

    public bool GivesNumber(Expr formula) => Mostly(value => value[formula], (_, number) => number);

    public bool GivesGrowth(Expr formula) => Mostly(value => value[formula], (_, _) => _reproduction.GrowthRate());

    /// <summary>Whether the effective number is 1 once all the susceptible are multiplied by a formula.</summary>
    public bool IsCritical(Expr factor, Immunity immunity)
    {
        InfectionCode code = InfectionCode.Of(_model);
        (Expr[] moves, Expr[] births) = immunity.Scaled(code.Linear, _ => Immunity.FactorOf(0));
        return Mostly(
            value => value[factor] > 0 ? 1 : double.NaN,
            (sample, _) =>
            {
                ExprFold<double> value = code.Inputs.Evaluator(_model, sample.State, leaf => leaf == Immunity.FactorOf(0)
                        ? sample.Value[factor]
                    : leaf.Op == Op.Symbol && _model.Layout.Find(leaf.Name) is { Role: Role.Parameter } slot ? sample.Parameters[slot.Index]
                    : null);
                return _reproduction.With(Array.ConvertAll(moves, entry => value[entry]), Array.ConvertAll(births, entry => value[entry]));
            }
        );
    }

    private bool Mostly(
        Func<ExprFold<double>, double> claimed,
        Func<(double[] Parameters, double[] State, ExprFold<double> Value), double, double> computed
    ) =>
        _samples.Sum(sample =>
        {
            double number = _reproduction.Effective(_model, _model.Start, sample.Parameters, sample.State);
            (double claim, double truth) = (claimed(sample.Value), double.IsFinite(number) ? computed(sample, number) : double.NaN);
            return !double.IsFinite(claim) || !double.IsFinite(truth) ? 0
                : Math.Abs(claim - truth) <= Agreement * Math.Abs(truth) ? 1
                : -1;
        }) >= 0;
}
