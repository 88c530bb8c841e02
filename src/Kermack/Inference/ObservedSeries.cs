using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Tables;

namespace Kermack.Inference;

/// <summary>Measurements with one formula and one family of noise. Times may repeat, and come in any order.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Kind">The family.</param>
/// <param name="Centre">As in <see cref="Observation"/>; it may also hold unknowns' symbols.</param>
/// <param name="Spread">Likewise. A negative binomial needs one.</param>
/// <param name="Times">In the model's time; infinite for the steady state.</param>
/// <param name="Values">A number for each time. For a censored row it only stands in, and is no observation.</param>
internal sealed record ObservedSeries(string Name, NoiseKind Kind, Expr Centre, Expr? Spread, double[] Times, double[] Values)
{
    /// <summary>When each row's reporting period begins; null unless the formulas use <c>new</c>.</summary>
    public double[]? Since { get; init; }

    /// <summary>The other numbers of each row that the formulas name, by their symbols.</summary>
    public IReadOnlyList<(Expr Symbol, double[] Values)> Columns { get; init; } = [];

    /// <summary>The limits of each row that has no exact number; null where the series has none.</summary>
    public Censored?[]? Censored { get; init; }

    /// <summary>The cell that a row came from.</summary>
    public Func<int, Place?> PlaceOf { get; init; } = _ => null;

    public bool IsPooled => Spread is null && Kind is NoiseKind.Normal or NoiseKind.LogNormal;

    public bool IsCount => Kind is NoiseKind.Poisson or NoiseKind.NegBin or NoiseKind.Binomial;

    /// <summary>The values, with NaN for those that are censored.</summary>
    public double[] Exact => [.. Values.Select((value, row) => Censored?[row] is null ? value : double.NaN)];

    /// <summary>A row's negative log-likelihood, without <see cref="Constant"/>.</summary>
    public NoiseTerm Term(int row, double centre, double spread) =>
        Censored?[row] is { } limits ? Censoring.Term(Kind, limits, centre, spread) : Noise.Term(Kind, Values[row], centre, spread);

    /// <summary>The part of a row's cost that no unknown changes.</summary>
    public double Constant(int row) => Censored?[row] is null ? Noise.Constant(Kind, Values[row]) : 0;

    /// <summary>How many standard deviations a row lies above the fit, or is expected to where it is censored.</summary>
    public double Residual(int row, double centre, double spread) =>
        Censored?[row] is { } limits ? Censoring.Residual(Kind, limits, centre, spread) : Noise.Residual(Kind, Values[row], centre, spread);

    /// <summary>Whether a row's number is known to be above zero.</summary>
    public bool IsPositive(int row) => (Censored?[row]?.AsCounts.Low ?? Values[row]) > 0;

    /// <summary>Whether the family has any value between some limits.</summary>
    public bool Allows(Censored limits) =>
        IsCount ? limits.AsCounts.Low <= limits.AsCounts.High : Kind == NoiseKind.Normal || limits.High > 0;
}
