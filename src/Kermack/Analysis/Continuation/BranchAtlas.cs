namespace Kermack.Analysis.Continuation;

/// <summary>All the branches that can be reached from some equilibria, by following them and by changing over where they meet.</summary>
internal sealed class BranchAtlas(IRestEquations equations, Gauge gauge, CancellationToken cancellation)
{
    private const int MostBranches = 60;
    private const double SamePoint = 1e-5;

    private readonly HashSet<Station> _pitchforks = [];

    public List<EquilibriumCurve> Branches { get; } = [];

    /// <summary>The values at which a branch could not be followed further.</summary>
    public List<double> Lost { get; } = [];

    public bool IsFull => Branches.Count >= MostBranches;

    /// <summary>By rising value. Where branches meet, the one with more zeros gives the point, since its equations are regular there.</summary>
    public List<Bifurcation> Points()
    {
        List<Bifurcation> points = [];
        foreach (Bifurcation point in Branches.OrderBy(branch => branch.Free.Length).SelectMany(branch => branch.Points))
        {
            if (!points.Exists(known => known.Kind == point.Kind && gauge.Distance(known.At.Place, point.At.Place) < SamePoint))
            {
                points.Add(point);
            }
        }

        return
        [
            .. points
                .Select(point => _pitchforks.Contains(point.At) ? point with { Kind = BifurcationKind.Pitchfork } : point)
                .OrderBy(point => point.At.Value),
        ];
    }

    /// <summary>
    /// Forgets where a branch that stays unstable is crossed by one with a negative count. With groups there is such a point for each
    /// lesser eigenvalue of the next-generation matrix, and none changes anything for a population.
    /// </summary>
    public void DropUnseenCrossings()
    {
        foreach (EquilibriumCurve branch in Branches)
        {
            Station[] met =
            [
                .. Branches
                    .Where(other => !ReferenceEquals(other, branch))
                    .SelectMany(other => other.Points.Select(point => point.At).Concat([other.Stations[0], other.Stations[^1]])),
            ];
            bool StaysUnstable(int at) => branch.Stations[at - 1].Growing > 0 && branch.Stations[at + 1].Growing > 0;
            branch.Points.RemoveAll(point =>
                point.Kind == BifurcationKind.Transcritical
                && !_pitchforks.Contains(point.At)
                && StaysUnstable(branch.Stations.IndexOf(point.At))
                && !met.Any(other => gauge.Distance(point.At.Place, other.Place) < 100 * SamePoint)
            );
        }
    }

    /// <summary>Adds the branch through an equilibrium, unless it is known, and all that it meets.</summary>
    public void Explore(double[] seed)
    {
        Corrector corrector = Corrector.Around(equations, gauge, seed);
        var tracer = new BranchTracer(equations, gauge, corrector, cancellation);
        if (
            IsFull
            || corrector.Flattest(seed, null) is not (var tangent, <= 1)
            || corrector.Correct(seed, tangent) is not { } start
            || start[^1] < gauge.Low
            || start[^1] > gauge.High
            || !IsFeasible(start)
            || Branches
                .Where(known => !known.Free.Except(corrector.Free).Any())
                .Any(known =>
                    known.Stations.Zip(known.Stations.Skip(1)).Any(pair => tracer.Passes(pair.First.Place, pair.Second.Place, start))
                )
        )
        {
            return;
        }

        EquilibriumCurve branch = tracer.Trace(start, tangent);
        Lost.AddRange(tracer.Lost);
        Add(branch, (from, to) =>
        {
            double[] guess = Gauge.Between(from, to, 0.5);
            return
                corrector.Correct(guess, Gauge.Difference(to, from)) is { } found
                && gauge.Distance(guess, found) < 0.3 * gauge.Distance(from, to)
                ? found
                : guess;
        });
        foreach (Bifurcation crossing in branch.Points.Where(point => point.Kind == BifurcationKind.Transcritical))
        {
            ChangeOver(branch, crossing.At);
        }

        tracer.Exits.ForEach(Explore);
    }

    /// <summary>Adds a branch that is known as a function of the value.</summary>
    public void Add(Func<double, double[]> placeAt)
    {
        List<Station> stations = [];
        for (double value = gauge.Low; stations.Count == 0 || stations[^1].Value < gauge.High;)
        {
            double[] place = placeAt(value);
            stations.Add(Station.Of(equations, place));
            value = Math.Min(
                gauge.High,
                Math.Max(Math.BitIncrement(value), value + (0.15 * gauge.Unit([.. gauge.Floors[..^1], value], place.Length - 1)))
            );
        }

        stations.RemoveAll(station => !Array.TrueForAll(station.Place, double.IsFinite));
        if (stations.Count > 1)
        {
            Add(
                new EquilibriumCurve(
                    stations,
                    [.. Enumerable.Range(0, equations.IsCount.Length).Where(at => stations.Exists(station => station.Place[at] != 0))]
                ),
                (from, to) => placeAt((from[^1] + to[^1]) / 2)
            );
        }
    }

    private bool IsFeasible(double[] place) =>
        !equations.IsCount.Where((isCount, at) => isCount && place[at] < -1e-9 * gauge.Floors[at]).Any();

    private void Add(EquilibriumCurve branch, Func<double[], double[], double[]> middle)
    {
        new BifurcationLocator(gauge, (from, to) => Station.Of(equations, middle(from, to))).Mark(branch);
        Branches.Add(branch);
    }

    // At a branch point the equations are flat in a second direction. A plane square to it, a little way off, misses the known branch.
    private void ChangeOver(EquilibriumCurve branch, Station at)
    {
        int position = branch.Stations.IndexOf(at);
        double[] place = at.Place,
            along = Gauge.Difference(branch.Stations[position + 1].Place, branch.Stations[position - 1].Place);
        if (new Corrector(equations, gauge, [.. Enumerable.Range(0, place.Length - 1)]).Flattest(place, along) is not var (flat, _))
        {
            return;
        }

        double[] away = [.. flat.Select((part, i) => Math.Abs(part) < 1e-7 * gauge.Unit(place, i) ? 0 : part)];
        double[]? Beside(double length) =>
            Gauge.Moved(place, away, length) is var guess
            && Corrector.Around(equations, gauge, guess).Correct(guess, away) is { } found
            && gauge.Distance(place, found) < 0.2
                ? found
                : null;

        foreach (double length in (double[])[1e-2, 1e-3, 1e-4, 1e-5])
        {
            if ((Beside(length), Beside(-length)) is ({ } one, { } other))
            {
                (double up, double down) = (one[^1] - place[^1], other[^1] - place[^1]);
                if (IsFeasible(one) && IsFeasible(other) && up * down > 0 && Math.Abs(up - down) < 0.2 * Math.Abs(up))
                {
                    _pitchforks.Add(at);
                }

                Explore(one);
                Explore(other);
                return;
            }
        }
    }
}
