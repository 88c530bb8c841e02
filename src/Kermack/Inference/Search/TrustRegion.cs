using Kermack.Algebra;

namespace Kermack.Inference.Search;

/// <summary>Where a search ended, and whether that is a minimum.</summary>
internal sealed record Optimum(Point Point, bool HasConverged)
{
    public double Cost => Point.Cost;

    public double[] At => Point.At;
}

/// <summary>
/// Minimises a cost within bounds. Each step minimises a quadratic model within a radius (Nocedal and Wright 2006, chapter 4). The
/// model's curvature is Fisher's information, which for least squares makes this Levenberg and Marquardt's method. Where a model
/// misses its data that is not the true curvature, so near the end it is corrected by BFGS updates from the last few steps.
/// </summary>
/// <param name="cost">The cost, in units of log-likelihood.</param>
/// <param name="tolerance">It has converged when no step promises to gain more than this.</param>
internal sealed class TrustRegion(Func<double[], Point> cost, double tolerance = 1e-9)
{
    private const int Remembered = 6;
    private const int Patience = 20;
    private const double LongestStep = 3;

    // The solver's error makes the cost rough. A gain of this much is a twentieth of a standard error.
    private const double Roughness = 1e-3;

    public int MostSteps { get; init; } = 400;

    /// <summary>
    /// Whether every step corrects the curvature, and not only the short ones near the end. Where draws are integrated out, Fisher's
    /// information in a spread can be wrong by a large factor everywhere.
    /// </summary>
    public bool LearnsAlways { get; init; }

    public Optimum Minimise(double[] start, Box box)
    {
        Optimum found = Descend(cost(box.Nearest(start)), box, out bool isStuck);
        for (int round = 0; isStuck && round < 4; round++)
        {
            // A fitted time puts a kink in the cost at every row, where no slope vanishes. With that coordinate held, the rest is smooth.
            Optimum before = found;
            for (int held = 0; held < start.Length; held++)
            {
                Optimum rest = Descend(found.Point, box.Holding(held, found.At[held]), out _);
                Point beside = Beside(rest.Point, held, box);
                found = beside.Cost < rest.Cost - (Roughness / 100) ? Descend(beside, box, out _) : rest;
                if (found.HasConverged)
                {
                    return found;
                }
            }

            isStuck = found.Cost < before.Cost - Roughness;
        }

        return found;
    }

    private static double Gain(Point point, double[] curvature, double[] step) =>
        -Vectors.Dot(point.Gradient, step) - (Vectors.Dot(step, Vectors.Times(curvature, step)) / 2);

    // Coordinates that press against a bound stay there.
    private static double[] Step(Point point, double[] curvature, double radius, Box box)
    {
        int size = point.At.Length;
        (double[] matrix, double[] downhill) = ([.. curvature], Vectors.Moved(new double[size], -1, point.Gradient));
        bool HoldsSome(double[] direction)
        {
            bool holds = false;
            for (int i = 0; i < size; i++)
            {
                if (direction[i] < 0 ? point.At[i] <= box.Lower[i] : direction[i] > 0 && point.At[i] >= box.Upper[i])
                {
                    for (int j = 0; j < size; j++)
                    {
                        matrix[(i * size) + j] = matrix[(j * size) + i] = i == j ? 1 : 0;
                    }

                    (downhill[i], holds) = (0, true);
                }
            }

            return holds;
        }

        HoldsSome(downhill);
        double[] step;
        do
        {
            step = Within(matrix, downhill, radius);
        } while (HoldsSome(step));
        return step;
    }

    // Newton's method for the shift that brings the step to the radius (Nocedal and Wright, algorithm 4.3).
    private static double[] Within(double[] matrix, double[] downhill, double radius)
    {
        double shift = 0;
        for (int attempt = 0; ; attempt++)
        {
            var factor = new Cholesky(matrix, shift);
            double[] step = factor.Solve(downhill);
            double length = Vectors.Length(step);
            if (!(length > 1.1 * radius) || attempt == 50)
            {
                return step;
            }

            shift += Math.Pow(length / Vectors.Length(factor.Forward(step)), 2) * (length - radius) / radius;
        }
    }

    private static double[] Corrected(double[] information, List<(double[] Step, double[] Change)> history)
    {
        double[] curvature = [.. information];
        foreach ((double[] step, double[] change) in history)
        {
            double[] expected = Vectors.Times(curvature, step);
            (double met, double foreseen) = (Vectors.Dot(step, change), Vectors.Dot(step, expected));
            if (foreseen > 0 && met > 1e-3 * foreseen)
            {
                Vectors.AddSquare(curvature, 1 / met, change);
                Vectors.AddSquare(curvature, -1 / foreseen, expected);
            }
        }

        return curvature;
    }

    private Point Beside(Point point, int coordinate, Box box) =>
        new[] { 1e-5, -1e-5, 1e-3, -1e-3 }
            .Select(step =>
            {
                double[] at = [.. point.At];
                at[coordinate] += step;
                return cost(box.Nearest(at));
            })
            .MinBy(other => other.Cost)!;

    private Optimum Descend(Point point, Box box, out bool isStuck)
    {
        List<(double[] Step, double[] Change)> history = [];
        (double radius, double earlier) = (1, double.PositiveInfinity);
        isStuck = false;
        for (int steps = 0; steps < MostSteps && double.IsFinite(point.Cost); steps++)
        {
            double[] full = Step(point, point.Curvature, 1, box);
            double promise = Gain(point, point.Curvature, full);

            // A curved ridge may fall ever more slowly all the way to infinity. It is left once it is level; the profiles then show it open.
            bool isChecked = steps % Patience == 0,
                creeps = isChecked && Math.Max(earlier - point.Cost, promise) < 2 * Roughness;
            if (promise < tolerance || Vectors.Length(full) < 1e-10 || creeps)
            {
                return new Optimum(point, true);
            }

            earlier = isChecked ? point.Cost : earlier;
            if (radius < 1e-9 || steps == MostSteps - 1)
            {
                bool isLevel = promise < Roughness || Vectors.Length(full) < 1e-7;
                isStuck = !isLevel && radius < 1e-9;
                return new Optimum(point, isLevel);
            }

            double[] curvature = Corrected(point.Curvature, history);
            double[] target = box.Nearest(Vectors.Moved(point.At, 1, Step(point, curvature, radius, box))),
                step = Vectors.Moved(target, -1, point.At);
            (double expected, double length) = (Gain(point, curvature, step), Vectors.Length(step));
            Point next = expected > 0 ? cost(target) : point;
            double ratio = expected > 0 ? (point.Cost - next.Cost) / expected : 0;
            if (!(ratio > 0) && promise < 1000 * tolerance)
            {
                return new Optimum(point, true);
            }

            bool isNear = LearnsAlways || length < Math.Min(0.1, 0.9 * radius) || length < 0.01;
            radius =
                !(ratio > 0.25) ? Math.Min(radius, expected > 0 ? length : radius) / 4
                : ratio > 0.7 ? Math.Clamp(2 * length, radius, LongestStep)
                : radius;
            history.RemoveRange(0, !(ratio > 0) || !isNear ? history.Count : history.Count / Remembered);
            if (ratio > 0)
            {
                if (isNear && (history.Count > 0 || Math.Abs(ratio - 1) > 0.1))
                {
                    history.Add((step, Vectors.Moved(next.Gradient, -1, point.Gradient)));
                }

                point = next;
            }
        }

        return new Optimum(point, false);
    }
}
