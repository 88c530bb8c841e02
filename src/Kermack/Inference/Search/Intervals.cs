using Kermack.Algebra;
using Kermack.Scheduling;
using MathNet.Numerics.Distributions;

namespace Kermack.Inference.Search;

/// <summary>95% profile-likelihood intervals around an optimum.</summary>
internal sealed class Intervals
{
    // Half the 95% point of chi-squared with one degree of freedom.
    private const double LargeSample = 1.920729410347062;

    // A search along a profile starts close to its end.
    private const int MostSteps = 120;

    // A factor of a hundred.
    private const double Remote = 4.6;

    // How closely an end is found, in standard errors. Laplace's method is itself no closer than the second.
    private const double Accuracy = 1e-4;
    private const double MarginalAccuracy = 1e-2;

    private readonly Objective _objective;
    private readonly Unknown[] _unknowns;
    private readonly Point _best;
    private readonly Box _box;
    private readonly int _threads;

    public Intervals(Objective objective, Point best, IEnumerable<Optimum> others, int threads)
    {
        (_objective, _unknowns, _best, _threads) = (objective, objective.Axes, best, threads);
        (_box, Threshold) = (Box.Of(_unknowns), ThresholdOf(objective.Likelihood));
        Inside =
        [
            best,
            .. others.Where(other => other.HasConverged && other.Cost < best.Cost + (0.98 * Threshold)).Select(other => other.Point),
        ];
        Ends = objective.Progress.Map("Working out the intervals", 2 * _unknowns.Length, threads, objective.ForThread, (own, at) =>
            UnknownEnd(own, at / 2, at % 2 == 0 ? -1 : 1)
        );
    }

    /// <summary>How far the cost may rise within an interval.</summary>
    public double Threshold { get; }

    /// <summary>The optima that lie within the intervals, the best first.</summary>
    public List<Point> Inside { get; }

    /// <summary>The lower and then the upper end of each axis.</summary>
    public ProfileEnd[] Ends { get; }

    public Estimate OfAxis(int k)
    {
        double? Value(Point? point) => point is null ? null : _unknowns[k].ValueAt(point.At[k]);
        return new Estimate(Value(_best)!.Value, Value(Ends[2 * k].Point), Value(Ends[(2 * k) + 1].Point));
    }

    /// <param name="measure">Its value for given values of the unknowns; NaN where it has none.</param>
    public Estimate OfMeasure(Func<double[], double> measure)
    {
        double Value(double[] at) => measure(_objective.ValuesAt(at));
        double estimate = Value(_best.At);
        double[] known = [.. Inside.Concat(Ends.Select(end => end.Point).OfType<Point>()).Select(point => Value(point.At))];
        double[] slopes = Slopes(Value, _best.At);
        if (!Array.TrueForAll(slopes, double.IsFinite) || Vectors.Length(slopes) <= 1e-9 * Math.Abs(estimate))
        {
            // A measure that moves in steps, such as a condition, has an interval only if it never moves.
            bool isFixed =
                Array.TrueForAll(known, value => Math.Abs(value - estimate) <= 1e-9 * Math.Abs(estimate))
                && Array.TrueForAll(Ends, end => end.Point is not null);
            return new Estimate(estimate, isFixed ? estimate : null, isFixed ? estimate : null);
        }

        // The level is even near zero and logarithmic far from it, so that a measure may cross zero or grow without bound.
        double unit = Math.Max(known.Where(double.IsFinite).Max(Math.Abs), Math.Sqrt(Vectors.Dot(slopes, Covariance(_best).Solve(slopes))));
        double?[] ends = Workers.Map(2, _threads, _objective.ForThread, (own, side) =>
        {
            int sign = side == 0 ? -1 : 1;
            Point from = Outermost(point => sign * Value(point.At));
            return MeasureEnd(own, at => Math.Asinh(Value(at) / unit), from, sign).Point is { } end
                ? sign * known.Append(Value(end.At)).Max(value => sign * value)
                : (double?)null;
        });
        return new Estimate(estimate, ends[0], ends[1]);
    }

    // With the deviation estimated from few rows, chi-squared is too narrow. This is exact for a linear model (Bates and Watts 1988, section 6.1).
    private static double ThresholdOf(Likelihood likelihood)
    {
        int rows = likelihood.Problem.Pools.Sum(likelihood.Rows.PooledRows),
            freedom = likelihood.Problem.Rows - likelihood.Problem.Unknowns.Count;
        return rows == 0
            ? LargeSample
            : likelihood.Problem.Rows / 2.0 * Math.Log(1 + (Math.Pow(StudentT.InvCDF(0, 1, freedom, 0.975), 2) / freedom));
    }

    // The shift keeps directions that the data leave free to a step of 1.
    private static Cholesky Covariance(Point point) => new(point.Curvature, shift: 1);

    // Searches that reached the same optimum differ a little, which is no reason to start from another.
    private Point Outermost(Func<Point, double> reach) =>
        Inside
            .Where(point =>
                point == _best || point.Cost > _best.Cost + 1e-4 || Vectors.Length(Vectors.Moved(point.At, -1, _best.At)) > 0.01
            )
            .MaxBy(reach)!;

    private ProfileEnd UnknownEnd(Objective own, int k, int sign)
    {
        Point from = Outermost(point => sign * point.At[k]);
        double[] column = Covariance(from).Solve([.. from.At.Select((_, at) => at == k ? 1.0 : 0)]);
        var search = new TrustRegion(own.Near(from).At, own.IsMarginal ? MarginalAccuracy / 20 : 1e-7)
        {
            MostSteps = MostSteps,
            LearnsAlways = own.IsMarginal,
        };
        return new Profile(_unknowns, _best.Cost, Threshold, (level, start) => search.Minimise(start, _box.Holding(k, level)))
        {
            Accuracy = own.IsMarginal ? MarginalAccuracy : Accuracy,
        }.End(
            from,
            from.At[k],
            Array.ConvertAll(column, entry => entry / column[k]),
            Math.Sqrt(column[k]),
            limit: sign < 0 ? _box.Lower[k] : _box.Upper[k],
            remote: _unknowns[k].Coordinate(_unknowns[k].Guess) + (sign * Remote)
        );
    }

    // A stiff spring pulls the measure towards the level. Wherever it comes to rest is a point of the measure's exact profile.
    private ProfileEnd MeasureEnd(Objective own, Func<double[], double> level, Point from, int sign)
    {
        double[] slopes = Slopes(level, from.At),
            column = Covariance(from).Solve(slopes);
        double variance = Vectors.Dot(slopes, column),
            stiffness = 25 / variance,
            start = level(from.At);
        Optimum Holding(double target, double[] near)
        {
            Optimum pulled = new TrustRegion(
                at =>
                {
                    Point point = own.At(at);
                    (double stretch, double[] pull) = double.IsFinite(point.Cost)
                        ? (level(at) - target, Slopes(level, at))
                        : (double.NaN, at);
                    point.Cost = double.IsFinite(stretch + pull.Sum())
                        ? point.Cost + (stiffness * stretch * stretch / 2)
                        : double.PositiveInfinity;
                    Vectors.Add(point.Gradient, stiffness * stretch, pull);
                    Vectors.AddSquare(point.Curvature, stiffness, pull);
                    return point;
                },
                1e-7
            )
            {
                MostSteps = MostSteps,
            }.Minimise(near, _box);
            return double.IsFinite(pulled.Cost) ? pulled with { Point = pulled.Point with { Cost = own.At(pulled.At).Cost } } : pulled;
        }

        return !(variance > 0)
            ? new ProfileEnd(null, true, from)
            : new Profile(_unknowns, _best.Cost, Threshold, Holding) { Accuracy = Accuracy }.End(
                from,
                start,
                Array.ConvertAll(column, entry => entry / variance),
                Math.Sqrt(variance),
                limit: start + (sign * 20),
                remote: start + (sign * Remote)
            );
    }

    private double[] Slopes(Func<double[], double> measure, double[] at) =>
        [
            .. at.Select(
                (_, k) =>
                {
                    (double[] below, double[] above) = ([.. at], [.. at]);
                    (below[k], above[k]) = (Math.Max(at[k] - 1e-4, _box.Lower[k]), Math.Min(at[k] + 1e-4, _box.Upper[k]));
                    return (measure(above) - measure(below)) / (above[k] - below[k]);
                }
            ),
        ];
}
