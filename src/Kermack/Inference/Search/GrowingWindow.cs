using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Scheduling;

namespace Kermack.Inference.Search;

/// <summary>
/// Leads starts toward the optimum of a seasonal model by fitting ever more of the data. Over many seasons a small change moves
/// the late waves by whole years, and the cost is full of false minima. Over the first seasons it is still smooth.
/// </summary>
internal sealed class GrowingWindow
{
    private const int RowsPerUnknown = 4;
    private const int MostWindows = 6;
    private const double Growth = 1.5;

    private readonly List<Objective> _windows;

    private GrowingWindow(List<Objective> windows) => _windows = windows;

    /// <summary>The likelihood of the earliest rows.</summary>
    public Objective Shortest => _windows[0];

    /// <summary>Null where the model has no seasons, or the data are too few to be cut.</summary>
    public static GrowingWindow? Of(Objective objective)
    {
        FitProblem problem = objective.Likelihood.Problem;
        if (objective.IsMarginal || problem.Experiments is not [var experiment] || !IsSeasonal(experiment.Model))
        {
            return null;
        }

        double[] times = [.. problem.Series.SelectMany(series => series.Times).Order()];
        List<Objective> windows =
        [
            .. Enumerable
                .Range(1, MostWindows)
                .Reverse()
                .Select(cuts => (int)(times.Length / Math.Pow(Growth, cuts)))
                .Where(rows => rows >= RowsPerUnknown * problem.Unknowns.Count && times[rows] > times[0])
                .Select(rows =>
                    experiment with
                    {
                        Series =
                        [
                            .. experiment.Series.Select(series => Until(series, times[rows])).Where(series => series.Times.Length > 0),
                        ],
                    }
                )
                .Select(early => objective.For(new Likelihood(problem with { Experiments = [early] }, objective.Likelihood.Options))),
        ];
        return windows.Count > 0 ? new GrowingWindow(windows) : null;
    }

    /// <summary>Where the starts have got to after the longest window. The worst are dropped on the way, down to half.</summary>
    public List<double[]> Lead(List<double[]> starts, int threads)
    {
        (Box box, int fewest) = (Shortest.Box, (starts.Count + 1) / 2);
        foreach (Objective window in _windows)
        {
            Optimum[] found = Workers.Map(starts.Count, threads, window.ForThread, (own, at) =>
                new TrustRegion(own.At, 1e-2) { MostSteps = 60 }.Minimise(starts[at], box)
            );
            starts = [.. found.OrderBy(each => each.Cost).Take(Math.Max(fewest, 3 * found.Length / 4)).Select(each => each.At)];
        }

        return starts;
    }

    private static bool IsSeasonal(Model model) =>
        model.Parts.Events.Any(change => change.Trigger is Trigger.Every)
        || (
            (model.Layout.Ops & Expr.Time.Ops) != 0
            && model
                .Layout.Inliner()[Expr.Apply(Op.Sum, model.Layout.Rates)]
                .Nodes()
                .Any(node => node.Op is Op.Sin or Op.Cos or Op.Mod && node.Uses(Op.Time))
        );

    private static ObservedSeries Until(ObservedSeries series, double end)
    {
        double[] Early(double[] column) => [.. column.Where((_, row) => series.Times[row] <= end)];
        return series with
        {
            Times = Early(series.Times),
            Values = Early(series.Values),
            Since = series.Since is null ? null : Early(series.Since),
            Columns = [.. series.Columns.Select(column => (column.Symbol, Early(column.Values)))],
        };
    }
}
