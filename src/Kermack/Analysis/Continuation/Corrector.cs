using MathNet.Numerics.LinearAlgebra;

namespace Kermack.Analysis.Continuation;

/// <summary>
/// Newton's method for places on a branch. Coordinates that are zero and stay so are left out. That keeps a disease-free branch
/// exactly on its boundary, and makes the points where others cross it regular points of its own equations.
/// </summary>
internal sealed class Corrector
{
    private const int MostIterations = 12;

    private readonly IRestEquations _equations;
    private readonly Gauge _gauge;
    private readonly int[] _columns;

    public Corrector(IRestEquations equations, Gauge gauge, int[] free) =>
        (_equations, _gauge, Free, _columns) = (equations, gauge, free, [.. free, equations.IsCount.Length]);

    public int[] Free { get; }

    /// <summary>The corrector for the smallest face around a place that the flow never leaves.</summary>
    public static Corrector Around(IRestEquations equations, Gauge gauge, double[] place)
    {
        double[] probe = [.. place.Select((part, at) => part * (1 + (0.01 * Math.Sin(at + 1))))];
        probe[^1] = double.Lerp(place[^1], double.Lerp(gauge.Low, gauge.High, 0.382), 0.01);
        while (
            equations.Residuals(probe) is var rates
            && Enumerable.Range(0, place.Length - 1).Where(at => probe[at] == 0 && rates[at] != 0).ToList() is { Count: > 0 } fed
        )
        {
            fed.ForEach(at => probe[at] = gauge.Floors[at]);
        }

        return new Corrector(equations, gauge, [.. Enumerable.Range(0, place.Length - 1).Where(at => probe[at] != 0)]);
    }

    /// <summary>The equilibrium in the plane through a guess that is square to a direction; null if Newton's method finds none.</summary>
    public double[]? Correct(double[] guess, double[] across)
    {
        double[] place = guess;
        double last = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (Solve(place, across, isTangent: false) is not { } step)
            {
                return null;
            }

            double length = _gauge.Length(place, step);
            place = Gauge.Moved(place, step, -1);

            // Beside a singular point rounding sets a floor to the steps.
            if (length < 1e-11 || (length < 1e-7 && length > last / 2))
            {
                return place;
            }

            if (length > 4 * last)
            {
                return null;
            }

            last = length;
        }

        return null;
    }

    /// <summary>The equilibrium near a guess, at exactly its value.</summary>
    public double[]? CorrectAtValue(double[] guess) =>
        Correct(guess, [.. new double[guess.Length - 1], 1]) is { } place ? [.. place[..^1], guess[^1]] : null;

    /// <summary>The branch's direction, of length 1, on the side of a rough one.</summary>
    public double[]? Tangent(double[] place, double[] rough) =>
        Solve(place, rough, isTangent: true) is { } found ? _gauge.Normalised(place, found) : null;

    /// <summary>The direction, square to the given one if there is any, in which the equations change least; and how many they do not feel at all.</summary>
    public (double[] Direction, int Flat)? Flattest(double[] place, double[]? squareTo)
    {
        if (Linearised(place, squareTo ?? new double[place.Length], scalesEachRow: squareTo is null) is not var (matrix, _))
        {
            return null;
        }

        var parts = matrix.Svd();
        return (Unscaled(place, parts.VT.Row(_columns.Length - 1)), parts.S.Count(size => size <= 1e-11 * parts.S[0]));
    }

    // The system has more rows than columns where totals are conserved, but it is consistent, so least squares solves it exactly.
    private double[]? Solve(double[] place, double[] across, bool isTangent)
    {
        if (Linearised(place, across, scalesEachRow: true) is not var (matrix, residuals))
        {
            return null;
        }

        if (isTangent)
        {
            residuals.Clear();
            residuals[residuals.Count - 1] = 1;
        }

        double[] solution = Unscaled(place, matrix.QR().Solve(residuals));
        return Array.TrueForAll(solution, double.IsFinite) ? solution : null;
    }

    private (Matrix<double> Slopes, Vector<double> Residuals)? Linearised(double[] place, double[] across, bool scalesEachRow)
    {
        double[] residuals = _equations.Residuals(place),
            units = Array.ConvertAll(_columns, at => _gauge.Unit(place, at));
        double[,] slopes = _equations.Slopes(place);

        // The slope by the value only steers, so a difference is good enough. It looks inward, where the model is defined.
        double nudge =
            Math.Max(1e-7 * units[^1], 1e-10 * Math.Abs(place[^1])) * (place[^1] - _gauge.Low < _gauge.High - place[^1] ? 1 : -1);
        double[] nudged = _equations.Residuals([.. place[..^1], place[^1] + nudge]);
        int[] rows = [.. Free, .. Enumerable.Range(place.Length - 1, residuals.Length - place.Length + 1)];
        double pace = scalesEachRow && rows.Length > Free.Length ? Free.Select(at => Math.Abs(slopes[at, at])).DefaultIfEmpty().Max() : 0;
        var matrix = Matrix<double>.Build.Dense(rows.Length + 1, _columns.Length);
        var right = Vector<double>.Build.Dense(rows.Length + 1);
        foreach ((int i, int row) in rows.Index())
        {
            double[] entries =
            [
                .. Free.Select((column, j) => slopes[row, column] * units[j]),
                (nudged[row] - residuals[row]) / nudge * units[^1],
            ];
            if (!Array.TrueForAll(entries, double.IsFinite))
            {
                return null;
            }

            // At a branch point a whole row may vanish, and scaling it up would hide that.
            double size =
                scalesEachRow ? entries.Max(Math.Abs)
                : row < place.Length - 1 ? _gauge.Unit(place, row)
                : entries.Max(Math.Abs);

            // Where rates are redundant, that of a large compartment must count for less, since it carries the most rounding error.
            size = Math.Max(size, row < place.Length - 1 ? Math.Min(1e6 * size, pace * _gauge.Unit(place, row)) : 0);
            size = size > 0 ? size : 1;
            matrix.SetRow(i, Array.ConvertAll(entries, entry => entry / size));
            right[i] = residuals[row] / size;
        }

        double[] normal = [.. _columns.Select((at, j) => across[at] / units[j])];
        double largest = Math.Max(normal.Max(Math.Abs), double.Epsilon);
        matrix.SetRow(rows.Length, Array.ConvertAll(normal, entry => entry / largest));
        return (matrix, right);
    }

    private double[] Unscaled(double[] place, Vector<double> scaled)
    {
        var direction = new double[place.Length];
        foreach ((int j, int at) in _columns.Index())
        {
            direction[at] = scaled[j] * _gauge.Unit(place, at);
        }

        return direction;
    }
}
