using Kermack.Algebra;
using Kermack.Inference.Search;
using Kermack.Modeling;

namespace Kermack.Inference.Sampling;

/// <summary>A wide normal prior around an estimate, in each axis's coordinate. An axis whose own prior counts in the fit needs none.</summary>
/// <param name="objective">The problem.</param>
/// <param name="best">The estimate's coordinates.</param>
/// <param name="ends">Those of the ends of each axis's interval; null where it is open.</param>
internal sealed class WeakPrior(Objective objective, double[] best, (double? Lower, double? Upper)[] ends)
{
    public WeakPrior(Objective objective, Intervals intervals)
        : this(
            objective,
            intervals.Inside[0].At,
            [.. intervals.Ends.Chunk(2).Select((pair, k) => (pair[0].Point?.At[k], pair[1].Point?.At[k]))]
        )
    { }

    /// <summary>Its deviation: a factor of seven.</summary>
    public const double Width = 2;

    private readonly bool[] _hasOwn = Array.ConvertAll(objective.Ties.Free, objective.Priors.Positions.Contains);

    /// <summary>
    /// The axes that are the deviation of draws or of tied values, and that the data hold down from above. Their likelihood levels off
    /// toward zero, where a prior that is even in the logarithm would put most of its weight and so make bands too narrow. Theirs is even
    /// in the deviation itself (Gelman 2006, Bayesian Anal. 1:515).
    /// </summary>
    public bool[] Spreads { get; init; } =
    [.. objective.Axes.Select((axis, k) => ends[k].Upper is not null && axis.Scale != Scale.Linear && IsSpread(objective, k))];

    /// <summary>An estimate that has run off to zero or infinity is no centre. The end of its interval says where the data begin to object.</summary>
    public double[] Centres { get; } = [.. best.Zip(ends, (own, interval) => interval switch
            {
                (null, double upper) => Math.Max(own, upper - Width),
                (double lower, null) => Math.Min(own, lower + Width),
                _ => own,
            })];

    /// <summary>Where about 95% of an axis lies, given the data and this prior.</summary>
    public (double Lower, double Upper) Span(int k) =>
        (
            ends[k].Lower ?? Math.Max(Centres[k] - (2 * Width), objective.Axes[k].LowestCoordinate),
            ends[k].Upper ?? Math.Min(Centres[k] + (2 * Width), objective.Axes[k].HighestCoordinate)
        );

    /// <summary>The logarithm of its density at a value of an axis, but for a constant, and the slope of that.</summary>
    public (double Log, double Slope) Kernel(int k, double value)
    {
        Unknown axis = objective.Axes[k];
        (double away, double stretch) = ((axis.Coordinate(value) - Centres[k]) / Width, axis.Stretch(value));
        return _hasOwn[k] ? (0, 0)
            : axis.Scale == Scale.Linear || Spreads[k] ? (-away * away / 2, -away / (Width * stretch))
            : ((-away * away / 2) - Math.Log(stretch), (-away / (Width * stretch)) - (1 / value));
    }

    private static bool IsSpread(Objective objective, int k)
    {
        static bool HasSpread(PriorKind kind) => kind is PriorKind.Normal or PriorKind.LogNormal or PriorKind.Student;
        static bool GrowsWith(Expr spread, Expr own) => spread.Nodes().Contains(own) && !spread.Differentiate(own).Nodes().Contains(own);
        FitProblem problem = objective.Likelihood.Problem;
        return problem.Binding is { Model: var model }
            && (
                Draws
                    .In(model)
                    .Any(draw => HasSpread(Draws.KindOf(draw.Value)) && GrowsWith(draw.Value.Args[^1], Expr.Symbol(objective.Axes[k].Name)))
                || problem.Unknowns.Any(unknown =>
                    unknown is { Prior: Prior prior, Tie.Arguments: [.., var spread] }
                    && HasSpread(prior.Kind)
                    && GrowsWith(spread, Unknown.Symbol(objective.Ties.Free[k]))
                )
            );
    }
}
