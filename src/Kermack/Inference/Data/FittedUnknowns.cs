using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Inference.Data;

/// <summary>Makes the unknowns of a model's <c>fit</c> statements.</summary>
internal static class FittedUnknowns
{
    // The deviation of the logarithm in the prior of a deviation that has none. It is nearly the usual 1/σ, but can be integrated.
    private const double Vague = 3;

    /// <param name="model">The model.</param>
    /// <param name="total">Gives the sum of the largest observed column.</param>
    public static List<Unknown> Of(Model model, Func<double> total)
    {
        Dictionary<Expr, Expr> symbols = model.Fitted.Index().ToDictionary(each => each.Item.Symbol, each => Unknown.Symbol(each.Index));
        ExprFold<double> atStart = model.AtStart();
        Expr Bound(Expr formula) => formula.Replace(symbols.GetValueOrDefault);
        Unknown UnknownOf(FittedValue value)
        {
            double own = atStart[Expr.Symbol(value.Target)],
                lower = value.Tie is null ? value.Lower : value.Tie.Lower.Literal ?? double.NegativeInfinity,
                upper = value.Tie is null ? value.Upper : value.Tie.Upper.Literal ?? double.PositiveInfinity;
            return new Unknown(value.Name, value.GuessFrom(own), lower, upper, lower >= 0 ? Scale.Log : Scale.Linear)
            {
                Prior =
                    value.HasUsualPrior ? null
                    : value is { Tie: not null, Prior: { } cut } ? Prior.Of(cut.Kind, cut.Arguments)
                    : value.Prior,
                Vague = value.HasUsualPrior ? value.Prior : null,
                Tie = value.Tie is { } tie ? new Tie(Bound(tie.Lower), Bound(tie.Upper), Array.ConvertAll(tie.Arguments, Bound)) : null,
                Own = own,
                Place = value.Place,
                Size = double.IsNaN(own) && value.Prior is null && CountsPeople(model, value) ? 100 * total() : 0,
            };
        }

        return model.Fitted.ConvertAll(UnknownOf);
    }

    public static IEnumerable<Diagnostic> Warnings(Model model) =>
        model
            .Fitted.Where(value => value.Unfollowed.Length > 0)
            .Select(value =>
                Diagnostic.Warning(
                    Code.CircularPrior,
                    $"The bounds or the prior of {value.Name} name {Printable.List(value.Unfollowed)}, which in turn follow {value.Name}. "
                        + "First guesses stand in for them there.",
                    "State the tie once, as in: fit b in 0..a, and give a bounds that are plain numbers.",
                    value.Place
                )
            );

    /// <summary>
    /// A deviation that is left to the data becomes an unknown where least squares cannot give it. That has no place for a censored row,
    /// and where something is drawn it would give zero, since a path can follow every row.
    /// </summary>
    public static ObservedSeries[] WithDeviations(Model model, ObservedSeries[] all, List<Unknown> unknowns, bool hasParticles)
    {
        bool draws =
            hasParticles
            || model.Parts.Events.Any(change => change.DrawCount > 0)
            || unknowns.Exists(unknown => unknown.Tie is { PriorFollows: true });
        Dictionary<NoiseKind, Expr> symbols = [];
        foreach (
            var pool in all.Where(series => series.IsPooled)
                .GroupBy(series => series.Kind)
                .Where(pool => draws || pool.Any(series => series.Censored?.Any(limits => limits is not null) == true))
        )
        {
            double Scaled(double value) => pool.Key == NoiseKind.Normal ? value : Math.Log(value);
            double[] steps =
            [
                .. pool.SelectMany(series => series.Values.Zip(series.Values.Skip(1), (one, next) => Scaled(next) - Scaled(one))),
            ];
            double guess = Vectors.Length(steps) / Math.Sqrt(2 * steps.Length) is > 0 and < double.PositiveInfinity and double scatter
                ? scatter
                : 1;
            symbols[pool.Key] = Unknown.Symbol(unknowns.Count);
            unknowns.Add(
                new Unknown(
                    $"sd({Printable.List(pool.Select(series => Family.StemOf(series.Name)).Distinct())})",
                    guess,
                    0,
                    double.PositiveInfinity,
                    Scale.Log
                )
                {
                    Vague = new Prior(PriorKind.LogNormal, Math.Log(guess), Vague),
                }
            );
        }

        return Array.ConvertAll(all, series =>
            series.IsPooled && symbols.TryGetValue(series.Kind, out Expr? own) ? series with { Spread = own } : series
        );
    }

    private static bool CountsPeople(Model model, FittedValue value) =>
        value.IsInitial || model.Parts.Compartments.Any(each => each.Initial?.Symbols().Contains(value.Target) == true);
}
