using Kermack.Algebra;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>Integrates an expression along the continuous solution, by Gauss-Legendre rules on pieces that are halved until they agree.</summary>
internal sealed class IntegralFinder(RunSpan run, Expr integrand, double first, double last)
    : WindowProbe(run, first, last, table => [table.Rewrite(integrand)])
{
    public const int MostHalvings = 30;
    public const int MostSplitsOfPiece = 2000;
    public const double Agreement = 1e-10;

    // The five-point rule on -1..1, in closed form. It is exact up to degree 9.
    public const double MiddleWeight = 128.0 / 225;
    public static readonly double Inner = Math.Sqrt(5 - (2 * Math.Sqrt(10.0 / 7))) / 3;
    public static readonly double Outer = Math.Sqrt(5 + (2 * Math.Sqrt(10.0 / 7))) / 3;
    public static readonly double InnerWeight = (322 + (13 * Math.Sqrt(70))) / 900;
    public static readonly double OuterWeight = (322 - (13 * Math.Sqrt(70))) / 900;

    private double _size;
    private int _splits;

    public double Value { get; private set; }

    protected override bool VisitInside(double from, double to)
    {
        _splits = 0;
        Value += from == to ? 0 : Refined(from, to, Rule(from, to), MostHalvings);
        return !double.IsNaN(Value);
    }

    private double Rule(double from, double to)
    {
        double half = (to - from) / 2,
            middle = from + half;
        double Pair(double node) => At(middle - (half * node))[0] + At(middle + (half * node))[0];
        return half * ((MiddleWeight * At(middle)[0]) + (InnerWeight * Pair(Inner)) + (OuterWeight * Pair(Outer)));
    }

    private double Refined(double from, double to, double whole, int halvings)
    {
        double middle = from + ((to - from) / 2),
            left = Rule(from, middle),
            right = Rule(middle, to);
        _size = Math.Max(_size, Math.Abs(left) + Math.Abs(right));

        // A billionth of a piece that still holds a share of the whole lies at a pole.
        if (halvings == 0 && Math.Abs(left) + Math.Abs(right) > 1e-6 * _size)
        {
            return double.NaN;
        }

        return halvings > 0 && Math.Abs(left + right - whole) > Agreement * _size && _splits++ < MostSplitsOfPiece
            ? Refined(from, middle, left, halvings - 1) + Refined(middle, to, right, halvings - 1)
            : left + right;
    }
}
