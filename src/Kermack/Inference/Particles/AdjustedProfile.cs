using MathNet.Numerics.LinearAlgebra;

namespace Kermack.Inference.Particles;

/// <summary>
/// A 95% interval from points of a profile that have Monte Carlo error (Ionides, Bretó, Park, Smith and King 2017, J. R. Soc. Interface
/// 14:20170126). The points are smoothed, and the cut-off is raised by what their scatter adds to the error of the estimate.
/// </summary>
/// <param name="Best">The level at which the smoothed profile is highest.</param>
/// <param name="Lower">Null where the profile has not fallen far enough at the first point.</param>
/// <param name="Upper">Likewise at the last.</param>
/// <param name="Cutoff">How far it must fall.</param>
internal sealed record AdjustedProfile(double Best, double? Lower, double? Upper, double Cutoff)
{
    // The 95% point of chi-squared with one degree of freedom.
    private const double ChiSquared = 3.841458820694124;

    // The share of the points that count in each local quadratic, as the paper has it.
    private const double Span = 0.75;

    // Three numbers make a quadratic, and the rest tell its error.
    private const int FewestInSpan = 7;

    private const int GridPoints = 400;

    // A point further down than this would bend the smoothed curve near its peak. It only shows that an end lies before it.
    private const double FarDown = 8;

    /// <summary>Null where too few points lie near the peak.</summary>
    /// <param name="all">Levels, with the log-likelihood that was found at each.</param>
    public static AdjustedProfile? Of((double Level, double Height)[] all)
    {
        (double Level, double Height)[] points = Array.FindAll(all, point => point.Height > all.Max(other => other.Height) - FarDown);
        if (points.DistinctBy(point => point.Level).Count() <= 3)
        {
            return null;
        }

        (double first, double last) = (points.Min(point => point.Level), points.Max(point => point.Level));
        double[] grid = [.. Enumerable.Range(0, GridPoints + 1).Select(at => double.Lerp(first, last, (double)at / GridPoints))],
            smooth = Array.ConvertAll(grid, level => Local(points, level).Terms[0]);
        int top = Array.IndexOf(smooth, smooth.Max());

        // With the height c + bx - ax², the estimate b/2a has the statistical variance 1/2a, and its Monte Carlo variance by the delta method.
        (Vector<double> terms, Matrix<double> errors) = Local(points, grid[top]);
        (double b, double a) = (terms[1], -terms[2]);
        double variance = (errors[1, 1] + (2 * b / a * errors[1, 2]) + (b * b / (a * a) * errors[2, 2])) / (4 * a * a);

        // At a bound, or on a level profile, there is no peak whose place could be in doubt. The height still is.
        double cutoff =
            (ChiSquared / 2)
            + (a > 0 && top is > 0 and < GridPoints ? Math.Min(ChiSquared * a * variance, ChiSquared / 2) : Math.Sqrt(errors[0, 0]));
        int lowest = Array.FindIndex(smooth, height => height >= smooth[top] - cutoff),
            highest = Array.FindLastIndex(smooth, height => height >= smooth[top] - cutoff);
        double Crossing(int inside, int outside) =>
            double.Lerp(grid[inside], grid[outside], (smooth[inside] - smooth[top] + cutoff) / (smooth[inside] - smooth[outside]));
        double? Cliff(double edge, int sign) =>
            all.Select(point => point.Level)
                .Where(level => sign * level > sign * edge)
                .OrderBy(level => sign * level)
                .Select(level => (double?)(level + edge) / 2)
                .FirstOrDefault();
        return new(
            grid[top],
            lowest == 0 ? Cliff(first, -1) : Crossing(lowest, lowest - 1),
            highest == GridPoints ? Cliff(last, 1) : Crossing(highest, highest + 1),
            cutoff
        );
    }

    // A quadratic around a level by least squares with tricube weights (loess), and the covariance of its terms.
    private static (Vector<double> Terms, Matrix<double> Errors) Local((double Level, double Height)[] points, double level)
    {
        int count = Math.Min(Math.Max((int)(Span * points.Length), FewestInSpan), points.Length);
        double reach = 1.2 * points.Select(point => Math.Abs(point.Level - level)).Order().ElementAt(count - 1);
        var weights = Vector<double>.Build.Dense(points.Length, at =>
            Math.Pow(Math.Max(1 - Math.Pow(Math.Abs(points[at].Level - level) / reach, 3), 0), 3)
        );
        var design = Matrix<double>.Build.Dense(points.Length, 3, (at, power) => Math.Pow((points[at].Level - level) / reach, power));
        var heights = Vector<double>.Build.Dense(points.Length, at => points[at].Height);
        Matrix<double> weighted = design.MapIndexed((at, _, entry) => weights[at] * entry),
            solver = design.TransposeThisAndMultiply(weighted).Inverse().TransposeAndMultiply(weighted);
        Vector<double> terms = solver * heights;

        // Each residual's variance is its row's squared length in I - H, times that of a point.
        Matrix<double> left = Matrix<double>.Build.DenseIdentity(points.Length) - (design * solver);
        double scatter = weights * (heights - (design * terms)).PointwisePower(2) / (weights * left.RowNorms(2).PointwisePower(2));
        var unscale = Matrix<double>.Build.DenseOfDiagonalArray([1, 1 / reach, 1 / (reach * reach)]);
        return (unscale * terms, scatter * unscale * solver.TransposeAndMultiply(solver) * unscale);
    }
}
