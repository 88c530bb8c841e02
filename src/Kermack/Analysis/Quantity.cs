using Kermack.Algebra;

namespace Kermack.Analysis;

/// <summary>A result as a number and as a formula. The number is NaN, or the formula null, where there is none.</summary>
internal sealed record Quantity(double Value, Expr? Formula = null)
{
    // A number that was found by iteration must match its formula to one figure more than is printed.
    private const double Agreement = 1e-7;

    public static readonly Quantity None = new(double.NaN);

    public bool Exists => !double.IsNaN(Value) || Formula is not null;

    /// <summary>The two were found in different ways, so a formula is kept only if it gives the number. It supplies a number that is missing.</summary>
    public static Quantity Checked(ReducedSystem? system, double value, Expr? formula)
    {
        double computed = formula is null ? double.NaN : system!.ValueOf(formula);
        return double.IsNaN(value) ? new(computed, formula) : new(value, Agree(value, computed) ? formula : null);
    }

    public static bool Agree(double one, double other) => double.IsFinite(one) && Math.Abs(one - other) <= Agreement * Math.Abs(one);
}
