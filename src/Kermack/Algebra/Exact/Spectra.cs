namespace Kermack.Algebra.Exact;

/// <summary>The eigenvalues of a matrix, each as often as it occurs.</summary>
/// <param name="Formulas">Those from linear and quadratic factors. The root of a negative number marks a complex pair.</param>
/// <param name="Unsolved">The other factors of the characteristic polynomial: monic, coefficients from the constant up.</param>
internal sealed record Spectrum(List<Expr> Formulas, List<Expr[]> Unsolved);

/// <summary>Eigenvalues and stability as formulas, for square matrices that are not empty.</summary>
internal static class Spectra
{
    // No model can give this name to anything.
    private static readonly Expr Unknown = Expr.SymbolOf(SymbolKind.Auxiliary, label: "eigenvalue");

    public static Spectrum? Eigenvalues(this Symbolic algebra, Expr[][] a) => algebra.WithMatrix(a, rows =>
        {
            Spectrum spectrum = new([], []);
            foreach (RationalFunction[][] block in Blocks(rows))
            {
                foreach (Polynomial factor in Factors(Characteristic(block)))
                {
                    if (Degree(factor) > 2)
                    {
                        spectrum.Unsolved.Add(Matrices.Write(Monic(factor)));
                        continue;
                    }

                    Expr[] roots = Roots(factor, factor.Ring.IndexOf(Unknown));
                    spectrum.Formulas.AddRange(
                        roots.Length == 1 ? roots : Pairs(factor, block).Prepend(roots).MinBy(pair => pair[0].ToString().Length)!
                    );
                }
            }

            return spectrum;
        });

    /// <summary>The spectral radius of a matrix with no negative entry: its largest real eigenvalue (Perron and Frobenius).</summary>
    public static Expr? SpectralRadius(this Symbolic algebra, Expr[][] a) => algebra.WithMatrix(a, rows =>
        {
            List<Expr> radii = [.. Blocks(rows).SelectMany(Radii).Where(radius => !radius.IsZero).Distinct()];
            return radii.Count == 0 ? Expr.Zero : radii.Aggregate((left, right) => Expr.Apply(Op.Max, left, right));
        });

    /// <summary>
    /// Expressions that are all positive exactly where every eigenvalue has a negative real part. Those that are positive
    /// for all positive names are left out.
    /// </summary>
    public static Expr[]? StabilityConditions(this Symbolic algebra, Expr[][] a) =>
        algebra.WithMatrix(a, rows =>
            Matrices.Write([
                .. Blocks(rows)
                    .SelectMany(block => Factors(Characteristic(block)))
                    .SelectMany(factor => RouthHurwitz(Monic(factor)))
                    .Distinct()
                    .Where(condition => Signs.Of(condition).Kind != SignKind.Positive),
            ])
        );

    /// <summary>The roots of a polynomial that is linear or quadratic in the variable.</summary>
    public static Expr[] Roots(Polynomial value, int variable)
    {
        Ring ring = value.Ring;
        Polynomial[] c = (value.Coefficient(variable, value.Degree(variable)).Lead.Sign * value).Coefficients(variable);
        if (c.Length == 2)
        {
            return [ring.Write(RationalFunction.Of(-c[0], c[1]))];
        }

        if (c[1].IsZero)
        {
            Expr size = Expr.Apply(Op.Sqrt, ring.Write(RationalFunction.Of(-c[0], c[2])));
            return [size, -size];
        }

        Expr square = Expr.Power(ring.Write(c[1].Lead.Sign * c[1]), Expr.Number(2));
        Expr discriminant = FormulaWriter.Shorter(
            ring.Write((c[1] * c[1]) - (4 * c[2] * c[0])),
            FormulaWriter.Sum([square, ring.Write(-4 * c[2] * c[0])])
        );
        Expr root = Expr.Apply(Op.Sqrt, discriminant),
            middle = ring.Write(-c[1]),
            below = ring.Write(2 * c[2]);
        return [FormulaWriter.Sum([middle, root]) / below, FormulaWriter.Sum([middle, -root]) / below];
    }

    // The roots of a quadratic factor as they are written by hand, from the trace and the determinant.
    private static IEnumerable<Expr[]> Pairs(Polynomial factor, RationalFunction[][] block)
    {
        (Ring ring, RationalFunction[] m) = (factor.Ring, Monic(factor));
        (Expr two, RationalFunction half) = (Expr.Number(2), -m[1] / ring.Constant(2));
        Expr[] Around(RationalFunction middle, Expr square) =>
            Expr.Apply(Op.Sqrt, square) is var root && middle.IsZero
                ? [root, -root]
                : [FormulaWriter.Sum([ring.Write(middle), root]), FormulaWriter.Sum([ring.Write(middle), -root])];
        Expr[] Halved(Expr discriminant) => Array.ConvertAll(Around(-m[1], discriminant), sum => sum / two);

        if (half.Bottom.Lead == m[1].Bottom.Lead)
        {
            yield return Around(half, ring.Write((half * half) - m[0]));
        }

        yield return Halved(ring.Write((m[1] * m[1]) - (m[0] * ring.Constant(4))));
        if (block is [[var a, var b], [var c, var d]] && a - d is { IsZero: false } gap)
        {
            Expr square = Expr.Power(ring.Write(gap * ring.Constant(gap.Top.Lead.Sign)), two);
            yield return Halved(FormulaWriter.Sum([square, ring.Write(b * c * ring.Constant(4))]));
        }
    }

    // In the form of Liénard and Chipart (1914): positive coefficients, and every second Hurwitz determinant.
    private static List<RationalFunction> RouthHurwitz(RationalFunction[] c)
    {
        int degree = c.Length - 1;
        List<RationalFunction> conditions = [.. c[..degree]];
        for (int size = degree - 1; size > 1; size -= 2)
        {
            var minor = new RationalFunction[size][];
            for (int i = 0; i < size; i++)
            {
                minor[i] = new RationalFunction[size];
                for (int j = 0; j < size; j++)
                {
                    int power = degree - ((2 * j) - i + 1);
                    minor[i][j] = power >= 0 && power <= degree ? c[power] : c[0].Ring.Zero;
                }
            }

            conditions.Add(Matrices.Determinant(minor));
        }

        return conditions;
    }

    private static List<Expr> Radii(RationalFunction[][] block)
    {
        Ring ring = block[0][0].Ring;
        if (Matrices.Reduce(Array.ConvertAll(block, row => row[..]), block.Length).Count <= 1)
        {
            return [ring.Write(block.Select((row, i) => row[i]).Aggregate((left, right) => left + right))];
        }

        int x = ring.IndexOf(Unknown);
        Polynomial whole = Characteristic(block);
        whole /= whole.CommonTerm();
        RationalFunction[] c = Monic(whole);
        if (c.Length > 2 && Array.TrueForAll(c[1..^1], coefficient => coefficient.IsZero))
        {
            Expr cycle = ring.Write(-c[0]);
            return [c.Length == 3 ? Expr.Apply(Op.Sqrt, cycle) : Expr.Power(cycle, Expr.One / Expr.Number(c.Length - 1))];
        }

        // A factor with positive coefficients has no positive root, and a root that is sure to be outdone is of no interest.
        List<Polynomial> factors = Factors(whole).FindAll(factor => factor.SharedSign == 0 || !Signs.HasPositiveAtoms(factor));
        List<RationalFunction> roots = factors.FindAll(factor => Degree(factor) == 1).ConvertAll(factor => -Monic(factor)[0]);
        factors.RemoveAll(factor =>
            Degree(factor) == 1 && roots.Exists(other => Signs.Of(other + Monic(factor)[0]).Kind == SignKind.Positive)
        );
        if (block is [[var a, var b], [var d, var e]] && factors is [var only] && Degree(only) == 2)
        {
            return [RadiusOfPair(a, b, d, e)];
        }

        return factors.ConvertAll(factor =>
        {
            RationalFunction[] m = Monic(factor);
            bool real =
                m.Length == 2
                || (m.Length == 3 && (factors.Count == 1 || Signs.Of((m[1] * m[1]) - (m[0] * ring.Constant(4))).Kind == SignKind.Positive));
            if (!real)
            {
                throw new NoFormulaException();
            }

            Expr[] pair = Roots(factor, x);
            return pair.Length == 1 || factor.Coefficient(x, 2).SharedSign != 0 ? pair[0] : Expr.Apply(Op.Max, pair);
        });
    }

    // The larger eigenvalue of [a b; c d], with a positive factor of all four in front.
    private static Expr RadiusOfPair(RationalFunction a, RationalFunction b, RationalFunction c, RationalFunction d)
    {
        Ring ring = a.Ring;
        Polynomial above = a.Top.Gcd(b.Top).Gcd(c.Top).Gcd(d.Top);
        RationalFunction scale = RationalFunction.Of(above, a.Bottom.Gcd(b.Bottom).Gcd(c.Bottom).Gcd(d.Bottom));
        scale = Signs.Of(scale).Kind == SignKind.Positive ? scale : ring.One;
        Expr first = ring.Write(a / scale),
            last = ring.Write(d / scale);
        Expr spread = Expr.Power(a.IsZero ? last : first - last, Expr.Number(2)) + ring.Write(b * c * ring.Constant(4) / scale.Pow(2));
        return ring.Write(scale.Top) * FormulaWriter.Sum([first, last, Expr.Apply(Op.Sqrt, spread)]) / ring.Write(2 * scale.Bottom);
    }

    private static List<RationalFunction[][]> Blocks(RationalFunction[][] a) =>
        Matrices
            .Blocks(a.Length, (i, j) => !a[i][j].IsZero)
            .ConvertAll(block => Array.ConvertAll(block, i => Array.ConvertAll(block, j => a[i][j])));

    // The characteristic polynomial, up to a factor that is free of its variable.
    private static Polynomial Characteristic(RationalFunction[][] a)
    {
        Ring ring = a[0][0].Ring;
        Polynomial x = ring.Variable(ring.IndexOf(Unknown));
        return Matrices.Determinant([.. a.Select((row, i) => row.Select((entry, j) => i == j ? entry - x : entry).ToArray())]).Top;
    }

    private static List<Polynomial> Factors(Polynomial value) =>
        [.. value.Factorize().Factors.Where(factor => Degree(factor.Base) > 0).SelectMany(f => Enumerable.Repeat(f.Base, f.Power))];

    private static int Degree(Polynomial value) => value.Degree(value.Ring.IndexOf(Unknown));

    private static RationalFunction[] Monic(Polynomial value)
    {
        Polynomial[] coefficients = value.Coefficients(value.Ring.IndexOf(Unknown));
        return Array.ConvertAll(coefficients, coefficient => RationalFunction.Of(coefficient, coefficients[^1]));
    }
}
