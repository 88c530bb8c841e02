using System.Numerics;

namespace Kermack.Algebra.Solving;

internal enum PathEnd
{
    /// <summary>A simple root with no zero unknown.</summary>
    Regular,

    /// <summary>A multiple root, or a point of a family.</summary>
    Singular,

    /// <summary>Some unknown goes to zero or to infinity.</summary>
    Outside,
    Lost,
}

internal sealed record TrackedPath(PathEnd End, Complex[] Point);

/// <summary>
/// The total-degree homotopy (1 - s) F + s gamma G from the roots of unity at s = 1 to s = 0, in projective coordinates on a random
/// patch (Sommese and Wampler, 2005). Its clock is -ln s, on which an unknown that behaves as s^v changes at the steady rate -v.
/// </summary>
internal sealed class Homotopy
{
    private const double LastTime = 70;
    private const double Tolerance = 1e-7;

    private readonly int _size;
    private readonly int[] _degrees;
    private readonly Monomial[][] _target;
    private readonly Monomial[][] _start;
    private readonly Complex[] _patch;

    // The Jacobian, with the right-hand side as its last column.
    private readonly Complex[][] _rows;

    public Homotopy(ScaledSystem system, int seed)
    {
        Random random = new(seed);
        int n = _size = system.Size;
        _degrees = [.. system.Equations.Take(n).Select(ScaledSystem.Degree)];
        (_target, _start) = (new Monomial[n][], new Monomial[n][]);
        for (int i = 0; i < n; i++)
        {
            // Surplus equations are mixed in at random, which keeps every root and may add false ones.
            List<Monomial> terms = [.. system.Equations[i]];
            foreach (Monomial[] surplus in system.Equations.Skip(n))
            {
                Complex weight = Turn();
                terms.AddRange(surplus.Select(term => term with { Coefficient = weight * term.Coefficient }));
            }

            int degree = _degrees[i];
            Complex gamma = Turn();
            _target[i] =
            [
                .. terms.Select(term => term with { Factors = [.. term.Factors, .. Enumerable.Repeat(n, degree - term.Factors.Length)] }),
            ];
            _start[i] = [new(gamma, [.. Enumerable.Repeat(i, degree)]), new(-gamma, [.. Enumerable.Repeat(n, degree)])];
        }

        _patch = [.. Enumerable.Range(0, n + 1).Select(_ => Turn())];
        _rows = [.. _patch.Select(_ => new Complex[n + 2])];

        Complex Turn() => Complex.FromPolarCoordinates(1, Math.Tau * random.NextDouble());
    }

    /// <summary>The largest relative difference of two points' coordinates.</summary>
    public static double Distance(Complex[] a, Complex[] b) => a.Zip(b, (x, y) => (x - y).Magnitude / x.Magnitude).Max();

    public IEnumerable<TrackedPath> Ends(CancellationToken cancellation)
    {
        for (int path = 0, paths = _degrees.Aggregate(1, (product, degree) => product * degree); path < paths; path++)
        {
            cancellation.ThrowIfCancellationRequested();
            var point = new Complex[_size + 1];
            point[_size] = 1;
            for (int i = 0, digits = path; i < _size; digits /= _degrees[i++])
            {
                point[i] = Complex.FromPolarCoordinates(1, Math.Tau * (digits % _degrees[i]) / _degrees[i]);
            }

            Complex onPatch = point.Zip(_patch, Complex.Multiply).Aggregate(Complex.Add);
            yield return Track(Array.ConvertAll(point, z => z / onPatch));
        }
    }

    private static double Size(Complex z) => Math.Abs(z.Real) + Math.Abs(z.Imaginary);

    private static Complex[] Along(Complex[] point, double step, Complex[] direction)
    {
        var moved = new Complex[point.Length];
        for (int j = 0; j < moved.Length; j++)
        {
            moved[j] = point[j] + (step * direction[j]);
        }

        return moved;
    }

    // Each coordinate is judged by its own size, since a small one may be an infection near its threshold.
    private static double Relative(Complex[] change, Complex[] point)
    {
        double largest = 0;
        for (int j = 0; j < point.Length; j++)
        {
            largest = Math.Max(largest, Size(change[j]) / Size(point[j]));
        }

        return largest;
    }

    private TrackedPath Track(Complex[] point)
    {
        double time = 0,
            step = 0.02,
            drift = 1;
        Complex[] k1 = Solve(point, time, tangent: true);
        for (int steps = 0; steps < 2_000 && time < LastTime && step > (time < 16 ? 1e-9 : 1e-2) && (time < 10 || drift > 1e-9); steps++)
        {
            Complex[] k2 = Solve(Along(point, step / 2, k1), time + (step / 2), tangent: true);
            Complex[] k3 = Solve(Along(point, step / 2, k2), time + (step / 2), tangent: true);
            Complex[] k4 = Solve(Along(point, step, k3), time + step, tangent: true);
            Complex[] guess = Along(Along(Along(Along(point, step / 6, k1), step / 3, k2), step / 3, k3), step / 6, k4);
            if (Correct(guess, time + step, out double error) is not { } next)
            {
                step /= 2;
                continue;
            }

            (point, time) = (next, time + step);
            step = Math.Min(3, step * Math.Clamp(Math.Pow(2e-3 / error, 0.2), 0.7, 2));
            k1 = Solve(point, time, tangent: true);
            if (Drift(point, k1) is not (>= 0 and var latest))
            {
                break;
            }

            drift = latest;
        }

        // A regular end is approached at a rate in proportion to s, and Newton's method then converges at once.
        Complex[]? root = drift < 1e-4 ? Correct(point, double.PositiveInfinity, out _) : null;
        if (root is not null && IsSimple(root))
        {
            return new(PathEnd.Regular, Affine(Along(root, 1, Solve(root, double.PositiveInfinity, tangent: false))));
        }

        return new(
            time < 10 ? PathEnd.Lost
                : drift > 0.05 ? PathEnd.Outside
                : PathEnd.Singular,
            Affine(point)
        );
    }

    // The fastest relative change of an unknown; NaN once the Jacobian is singular to working precision.
    private static double Drift(Complex[] point, Complex[] velocity)
    {
        double drift = 0;
        for (int j = 0; j < point.Length - 1; j++)
        {
            drift = Math.Max(drift, ((velocity[j] / point[j]) - (velocity[^1] / point[^1])).Magnitude);
        }

        return drift;
    }

    // Newton's method brings a nudged point back to a simple root, but not to a multiple one or to one point of a family.
    private bool IsSimple(Complex[] root)
    {
        Complex[] point = [.. root.Select((z, j) => z * (1 + (1e-5 * _patch[j])))];
        for (int iteration = 0; iteration < 5; iteration++)
        {
            point = Along(point, 1, Solve(point, double.PositiveInfinity, tangent: false));
        }

        return Distance(root, point) < Tolerance;
    }

    private static Complex[] Affine(Complex[] point) => Array.ConvertAll(point[..^1], z => z / point[^1]);

    private Complex[]? Correct(Complex[] point, double time, out double first)
    {
        first = 0;
        double limit = 2e-2;
        for (int iteration = 0; iteration < 4; iteration++)
        {
            Complex[] change = Solve(point, time, tangent: false);
            double size = Relative(change, point);
            first = iteration == 0 ? size : first;
            point = Along(point, 1, change);
            if (!(size < limit))
            {
                return null;
            }

            if (size < Tolerance)
            {
                return point;
            }

            limit = Math.Max(size / 8, Tolerance);
        }

        return null;
    }

    // The path's velocity, or else Newton's correction.
    private Complex[] Solve(Complex[] point, double time, bool tangent)
    {
        double s = Math.Exp(-time);
        int n = _size + 1;
        for (int i = 0; i < _size; i++)
        {
            Array.Clear(_rows[i]);
            Complex f = Add(_target[i], point, 1 - s, _rows[i]),
                g = Add(_start[i], point, s, _rows[i]);
            _rows[i][n] = tangent ? s * (g - f) : -(((1 - s) * f) + (s * g));
        }

        _patch.CopyTo(_rows[_size], 0);
        _rows[_size][n] = tangent ? 0 : 1;
        for (int j = 0; j < n && !tangent; j++)
        {
            _rows[_size][n] -= _patch[j] * point[j];
        }

        return Eliminate(n);
    }

    // Gives the polynomial's value, and adds its weighted gradient to the row.
    private static Complex Add(Monomial[] terms, Complex[] point, double weight, Complex[] row)
    {
        Complex value = 0;
        foreach ((Complex coefficient, int[] factors) in terms)
        {
            Complex before = coefficient;
            for (int k = 0; k < factors.Length; k++)
            {
                Complex slope = weight * before;
                for (int later = k + 1; later < factors.Length; later++)
                {
                    slope *= point[factors[later]];
                }

                row[factors[k]] += slope;
                before *= point[factors[k]];
            }

            value += before;
        }

        return value;
    }

    private Complex[] Eliminate(int n)
    {
        for (int k = 0; k < n; k++)
        {
            int best = k;
            for (int i = k + 1; i < n; i++)
            {
                best = Size(_rows[i][k]) > Size(_rows[best][k]) ? i : best;
            }

            (_rows[k], _rows[best]) = (_rows[best], _rows[k]);
            Complex[] pivot = _rows[k];
            pivot[k] = Complex.One / pivot[k];
            for (int i = k + 1; i < n; i++)
            {
                Complex[] row = _rows[i];
                Complex multiple = row[k] * pivot[k];
                for (int j = multiple == Complex.Zero ? n + 1 : k + 1; j <= n; j++)
                {
                    row[j] -= multiple * pivot[j];
                }
            }
        }

        var solution = new Complex[n];
        for (int i = n - 1; i >= 0; i--)
        {
            Complex sum = _rows[i][n];
            for (int j = i + 1; j < n; j++)
            {
                sum -= _rows[i][j] * solution[j];
            }

            solution[i] = sum * _rows[i][i];
        }

        return solution;
    }
}
