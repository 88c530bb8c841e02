using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Analysis;

/// <summary>The curve that runs follow in the plane of two compartments: <paramref name="Left"/> = <paramref name="Right"/> + a constant.</summary>
/// <param name="X">One compartment.</param>
/// <param name="Y">The other.</param>
/// <param name="Slope">dY/dX.</param>
/// <param name="Left">In Y alone.</param>
/// <param name="Right">In X alone.</param>
/// <param name="Constant">For the model's own run; NaN without values.</param>
internal sealed record Orbit(string X, string Y, Expr Slope, Expr Left, Expr Right, double Constant)
{
    /// <summary>Null unless two compartments drive each other alone, and the variables of dY/dX separate.</summary>
    public static Orbit? Of(ReducedSystem system)
    {
        (Model model, Symbolic algebra) = (system.Model, system.Algebra);
        string[] pair = model.Infection is { Susceptible: [var susceptible], Infected: [var infected] }
            ? [susceptible, infected]
            : system.Unknowns;
        if (pair is not [var x, var y] || !pair.All(system.Unknowns.Contains))
        {
            return null;
        }

        Expr RateOf(string name) => system.Rates[Array.IndexOf(system.Unknowns, name)];
        if (algebra.Simplify(RateOf(y) / RateOf(x)) is not { } slope || slope.Symbols().Except(pair).Any(system.Unknowns.Contains))
        {
            return null;
        }

        Expr ofY = FactorIn(slope, y);
        if (
            ofY.Symbols().Contains(x)
            || algebra.Integrate(Expr.One / ofY, y) is not { } left
            || algebra.Integrate(slope / ofY, x) is not { IsZero: false } right
        )
        {
            return null;
        }

        double constant = system.Evaluator(system.UnknownsOf(model.Values.State))[left - right];
        return new Orbit(x, y, slope, left, right, double.IsFinite(constant) ? constant : double.NaN);
    }

    private static Expr FactorIn(Expr node, string name) =>
        node.Op switch
        {
            Op.Negate => FactorIn(node.Args[0], name),
            Op.Product => Expr.Product(node.Args.Select(factor => FactorIn(factor, name))),
            Op.Divide => FactorIn(node.Args[0], name) / FactorIn(node.Args[1], name),
            _ => node.Symbols().Contains(name) ? node : Expr.One,
        };
}
