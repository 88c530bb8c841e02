using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

internal enum NoiseKind
{
    /// <summary>A mean and a deviation.</summary>
    Normal,

    /// <summary>A median, and the deviation of the logarithm.</summary>
    LogNormal,

    Poisson,

    /// <summary>A mean and k, with variance mean + mean^2/k.</summary>
    NegBin,

    /// <summary>A probability and a number of trials.</summary>
    Binomial,

    /// <summary>A median, and the mean distance from it. Only PEtab problems have this and the next.</summary>
    Laplace,

    /// <summary>A median, and the mean distance of the logarithm.</summary>
    LogLaplace,
}

/// <summary>How a column of data arises from the model.</summary>
/// <param name="Column">The column's heading; in a grouped statement, as in <c>cases[young]</c>.</param>
/// <param name="Kind">The family.</param>
/// <param name="Centre">The mean, median or probability. It may hold the calls named here, and other columns.</param>
/// <param name="Spread">The deviation, k or number of trials. Null for Poisson, and where it is left to the data.</param>
/// <param name="Place">Where it was written.</param>
internal sealed record Observation(string Column, NoiseKind Kind, Expr Centre, Expr? Spread, Place? Place = null)
{
    /// <summary>The call for what flowed in the period that ends at a row's time.</summary>
    public const string New = "new";

    /// <summary>The call for what has flowed since the start.</summary>
    public const string Total = "total";

    /// <summary>The call for the factor of a row's day of the week.</summary>
    public const string Weekday = "weekday";

    /// <summary>The word before the delay that <see cref="New"/> and <see cref="Total"/> may have as a second argument.</summary>
    public const string After = "after";

    /// <summary>The names of the factors from Monday to Sunday, where the formulas call <see cref="Weekday"/>.</summary>
    public string[] Weekdays { get; init; } = [];

    /// <summary>The symbol for the number that another column has in the same row.</summary>
    public static Expr ColumnSymbol(string heading) => Expr.SymbolOf(SymbolKind.Column, label: heading);

    public static string? HeadingOf(Expr node) => node.Kind == SymbolKind.Column ? SymbolNames.LabelOf(node) : null;

    public string Print(ExprPrinter printer)
    {
        Expr?[] arguments = Kind == NoiseKind.Binomial ? [Spread, Centre] : [Centre, Spread];
        return $"{Column} ~ {Kind.ToString().ToLowerInvariant()}({string.Join(", ", arguments.OfType<Expr>().Select(printer.Print))})";
    }
}
