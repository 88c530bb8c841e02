using System.Numerics;

namespace Kermack.Analysis.Continuation;

/// <summary>An equilibrium on a branch.</summary>
/// <param name="Place">The state, and then the varied value.</param>
/// <param name="Eigenvalues">Those that decide its stability.</param>
internal sealed record Station(double[] Place, Complex[] Eigenvalues)
{
    public double Value => Place[^1];

    /// <summary>The real part below which an eigenvalue's sign is that of its rounding error.</summary>
    public double Noise { get; } = 1e-11 * Eigenvalues.Select(Complex.Abs).DefaultIfEmpty().Max();

    public int Growing => Eigenvalues.Count(each => each.Real > Noise);

    public int Neutral => Eigenvalues.Count(each => Math.Abs(each.Real) <= Noise);

    public static Station Of(IRestEquations equations, double[] place) => new(place, equations.Eigenvalues(place));
}

internal enum BifurcationKind
{
    /// <summary>Two branches cross, and exchange an eigenvalue's sign.</summary>
    Transcritical,

    /// <summary>Two equilibria meet and vanish.</summary>
    Fold,

    /// <summary>A complex pair of eigenvalues crosses the imaginary axis.</summary>
    Hopf,

    /// <summary>A branch crosses another just where it turns back.</summary>
    Pitchfork,

    /// <summary>The eigenvalues jump, at a kink in the rates.</summary>
    Switch,
}

/// <summary>A point at which the number of growing directions changes.</summary>
/// <param name="Kind">What happens.</param>
/// <param name="At">Where.</param>
/// <param name="Period">That of the oscillation which is born at a Hopf point; else NaN.</param>
internal sealed record Bifurcation(BifurcationKind Kind, Station At, double Period = double.NaN);

/// <summary>A curve of equilibria.</summary>
/// <param name="Stations">In order along it, with those of its bifurcations.</param>
/// <param name="Free">The coordinates that are not zero all along it.</param>
internal sealed record EquilibriumCurve(List<Station> Stations, int[] Free)
{
    public List<Bifurcation> Points { get; } = [];

    /// <summary>How many eigenvalues lie on the imaginary axis all along it.</summary>
    public int UsualNeutral => Stations.Select(station => station.Neutral).Order().ElementAt(Stations.Count / 3);

    /// <summary>Whether the value turns back at a station, as it does with no change of stability on the side branch of a pitchfork.</summary>
    public bool TurnsAt(int at) =>
        (Stations[at - 1].Value - Stations[at].Value) * (Stations[at + 1].Value - Stations[at].Value)
        > Math.Pow(1e-12 * Stations[at].Value, 2);
}
