using System.Numerics;
using Kermack.Algebra.Exact;

namespace Kermack.Algebra.Solving;

/// <summary>
/// Finds non-negative roots by homotopy, one face of the orthant at a time: some unknowns are zero and the rest positive.
/// Most faces are ruled out by signs alone, and on the others a root with a zero is some other face's business.
/// </summary>
internal sealed class FaceSearch(RationalFunction[] system, int[] variables, CancellationToken cancellation)
{
    private const int MostUnknowns = 16;
    private const int Tries = 3;

    private readonly List<double[]> _roots = [];
    private double _pathsLeft = 10_000;
    private bool _complete = true;
    private bool _singular;

    public static NumericSolution Run(RationalFunction[] system, int[] variables, CancellationToken cancellation) =>
        variables.Length > MostUnknowns ? new([], [], false) : new FaceSearch(system, variables, cancellation).Search();

    public static bool Same(double[] a, double[] b)
    {
        bool same = true;
        for (int i = 0; i < a.Length; i++)
        {
            same &= Math.Abs(a[i] - b[i]) <= 1e-7 * Math.Abs(a[i]);
        }

        return same;
    }

    private NumericSolution Search()
    {
        bool finished =
            system[0]
                .Ring.Budget.Aside(50 * Symbolic.DefaultBudget, () =>
                {
                    Visit(Array.ConvertAll(system, equation => equation.Top), Array.ConvertAll(system, equation => equation.Bottom), [], 0);
                    return this;
                })
            is not null;
        return new(_roots, [], finished && _complete && !_singular, _singular);
    }

    private void Visit(Polynomial[] tops, Polynomial[] bottoms, int[] positive, int next)
    {
        if (
            Array.Exists(bottoms, bottom => bottom.IsZero)
            || Array.Exists(tops, top =>
                top.SharedSign != 0
                && Array.Exists(top.Terms, term => Array.TrueForAll(variables[next..], variable => term.Power(variable) == 0))
            )
        )
        {
            return;
        }

        if (next == variables.Length)
        {
            Solve([.. tops.Where(top => !top.IsZero).Select(top => top / top.CommonTerm()).Distinct()], bottoms, positive);
            return;
        }

        Converter<Polynomial, Polynomial> atZero = value => value.Coefficient(variables[next], 0);
        Visit(Array.ConvertAll(tops, atZero), Array.ConvertAll(bottoms, atZero), positive, next + 1);
        Visit(tops, bottoms, [.. positive, variables[next]], next + 1);
    }

    private void Solve(Polynomial[] equations, Polynomial[] bottoms, int[] positive)
    {
        if (positive.Length == 0)
        {
            _roots.Add(new double[variables.Length]);
            return;
        }

        if (equations.Length < positive.Length)
        {
            _singular = true;
            return;
        }

        ScaledSystem scaled = new(equations, positive);
        for (int seed = 1; seed <= Tries && scaled.Paths <= _pathsLeft; seed++)
        {
            _pathsLeft -= scaled.Paths;
            bool sound = true,
                singular = false;
            List<Complex[]> regular = [];
            foreach ((PathEnd end, Complex[] point) in new Homotopy(scaled, seed).Ends(cancellation))
            {
                // Two paths cannot end in one simple root, unless one has jumped to the other.
                sound &=
                    end != PathEnd.Lost && !(end == PathEnd.Regular && regular.Exists(known => Homotopy.Distance(known, point) < 1e-8));
                regular.AddRange(end == PathEnd.Regular ? [point] : []);
                double tolerance = end == PathEnd.Regular ? 1e-8 : 1e-3;
                if (
                    end is PathEnd.Regular or PathEnd.Singular
                    && scaled.Residual(point) < tolerance
                    && !Array.Exists(bottoms, bottom => scaled.RelativeSize(bottom, point) < tolerance)
                )
                {
                    singular |= end == PathEnd.Singular;
                    Keep(end == PathEnd.Regular ? scaled.PositiveRoot(point) : null, positive);
                }
            }

            if (sound && (!singular || seed > 1))
            {
                _singular |= singular;
                return;
            }
        }

        _complete = false;
    }

    private void Keep(double[]? onFace, int[] positive)
    {
        if (onFace is null)
        {
            return;
        }

        double[] root = new double[variables.Length];
        for (int i = 0; i < positive.Length; i++)
        {
            root[Array.IndexOf(variables, positive[i])] = onFace[i];
        }

        _roots.AddRange(_roots.Exists(known => Same(known, root)) ? [] : [root]);
    }
}
