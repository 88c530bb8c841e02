using System.Numerics;

namespace Kermack.Analysis.Continuation;

/// <summary>
/// Finds where eigenvalues cross the imaginary axis along a branch, by halving on the number that grow. A determinant would
/// overlook two that cross together, and the usual test for Hopf points also vanishes at neutral saddles, where none crosses.
/// </summary>
/// <param name="gauge">Measures lengths.</param>
/// <param name="middle">The station halfway between two places.</param>
internal sealed class BifurcationLocator(Gauge gauge, Func<double[], double[], Station> middle)
{
    private const int MostHalvings = 44;

    /// <summary>Adds the branch's bifurcations to its points and to its stations.</summary>
    public void Mark(EquilibriumCurve branch)
    {
        // Some eigenvalues lie on the axis all along a branch. A station with more than those cannot tell which side it is on.
        List<Station> stations = branch.Stations;
        int usual = branch.UsualNeutral;
        Station[] clear = [.. stations.Where(station => station.Neutral == usual && station.Eigenvalues.Length > 0)];
        for (int i = 0; i + 1 < clear.Length; i++)
        {
            foreach ((Station before, Station after) in Brackets(clear[i], clear[i + 1], station => Growing(station, usual), MostHalvings))
            {
                Bifurcation point = Classified(
                    before,
                    after,
                    clear[Math.Max(0, i - 1)..Math.Min(clear.Length, i + 3)],
                    (clear[i], clear[i + 1]),
                    usual
                );
                if (gauge.EndNear(before.Place) is not null)
                {
                    continue;
                }

                branch.Points.Add(point);
                stations.Insert(stations.FindLastIndex(station => ReferenceEquals(station, clear[i + 1])), point.At);
            }
        }
    }

    private static IEnumerable<Complex> Movable(Station station, int neutral) =>
        station.Eigenvalues.OrderBy(each => Math.Abs(each.Real)).Skip(neutral);

    private static int Growing(Station station, int neutral) => Movable(station, neutral).Count(each => each.Real > 0);

    private IEnumerable<(Station Before, Station After)> Brackets(Station from, Station to, Func<Station, int> count, int halvings)
    {
        if (count(from) == count(to))
        {
            return [];
        }

        if (halvings == 0 || gauge.Distance(from.Place, to.Place) < 1e-12)
        {
            return [(from, to)];
        }

        Station between = middle(from.Place, to.Place);
        return Brackets(from, between, count, halvings - 1).Concat(Brackets(between, to, count, halvings - 1));
    }

    private static Bifurcation Classified(Station before, Station after, Station[] around, (Station From, Station To) step, int neutral)
    {
        (Station from, Station to) = step;
        Station at = before with { Place = [.. before.Place] };
        Complex crossing = Movable(before, neutral).First();
        double nearby = Math.Max(Math.Abs(Movable(from, neutral).First().Real), Math.Abs(Movable(to, neutral).First().Real));
        bool isJump = Math.Max(Math.Abs(crossing.Real), Math.Abs(Movable(after, neutral).First().Real)) > 0.1 * nearby;
        if (!isJump && Math.Abs(crossing.Imaginary) > 1e4 * Math.Max(before.Noise, Math.Abs(crossing.Real)))
        {
            return new Bifurcation(BifurcationKind.Hopf, at, 2 * Math.PI / Math.Abs(crossing.Imaginary));
        }

        // The steps end right on a kink, so there the next ones out tell whether the branch turns.
        (from, to) = isJump ? (around[0], around[^1]) : step;
        bool turnsBack = (from.Value - before.Value) * (to.Value - before.Value) > 0;
        return new Bifurcation(
            turnsBack ? BifurcationKind.Fold
                : isJump ? BifurcationKind.Switch
                : BifurcationKind.Transcritical,
            at
        );
    }
}
