namespace Kermack.Analysis.Continuation;

/// <summary>Follows one branch by pseudo-arclength continuation (Keller, 1977), as far as it stays in range and no count is negative.</summary>
internal sealed class BranchTracer(IRestEquations equations, Gauge gauge, Corrector corrector, CancellationToken cancellation)
{
    private const double LongestStep = 0.15,
        ShortestStep = 1e-9,
        CarefulStep = 0.01;
    private const int MostSteps = 4000;

    // This many floors away, a branch is on its way to infinity.
    private const double Far = 1e13;

    /// <summary>The places at which the branch left through a boundary.</summary>
    public List<double[]> Exits { get; } = [];

    /// <summary>The values at which it could not be followed further.</summary>
    public List<double> Lost { get; } = [];

    /// <summary>The whole branch through a place, in both directions.</summary>
    public EquilibriumCurve Trace(double[] start, double[] tangent)
    {
        List<Station> onward = Follow(start, tangent, out bool isLoop);
        List<Station> stations = isLoop
            ? onward
            : [.. Follow(start, Array.ConvertAll(tangent, part => -part), out _).Skip(1).Reverse(), .. onward];
        if (stations[0].Value > stations[^1].Value)
        {
            stations.Reverse();
        }

        return new EquilibriumCurve(stations, corrector.Free);
    }

    /// <summary>Whether the branch passes through a place between two of its own.</summary>
    public bool Passes(double[] from, double[] to, double[] place)
    {
        double[] chord = Gauge.Difference(to, from);
        double length = gauge.Length(place, chord),
            share = gauge.Dot(place, Gauge.Difference(place, from), chord) / (length * length);
        double[] foot = Gauge.Between(from, to, share);
        return share is >= -0.05 and <= 1.05
            && gauge.Distance(place, foot) is var off
            && off <= (0.3 * length) + 1e-7
            && (off < 1e-7 || (corrector.Correct(foot, chord) is { } found && gauge.Distance(place, found) < 1e-5 + (0.02 * off)));
    }

    // An eigenvalue that nears the axis fast could cross it and come back within one step.
    private static bool NearsAxisFast(Station from, Station to)
    {
        static double Margin(Station at) =>
            at.Eigenvalues.Select(each => Math.Abs(each.Real)).Where(real => real > at.Noise).DefaultIfEmpty(1).Min();
        return Margin(to) / Margin(from) is < 0.5 or > 2;
    }

    private Station At(double[] place) => Station.Of(equations, place);

    private List<Station> Follow(double[] start, double[] tangent, out bool isLoop)
    {
        List<Station> stations = [At(start)];
        isLoop = false;
        for (double length = CarefulStep; stations.Count < MostSteps;)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] here = stations[^1].Place;
            double end = tangent[^1] > 0 ? gauge.High : gauge.Low,
                room = Math.Abs((end - here[^1]) / tangent[^1]);
            if (room <= length && Landing(here, tangent, room, end) is { } landed)
            {
                return [.. stations, At(landed)];
            }

            if (gauge.EndNear(here) == end || here[..^1].Where((part, at) => Math.Abs(part) > Far * gauge.Floors[at]).Any())
            {
                return stations;
            }

            length = room <= length ? 0.7 * room : length;
            if ((length < ShortestStep ? RoundCorner(here, tangent) : Step(here, tangent, length)) is not var (next, onward))
            {
                if (length < ShortestStep)
                {
                    break;
                }

                length /= 2;
                continue;
            }

            if (next.Where((part, at) => at < next.Length - 1 && equations.IsCount[at] && part < -1e-11 * gauge.Floors[at]).Any())
            {
                // Each try comes closer to the boundary without touching it, for the equations are singular there.
                double share = Enumerable
                    .Range(0, next.Length - 1)
                    .Where(at => equations.IsCount[at] && next[at] < 0)
                    .Min(at => here[at] / (here[at] - next[at]));
                if (share * length > 1e-5)
                {
                    length *= 0.9 * share;
                    continue;
                }

                Exits.Add([
                    .. Gauge
                        .Between(here, next, share)
                        .Select((part, at) => at < next.Length - 1 && Math.Abs(part) < 1e-6 * gauge.Floors[at] ? 0 : part),
                ]);
                return [.. stations, new Station(Exits[^1], stations[^1].Eigenvalues)];
            }

            Station reached = At(next);
            if (length > CarefulStep && NearsAxisFast(stations[^1], reached))
            {
                length /= 2;
                continue;
            }

            if (stations.Count > 4 && gauge.Distance(start, stations[^3].Place) > gauge.Distance(start, here) && Passes(here, next, start))
            {
                isLoop = true;
                return [.. stations, stations[0]];
            }

            stations.Add(reached);
            (tangent, length) = (onward, Math.Clamp(1.6 * length, ShortestStep, LongestStep));
        }

        Lost.Add(stations[^1].Value);
        return stations;
    }

    private double[]? Landing(double[] here, double[] tangent, double length, double end)
    {
        double[] guess = [.. Gauge.Moved(here, tangent, length)[..^1], end];
        return
            corrector.CorrectAtValue(guess) is { } place
            && gauge.Distance(guess, place) <= (0.2 * length) + 1e-10
            && !equations.IsCount.Where((isCount, at) => isCount && place[at] < -1e-11 * gauge.Floors[at]).Any()
            ? place
            : null;
    }

    // A long correction or a sharp turn is the sign of a leap to another branch.
    private (double[] Place, double[] Tangent)? Step(double[] here, double[] tangent, double length)
    {
        double[] guess = Gauge.Moved(here, tangent, length);
        return
            corrector.Correct(guess, tangent) is { } place
            && gauge.Distance(guess, place) <= (0.15 * length) + 1e-11
            && place[^1] >= gauge.Low
            && place[^1] <= gauge.High
            && corrector.Tangent(place, tangent) is { } onward
            && gauge.Dot(place, onward, gauge.Normalised(place, tangent)) > 0.97
            ? (place, onward)
            : null;
    }

    // At a kink, as in min(r*I, beds), the branch goes on in the direction that the equations have on the far side.
    private (double[] Place, double[] Tangent)? RoundCorner(double[] here, double[] tangent)
    {
        const double Leap = 1e-7;
        if (corrector.Flattest(Gauge.Moved(here, tangent, Leap), null) is not var (beyond, _))
        {
            return null;
        }

        return new[] { beyond, Array.ConvertAll(beyond, part => -part) }
            .Where(way => Math.Abs(gauge.Dot(here, way, tangent)) < 0.9999)
            .Select(way => Step(here, way, Leap))
            .FirstOrDefault(step => step is var (_, onward) && Math.Abs(gauge.Dot(here, onward, beyond)) > 0.9999);
    }
}
