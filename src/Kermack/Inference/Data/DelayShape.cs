using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace Kermack.Inference.Data;

/// <summary>
/// A delay's distribution apart from its mean, as a chain of stages. Its shape follows from its variation, which is sd over mean.
/// Where fitted values move that, the shares that leave the chain are formulas in them.
/// </summary>
/// <param name="Stays">The mean stay in each stage, as a share of the delay's mean.</param>
/// <param name="Shares">The share that is reported after each stage.</param>
internal sealed record DelayShape(double[] Stays, Expr[] Shares)
{
    // Shapes that are matched lie this far apart in the logarithm of the variation. Blending them adds less than the chain's own error.
    private const double Spacing = 0.08;

    private const double Rounding = 1e-9;
    private const double WidestVariation = 3;
    private const int MostLeaves = 10;

    /// <param name="model">The model, with all first guesses.</param>
    /// <param name="family">The distribution's name.</param>
    /// <param name="variation">Its sd over its mean.</param>
    /// <param name="wrong">Makes the error for a fault and its mend.</param>
    public static DelayShape Of(Model model, string family, Expr variation, Func<string, string, InputException> wrong)
    {
        (double least, double most) = Range(model, variation)
            ?? throw wrong(
                "changes its shape without bounds, or during a run",
                "Give bounds above zero to each fitted value in it, or keep its shape, as in gamma(mean m, sd 0.4*m)."
            );
        bool isFixed = most <= least * (1 + Rounding);
        double stages = Math.Round(1 / (least * least));
        if (
            isFixed
            && family is not ("lognormal" or "weibull")
            && stages <= StageMixture.MostStages
            && Math.Abs((stages * least * least) - 1) < Rounding
        )
        {
            int count = (int)stages;
            return new DelayShape([.. Enumerable.Repeat(1 / stages, count)], [.. Enumerable.Repeat(Expr.Zero, count - 1), Expr.One]);
        }

        // Each end has a shape beyond it, since three are blended at every point.
        int shapes = isFixed ? 1 : (int)Math.Ceiling(Math.Log(most / least) / Spacing) + 2;
        double first = isFixed ? least : least * Math.Exp(-Spacing * (2 + Spacing) / 4);
        StageMixture mixture = (
            least * least * StageMixture.MostStages >= 1 && most <= WidestVariation
                ? StageMixture.Of([.. Enumerable.Range(0, shapes).Select(at => WithMeanOne(family, first * Math.Exp(at * Spacing)))])
                : null
        )
            ?? throw wrong(
                $"has an sd of {NumberText.Rounded(least, 2)}{(isFixed ? "" : $" to {NumberText.Rounded(most, 2)}")} times its mean, which no chain of stages can follow",
                isFixed ? "Give it as a list of daily shares." : "Narrow the bounds of the fitted values in it."
            );
        Expr[] blend = isFixed ? [Expr.One] : Blend(variation, first, shapes);
        int used = mixture.Shares.Max(shares => Array.FindLastIndex(shares, share => share > 0)) + 1;
        return new DelayShape(
            mixture.Stays[..used],
            [
                .. Enumerable
                    .Range(0, used)
                    .Select(stage =>
                        Expr.Sum(blend.Zip(mixture.Shares, (weight, shares) => Expr.Number(shares[stage] / shares.Sum()) * weight))
                    ),
            ]
        );
    }

    // Quadratic B-splines, which add up to 1 and have a continuous slope. They raise the variance by e^(h²/2), which the shift takes back.
    private static Expr[] Blend(Expr variation, double first, int shapes)
    {
        Expr position = Expr.Apply(Op.Log, variation / Expr.Number(first * Math.Exp(Spacing * Spacing / 4))) / Expr.Number(Spacing);
        Expr Within(double reach, int shape) =>
            Expr.Power(
                Expr.Apply(Op.Max, Expr.Zero, Expr.Number(reach) - Expr.Apply(Op.Abs, position - Expr.Number(shape))),
                Expr.Number(2)
            );
        return
        [
            .. Enumerable
                .Range(0, shapes)
                .Select(shape => (Expr.Number(0.5) * Within(1.5, shape)) - (Expr.Number(1.5) * Within(0.5, shape))),
        ];
    }

    // The least and the greatest at the corners of the fitted values' bounds. Null if anything without bounds moves it.
    private static (double Least, double Most)? Range(Model model, Expr variation)
    {
        Dictionary<Expr, FittedValue> fitted = model.Fitted.ToDictionary(value => value.Symbol);
        HashSet<string> assigned =
        [
            .. model
                .Parts.Scenarios.SelectMany(scenario => scenario.Events)
                .Concat(model.Parts.Events)
                .SelectMany(change => change.Assignments)
                .Concat(model.Parts.Scenarios.SelectMany(scenario => scenario.Changes))
                .Select(change => change.Target),
        ];
        bool IsLeaf(Expr node) => node.Op is Op.Symbol or Op.Time or Op.Initial;
        Expr written = new ExprFold<Expr>(
            (node, fold) =>
                !IsLeaf(node) ? node.MapArgs(fold)
                : node.Op != Op.Symbol
                || fitted.ContainsKey(node)
                || assigned.Contains(node.Name)
                || model.Layout.DefinitionAt(node.Name) < 0
                    ? node
                : fold[model.Parts.Definitions[model.Layout.DefinitionAt(node.Name)].Value!]
        )[variation];

        ExprFold<double> atStart = model.AtStart();
        double usual = atStart[variation];

        // A value may cancel out, as m does in 0.4*m/m. A switch can hide its effect from small changes, so large ones are tried too.
        bool MovesBy(Expr leaf, double shift) =>
            !(Math.Abs(written.Evaluate(each => each == leaf ? (1.3 * atStart[each]) + shift : atStart[each]) - usual) <= Rounding * usual);
        bool Moves(Expr leaf) => MovesBy(leaf, 0.1) || MovesBy(leaf, (model.End - model.Start) / 2) || MovesBy(leaf, 1e4);
        bool IsBounded(Expr leaf) =>
            !assigned.Contains(leaf.Name)
            && fitted.GetValueOrDefault(leaf) is { Tie: null } value
            && double.IsFinite(value.Upper - value.Lower);
        Expr[] moving = [.. written.Nodes(node => !IsLeaf(node)).Where(IsLeaf).Where(Moves)];
        if (moving.Length > MostLeaves || !Array.TrueForAll(moving, IsBounded))
        {
            return null;
        }

        double[] corners =
        [
            .. Enumerable
                .Range(0, 1 << moving.Length)
                .Select(corner =>
                    written.Evaluate(leaf =>
                        Array.IndexOf(moving, leaf) is >= 0 and int at
                            ? (((corner >> at) & 1) == 0 ? fitted[leaf].Lower : fitted[leaf].Upper)
                            : atStart[leaf]
                    )
                ),
            usual,
        ];
        return Array.TrueForAll(corners, each => each is > 0 and < double.PositiveInfinity) ? (corners.Min(), corners.Max()) : null;
    }

    private static IContinuousDistribution WithMeanOne(string family, double variation)
    {
        double variance = variation * variation;
        switch (family)
        {
            case "lognormal":
                return LogNormal.WithMeanVariance(1, variance);
            case "weibull":
                double shape = Brent.FindRoot(
                    k => SpecialFunctions.GammaLn(1 + (2 / k)) - (2 * SpecialFunctions.GammaLn(1 + (1 / k))) - Math.Log(1 + variance),
                    0.1,
                    100
                );
                return new Weibull(shape, 1 / SpecialFunctions.Gamma(1 + (1 / shape)));
            default:
                return new Gamma(1 / variance, 1 / variance);
        }
    }
}
