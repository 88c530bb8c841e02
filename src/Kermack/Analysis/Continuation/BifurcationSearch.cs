using System.Globalization;
using Kermack.Algebra;
using Kermack.Analysis.Search;
using Kermack.Diagnostics;

namespace Kermack.Analysis.Continuation;

/// <summary>Makes a bifurcation diagram: finds all equilibria at several values, and follows the branch through each.</summary>
internal sealed class BifurcationSearch
{
    private readonly VariedValue _varied;
    private readonly double _low;
    private readonly double _high;
    private readonly CancellationToken _cancellation;
    private readonly ModelRestEquations _equations;
    private readonly string _drawnName;
    private readonly Expr _drawn;
    private Gauge? _gauge;

    private BifurcationSearch(VariedValue varied, double low, double high, (string Name, Expr Value)? drawn, CancellationToken cancellation)
    {
        (_varied, _low, _high, _cancellation) = (varied, low, high, cancellation);
        RestStates.RequireSmall(varied.Model, "a bifurcation diagram");
        _equations = new ModelRestEquations(varied, Tidy(double.Lerp(low, high, 0.6180339)), cancellation);
        ReducedSystem system = _equations.System;
        if (system.Compartments.Length == 0)
        {
            throw new ComputationException(Code.NoBranches, "No rate depends on a compartment, so the model has no equilibria to follow.");
        }

        (_drawnName, Expr shown) = drawn ?? Usual(system);
        _drawn = system.Frozen(shown);
        if (_drawn.Uses(Op.Call) || system.Counters.Intersect(_drawn.Symbols()).Any())
        {
            throw new InputException(
                Code.BadAxis,
                $"{_drawnName} {(_drawn.Uses(Op.Call) ? "is a measure of a run" : "only counts")}, and has no value at an equilibrium.",
                $"Draw a compartment or a formula, as in {Mention.Y.With(system.Compartments[0])}."
            );
        }
    }

    /// <param name="varied">What varies.</param>
    /// <param name="low">From where.</param>
    /// <param name="high">To where.</param>
    /// <param name="drawn">What is drawn; by default the infected, or else the first compartment.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="ComputationException">There is no branch to follow.</exception>
    public static BifurcationDiagram Of(
        VariedValue varied,
        double low,
        double high,
        (string Name, Expr Value)? drawn = null,
        CancellationToken cancellation = default
    ) => new BifurcationSearch(varied, low, high, drawn, cancellation).Diagram();

    private static (string Name, Expr Value) Usual(ReducedSystem system)
    {
        string[] names = system.Model.Infection.Infected.Intersect(system.Compartments).ToArray() is { Length: > 0 } infected
            ? infected
            : system.Compartments[..1];
        string[] stems = [.. names.Select(Modeling.Family.StemOf).Distinct()];
        return (stems.Length <= 4 ? string.Join(" + ", stems) : "infected", Expr.Sum(names.Select(Expr.Symbol)));
    }

    private static Stability? StabilityOf(Station station) =>
        station.Eigenvalues.Length == 0 ? null
        : station.Growing > 0 ? Stability.Unstable
        : station.Neutral > 0 ? Stability.Neutral
        : Stability.Stable;

    // Few figures keep the exact algebra small.
    private double Tidy(double value) =>
        double.Parse(
            NumberText.Rounded(value, Math.Clamp(5 + (int)Math.Log10(1 + (Math.Abs(value) / (_high - _low))), 5, 17)),
            CultureInfo.InvariantCulture
        );

    // The ends are avoided, since a rate that is zero there changes the model's kind.
    private IEnumerable<double> SeedValues()
    {
        int count = _equations.System.Unknowns.Length switch
        {
            <= 3 => 16,
            <= 6 => 6,
            _ => 3,
        };
        double[] shares = [.. Enumerable.Range(0, count).Select(i => (i + 0.4142) / count), 0.00317, 0.99683];
        double least = _low > 0 ? _low : 1e-5 * _high;
        return shares
            .Select(share => Tidy(double.Lerp(_low, _high, share)))
            .Concat(shares[..^1].Where(_ => _high > 30 * least).Select(share => Tidy(least * Math.Pow(_high / least, share))))
            .Append(Tidy(1.00317 * (double.IsFinite(_varied.Present) ? _varied.Present : _low)))
            .Where(value => value > _low && value < _high && _varied.At(value).Values.AreComplete)
            .Distinct();
    }

    private BifurcationDiagram Diagram()
    {
        (double Value, Equilibria Found)[] seeds =
        [
            .. SeedValues().Select(value => (value, RestStates.Of(_varied.At(value), _equations.Counts, _cancellation))),
        ];
        (RestPoint Point, double[] Place)[] starts =
        [
            .. seeds.SelectMany(seed => seed.Found.Points.Select(point => (point, _equations.PlaceOf(point.State, seed.Value)))),
        ];
        var atlas = new BranchAtlas(
            _equations,
            _gauge = new Gauge(Floors([.. starts.Select(start => start.Place)]), _low, _high),
            _cancellation
        );
        static bool IsOnFamily(RestPoint point) =>
            point.Family is not null || (point.Kind == EquilibriumKind.DiseaseFree && point.Type == EquilibriumType.Degenerate);

        bool followsFamily =
            starts.Count(start => start.Point.Kind == EquilibriumKind.DiseaseFree && IsOnFamily(start.Point)) > seeds.Length / 2;
        if (followsFamily)
        {
            atlas.Add(DiseaseFree);
        }

        foreach ((_, double[] place) in starts.Where(start => !IsOnFamily(start.Point)))
        {
            atlas.Explore(place);
        }

        bool leavesFamily = starts.Any(start => start.Point.Family is not null && start.Point.Kind != EquilibriumKind.DiseaseFree);
        string range = $"{_varied.Name} from {NumberText.Rounded(_low)} to {NumberText.Rounded(_high)}";
        if (atlas.Branches.Count == 0)
        {
            throw new ComputationException(
                Code.NoBranches,
                leavesFamily
                    ? $"For {range} the equilibria form whole lines, so there is no single branch to follow."
                    : $"No equilibrium at which the rates are defined was found for {range}.",
                leavesFamily
                    ? "'kermack analyze' describes such families."
                    : "Try another range. A population that grows or dies out for ever has none."
            );
        }

        atlas.DropUnseenCrossings();
        List<DiagramEvent> points = atlas
            .Points()
            .ConvertAll(point => new DiagramEvent(
                point.Kind,
                Shown(point.At.Place),
                point.Period,
                Reproduction.Basic(_varied.At(point.At.Value))
            ));
        return new BifurcationDiagram(_varied, _low, _high, _equations.System.Compartments, _drawnName)
        {
            Branches = [.. atlas.Branches.OrderBy(curve => curve.Free.Length).SelectMany(Pieces)],
            Points = points,
            FollowsFamily = followsFamily,
            Reach = starts
                .Select(start => Shown(start.Place))
                .Concat(points.Select(point => point.At))
                .Select(point => Math.Abs(point.Height))
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Max(),
            Warnings =
            [
                .. RestStates.Reservations(_equations.System.Model, followsFamily || seeds.All(seed => seed.Found.Complete)),
                .. Gaps(atlas, leavesFamily),
            ],
        };
    }

    private IEnumerable<Diagnostic> Gaps(BranchAtlas atlas, bool leavesFamily)
    {
        if (atlas.Lost.Count > 0)
        {
            yield return Diagnostic.Warning(
                Code.BranchLost,
                $"A branch could not be followed past {_varied.Name} = {Printable.List(atlas.Lost.Select(value => NumberText.Rounded(value)).Distinct(), most: 4)}.",
                "A rate may jump there, or cease to be defined."
            );
        }

        if (atlas.IsFull || leavesFamily)
        {
            yield return Diagnostic.Warning(
                Code.BranchLost,
                atlas.IsFull
                    ? $"Only the first {atlas.Branches.Count} branches were followed."
                    : "Equilibria that form whole lines are left out."
            );
        }
    }

    private double[] DiseaseFree(double value)
    {
        Model model = _varied.At(value);
        var reproduction = new Reproduction(model) { Cancellation = _cancellation };
        bool exists = model.Values.AreComplete && !model.Values.State.Any(size => size < 0);
        _ = exists ? reproduction.Basic(model, model.Values.Parameters, model.Values.State) : 0;
        return _equations.PlaceOf(
            Array.ConvertAll(reproduction.DiseaseFree, size => exists && reproduction.Outcome == FreeState.Settled ? size : double.NaN),
            value
        );
    }

    // A thousandth of the greatest share that each coordinate is seen to have, in the smallest population that is seen.
    private double[] Floors(double[][] places)
    {
        double[][] sizes =
        [
            .. places
                .GroupBy(place => place[^1])
                .Select(same =>
                    Enumerable.Range(0, _equations.IsCount.Length).Select(at => same.Max(place => Math.Abs(place[at]))).ToArray()
                )
                .Where(each => each.Max() > 0),
        ];
        double smallest = sizes
            .Select(each => each.Max())
            .DefaultIfEmpty(Math.Max(1, _equations.System.Model.Values.State.Max(Math.Abs)))
            .Min();
        IEnumerable<double> floors = _equations.IsCount.Select(
            (isCount, at) =>
                (isCount ? 1e-3 : 0.1)
                * smallest
                * sizes.Select(each => each[at] / each.Max()).Where(share => share > 1e-14).DefaultIfEmpty(1).Max()
        );
        double present = Math.Abs(_varied.Present) > 0 ? Math.Abs(_varied.Present) : double.PositiveInfinity;
        return
        [
            .. floors,
            _low > 0 || _high < 0 ? 0
            : _low < 0 && _high > 0 ? Math.Min(0.01 * (_high - _low), present)
            : Math.Min(1e-4 * (_high - _low), 0.01 * present),
        ];
    }

    private DiagramPoint Shown(double[] place)
    {
        double[] clean = [.. place.Select((part, at) => at < place.Length - 1 && _equations.IsCount[at] ? Math.Max(0, part) : part)];
        double value = _gauge!.EndNear(place) ?? (Math.Abs(place[^1]) < 1e-10 * _gauge.Unit(place, place.Length - 1) ? 0 : place[^1]);
        return new DiagramPoint(value, clean[..^1], _equations.Evaluator(clean)[_drawn]);
    }

    private IEnumerable<DiagramBranch> Pieces(EquilibriumCurve curve, int number)
    {
        List<Station> stations = curve.Stations;
        bool IsPoint(Station station) => curve.Points.Exists(point => ReferenceEquals(point.At, station));
        int usual = curve.UsualNeutral;
        IReadOnlyList<string> infected = _equations.System.Model.Infection.Infected;
        EquilibriumKind kind =
            infected.Count == 0 ? EquilibriumKind.Other
            : curve.Free.Any(at => infected.Contains(_equations.System.Compartments[at])) ? EquilibriumKind.Endemic
            : EquilibriumKind.DiseaseFree;
        List<Station[]> pieces = [];
        for (int first = 0, last = 1; last < stations.Count; last++)
        {
            if (last == stations.Count - 1 || IsPoint(stations[last]) || curve.TurnsAt(last))
            {
                pieces.Add([.. stations[first..(last + 1)]]);
                first = last;
            }
        }

        // Stability changes only at bifurcations, so any clear station speaks for its piece. A loop is closed where it was entered.
        if (pieces.Count > 2 && ReferenceEquals(stations[0], stations[^1]))
        {
            pieces =
            [
                [.. pieces[^1], .. pieces[0][1..]],
                .. pieces[1..^1],
            ];
        }

        return pieces.Select(piece => new DiagramBranch(
            number,
            kind,
            piece.Where(station => !IsPoint(station) && station.Neutral == usual).ToArray() is { Length: > 0 } clear
                ? StabilityOf(clear[clear.Length / 2])
                : null,
            [.. (piece[0].Value <= piece[^1].Value ? piece : Enumerable.Reverse(piece)).Select(station => Shown(station.Place))]
        ));
    }
}
