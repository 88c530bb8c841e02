using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>Measurements with one formula and one family of noise. Times may repeat, and come in any order.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Kind">The family.</param>
/// <param name="Centre">As in <see cref="Observation"/>; it may also hold unknowns' symbols.</param>
/// <param name="Spread">Likewise. A negative binomial needs one.</param>
/// <param name="Times">In the model's time; infinite for the steady state.</param>
/// <param name="Values">A number for each time.</param>
internal sealed record ObservedSeries(string Name, NoiseKind Kind, Expr Centre, Expr? Spread, double[] Times, double[] Values)
{
    /// <summary>When each row's reporting period begins; null unless the formulas use <c>new</c>.</summary>
    public double[]? Since { get; init; }

    /// <summary>The other numbers of each row that the formulas name, by their symbols.</summary>
    public IReadOnlyList<(Expr Symbol, double[] Values)> Columns { get; init; } = [];

    /// <summary>The cell that a row came from.</summary>
    public Func<int, Place?> PlaceOf { get; init; } = _ => null;

    public bool IsPooled => Spread is null && Kind is NoiseKind.Normal or NoiseKind.LogNormal;

    /// <summary>A row's negative log-likelihood, without <see cref="Constant"/>.</summary>
    public NoiseTerm Term(int row, double centre, double spread) => Noise.Term(Kind, Values[row], centre, spread);

    /// <summary>The part of a row's cost that no unknown changes.</summary>
    public double Constant(int row) => Noise.Constant(Kind, Values[row]);
}
