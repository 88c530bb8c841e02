using System.Numerics;
using Kermack.Algebra.Exact;

namespace Kermack.Algebra.Solving;

/// <summary>A coefficient times unknowns, which are listed by position as often as they multiply.</summary>
internal sealed record Monomial(Complex Coefficient, int[] Factors);

/// <summary>
/// Polynomials in floating point, highest degree first. Unknowns and equations are scaled to bring the coefficients' logarithms
/// nearest to zero (Meintjes and Morgan, 1987), so that populations of millions can stand beside tiny rates.
/// </summary>
internal sealed class ScaledSystem
{
    private readonly int[] _variables;
    private readonly double[] _logScales;

    public ScaledSystem(Polynomial[] equations, int[] variables)
    {
        (_variables, _logScales) = (variables, new double[variables.Length]);
        for (int sweep = 0; sweep < 200; sweep++)
        {
            for (int j = 0; j < variables.Length; j++)
            {
                _logScales[j] -= ScaleExcess(equations, variables[j]);
            }
        }

        // Powers of two scale without rounding.
        for (int j = 0; j < variables.Length; j++)
        {
            _logScales[j] = Math.Round(_logScales[j]);
        }

        Equations = [.. equations.Select(Scaled).OrderByDescending(Degree)];
    }

    public Monomial[][] Equations { get; }

    public int Size => _variables.Length;

    /// <summary>Bézout's bound on the number of isolated roots.</summary>
    public double Paths => Equations.Take(Size).Aggregate(1.0, (product, equation) => product * Degree(equation));

    public static int Degree(Monomial[] equation) => equation.Max(term => term.Factors.Length);

    /// <summary>The largest value of an equation, relative to the size of its terms.</summary>
    public double Residual(Complex[] point) => Equations.Max(equation => RelativeSize(equation, point));

    public double RelativeSize(Polynomial value, Complex[] point) => RelativeSize(Scaled(value), point);

    /// <summary>The point in the unknowns' own units, if it is real and positive.</summary>
    public double[]? PositiveRoot(Complex[] point) =>
        Array.TrueForAll(point, z => Math.Abs(z.Imaginary) < 1e-8 * z.Real)
            ? [.. point.Select((z, j) => Math.ScaleB(z.Real, (int)_logScales[j]))]
            : null;

    private static double RelativeSize(Monomial[] equation, Complex[] point)
    {
        Complex sum = 0;
        double size = 0;
        foreach (Monomial term in equation)
        {
            Complex value = term.Factors.Aggregate(term.Coefficient, (product, j) => product * point[j]);
            (sum, size) = (sum + value, size + value.Magnitude);
        }

        return sum.Magnitude / size;
    }

    private static double Shifted(BigInteger value, int bits) =>
        Rational.Quotient(value << Math.Max(bits, 0), BigInteger.One << Math.Max(-bits, 0));

    // One Gauss-Seidel step of the least squares, with each equation's own scale taken out as its mean.
    private double ScaleExcess(Polynomial[] equations, int variable)
    {
        double slope = 0,
            curvature = 0;
        foreach (Polynomial equation in equations)
        {
            double mean = equation.Terms.Average(term => term.Power(variable));
            foreach (Term term in mean > 0 ? equation.Terms : [])
            {
                double lever = term.Power(variable) - mean;
                (slope, curvature) = (slope + (lever * LogSize(term)), curvature + (lever * lever));
            }
        }

        return curvature > 0 ? slope / curvature : 0;
    }

    private double LogSize(Term term) => BigInteger.Log(BigInteger.Abs(term.Coefficient), 2) + LogScale(term);

    private double LogScale(Term term)
    {
        double size = 0;
        for (int j = 0; j < Size; j++)
        {
            size += term.Power(_variables[j]) * _logScales[j];
        }

        return size;
    }

    private Monomial[] Scaled(Polynomial equation)
    {
        int largest = (int)equation.Terms.Max(LogSize);
        return Array.ConvertAll(equation.Terms, term => new Monomial(
            Shifted(term.Coefficient, (int)LogScale(term) - largest),
            [.. _variables.SelectMany((variable, j) => Enumerable.Repeat(j, term.Power(variable)))]
        ));
    }
}
