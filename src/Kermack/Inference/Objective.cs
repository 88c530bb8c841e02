using Kermack.Algebra;
using Kermack.Inference.Gradients;
using Kermack.Inference.Latent;
using Kermack.Inference.Search;

namespace Kermack.Inference;

/// <summary>
/// What a search minimises: the likelihood's cost along the axes of the <see cref="Ties"/>, with any priors added and with all that is
/// drawn integrated out. It belongs to one thread.
/// </summary>
internal sealed class Objective(Likelihood likelihood, Ties ties, StatedPriors priors)
{
    // A search goes back to where it was after a step that fails, so the nearest of a few modes is a better start than the last.
    private const int Remembered = 4;

    // An integral is known only as well as its mode. This much cost is two thousandths of a standard error.
    private const double MarginalTolerance = 2e-6;

    private readonly List<Point> _met = [];

    public Objective(Likelihood likelihood)
        : this(likelihood, new Ties(likelihood.Problem.Unknowns), StatedPriors.None) { }

    public Likelihood Likelihood => likelihood;

    public Ties Ties => ties;

    public StatedPriors Priors => priors;

    public Unknown[] Axes => ties.Axes;

    public Box Box => Box.Of(Axes);

    public FitProgress Progress { get; init; } = new(null);

    /// <summary>Whether draws or tied values are integrated out.</summary>
    public bool IsMarginal => ties.DrawsAny || likelihood.Problem.HasDraws;

    /// <summary>The axes on which some run depends.</summary>
    public int[] Drivers => ties.AxesBehind(likelihood.Drivers);

    public Laplace Laplace => field ??= new Laplace(likelihood, ties, priors);

    public bool IsSearched(FitOptions options) => !options.Evaluate && Axes.Length > 0;

    public Objective ForThread() => For(likelihood.ForThread());

    /// <summary>The same for another likelihood of the same unknowns.</summary>
    public Objective For(Likelihood other) => new(other, ties, priors) { Progress = Progress };

    /// <summary>
    /// One for a single search on this thread. Each integral starts from the modes that this search has met, and from no other's, so
    /// results do not depend on which thread took which search.
    /// </summary>
    public Objective Near(Point? start)
    {
        Objective fresh = IsMarginal ? For(likelihood) : this;
        fresh._met.AddRange(start?.Mode is null ? [] : [start]);
        return fresh;
    }

    /// <summary>A search for the minimum from near a point, as closely as the cost is known.</summary>
    public TrustRegion Search(Point? start) => IsMarginal ? new(Near(start).At, MarginalTolerance) { LearnsAlways = true } : new(At);

    public double[] AxesAt(double[] coordinates) => [.. coordinates.Select((coordinate, axis) => Axes[axis].ValueAt(coordinate))];

    /// <summary>The unknowns at some coordinates, with those that are drawn at their medians.</summary>
    public double[] ValuesAt(double[] coordinates) => ties.Place(AxesAt(coordinates)).Values;

    public double CostAt(double[] coordinates) => At(coordinates, Wanted.None).Cost;

    /// <summary>The cost and its derivatives by the axes' coordinates.</summary>
    public Point At(double[] coordinates) => At(coordinates, Wanted.All);

    public Point At(double[] coordinates, Wanted wanted)
    {
        double[] axes = AxesAt(coordinates);
        return AtAxes(axes, wanted).Stretched(coordinates, [.. axes.Select((value, axis) => Axes[axis].Stretch(value))]);
    }

    /// <summary>The cost and its derivatives by the axes.</summary>
    public Point AtAxes(double[] axes, Wanted wanted = Wanted.All)
    {
        Progress.Tick();
        if (!IsMarginal)
        {
            return Direct(axes, values => likelihood.At(values, wanted), wanted == Wanted.None ? 0 : axes.Length);
        }

        double Distance(Mode mode) =>
            axes.Select((value, axis) => Math.Pow(Axes[axis].Coordinate(value) - Axes[axis].Coordinate(mode.Axes[axis]), 2)).Sum();
        Point point = Laplace.Marginal(axes, _met.Select(each => each.Mode!).MinBy(Distance), withSlopes: wanted != Wanted.None);
        if (point.Mode is not null)
        {
            _met.RemoveRange(Math.Min(1, _met.Count), _met.Count > Remembered ? 1 : 0);
            _met.Add(point);
        }

        return point;
    }

    /// <summary>The cost and at least its gradient by the axes, where nothing is drawn.</summary>
    public Point GradientAt(double[] axes)
    {
        Progress.Tick();
        return Direct(axes, likelihood.Gradient, axes.Length);
    }

    private Point Direct(double[] axes, Func<double[], Point> cost, int slopes)
    {
        Placement placement = ties.Place(axes);
        if (!Vectors.AreFinite(placement.Values))
        {
            return new Point(axes, new double[slopes], new double[slopes * slopes]) { Cost = double.PositiveInfinity };
        }

        Point point = cost(placement.Values);
        if (slopes > 0)
        {
            priors.AddTo(Quadratic.Of(point), placement.Values);
            ties.ByAxes(placement, Quadratic.Of(point));
        }

        return point with
        {
            At = axes,
            Cost = point.Cost + priors.Cost(placement.Values),
        };
    }
}
