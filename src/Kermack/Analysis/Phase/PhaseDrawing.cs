using Kermack.Algebra;
using Kermack.Analysis.Continuation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Analysis.Phase;

/// <summary>What to show in a phase portrait. Whatever is left out is chosen from the model.</summary>
internal sealed record PhaseChoices(RunSpan Run)
{
    public (string Name, Expr Value)? X { get; init; }

    public (string Name, Expr Value)? Y { get; init; }

    /// <summary>An end that is NaN is chosen too, here and in <see cref="YRange"/>.</summary>
    public (double Low, double High)? XRange { get; init; }

    public (double Low, double High)? YRange { get; init; }

    /// <summary>Where further trajectories start.</summary>
    public IReadOnlyList<PlanePoint> Starts { get; init; } = [];
}

/// <summary>Works out a phase portrait.</summary>
internal sealed class PhaseDrawing
{
    private const int OwnSteps = 50_000,
        SpreadSteps = 400,
        Columns = 22,
        Rows = 15;

    // As shares of the window. Outbreaks start low, and other systems are best seen from all round.
    private static readonly (double, double)[] OutbreakStarts =
    [
        (0.8, 0.02),
        (0.62, 0.02),
        (0.45, 0.02),
        (0.97, 0.4),
        (0.7, 0.9),
        (0.4, 0.97),
        (0.12, 0.9),
    ];
    private static readonly (double, double)[] OtherStarts =
    [
        (0.1, 0.1),
        (0.5, 0.06),
        (0.92, 0.15),
        (0.94, 0.85),
        (0.55, 0.94),
        (0.08, 0.8),
        (0.3, 0.35),
        (0.53, 0.53),
    ];

    private readonly PhaseChoices _request;
    private readonly Model _model;
    private readonly PhaseAxis[] _axes;
    private readonly OrbitRun _own;
    private readonly bool[] _isCount;
    private readonly PlaneSystem _plane;
    private readonly bool _isInFractions;
    private readonly Equilibria _equilibria;
    private readonly (PlanePoint At, RestPoint Point)[] _marks;

    private PhaseDrawing(PhaseChoices request)
    {
        (_request, _model) = (request, request.Run.Model);
        CancellationToken cancellation = request.Run.Options.Cancellation;
        RestStates.RequireSmall(_model, "a phase portrait");
        (PhaseAxis x, PhaseAxis y) = PhaseAxes.Choose(_model, request.X, request.Y);
        _own = new OrbitRun(request.Run, _axes = [x, y], OwnSteps);

        // What goes negative in its own run, or is asked for there, is no count.
        bool IsAskedBelowZero(int at) =>
            (x.Members.Contains(at) && request.XRange?.Low < 0) || (y.Members.Contains(at) && request.YRange?.Low < 0);
        _isCount =
        [
            .. RestStates
                .Counts(_model)
                .Select((isCount, at) => isCount && _own.Lowest[at] >= -1e-9 * _own.Highest[at] && !IsAskedBelowZero(at)),
        ];
        _plane = new PlaneSystem(_model, _axes, _isCount, _own.Highest, cancellation);
        _isInFractions = !_plane.Bounds().Any() && _plane.StaysWithinOne();
        _equilibria = RestStates.Of(_model, _isCount, cancellation);
        _marks =
        [
            .. _equilibria
                .Points.Select(point => (At: _plane.PointOf(point.State), point))
                .Where(mark => double.IsFinite(mark.At.X + mark.At.Y)),
        ];
    }

    /// <exception cref="InputException">The axes or the starts do not suit the model.</exception>
    public static PhasePortrait Of(PhaseChoices request) =>
        new PhaseDrawing(request) is var drawing && request.Run.Model.Compartments.Count == 1 ? drawing.PhaseLine() : drawing.Plane();

    // Sutherland and Hodgman (1974), for one side.
    private static List<PlanePoint> Clipped(List<PlanePoint> corners, Func<PlanePoint, double> room)
    {
        List<PlanePoint> kept = [];
        foreach ((PlanePoint from, PlanePoint to) in corners.Zip(corners.Skip(1).Concat(corners.Take(1))))
        {
            double share = room(from) / (room(from) - room(to));
            kept.AddRange(room(from) >= 0 ? [from] : []);
            kept.AddRange(
                room(from) * room(to) < 0 ? [new PlanePoint(double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share))] : []
            );
        }

        return kept;
    }

    // An end that is given may lie beyond the other that would be chosen, which then keeps its distance.
    private static (double Low, double High) Ends((double Low, double High)? asked, Func<(double Low, double High)> usual)
    {
        (double low, double high) = asked ?? (double.NaN, double.NaN);
        if (!double.IsNaN(low + high))
        {
            return (low, high);
        }

        (double from, double to) = usual();
        return !double.IsNaN(low) ? (low, to > low ? to : low + Math.Max(to - from, Math.Abs(low)))
            : !double.IsNaN(high) ? (from < high ? from : high - Math.Max(to - from, Math.Abs(high)), high)
            : (from, to);
    }

    private IEnumerable<Func<PlanePoint, double>> Bounds() => _isInFractions ? [at => 1 - at.X - at.Y] : _plane.Bounds();

    private IEnumerable<Diagnostic> Warnings() =>
        RestStates
            .Reservations(_model, _equilibria.Complete || _equilibria.Points.Exists(point => point.Family is not null))
            .Concat(
                _own.Trouble is null
                    ? []
                    :
                    [
                        Diagnostic.Warning(
                            Code.TrajectoryCut,
                            $"The model's own trajectory stops at {_model.Parts.TimeName} = {NumberText.Rounded(_own.End)}. {_own.Trouble}",
                            $"Try a shorter {Mention.Until}."
                        ),
                    ]
            );

    private (double Low, double High) Extent(int axis)
    {
        double Along(PlanePoint point) => axis == 0 ? point.X : point.Y;
        double[] fixedPoints =
        [
            .. _own.Points.Take(1).Concat(_marks.Select(mark => mark.At)).Concat(_request.Starts).Select(Along).Where(double.IsFinite),
        ];
        double[] run = [.. _own.Points.Select(Along).Where(double.IsFinite)];

        // A run that escapes would leave everything else in one corner.
        double size = fixedPoints.Select(Math.Abs).DefaultIfEmpty().Max();
        bool escapes =
            _own.HasFailed
            || (run.Length > 0 && _marks.Length > 0 && Math.Abs(run[^1]) > 100 * Math.Max(size, _model.Values.State.Sum(Math.Abs)));
        double[] seen = [.. fixedPoints, .. escapes ? fixedPoints.Select(value => 2 * value) : run];
        (double low, double high) = (seen.DefaultIfEmpty().Min(), seen.DefaultIfEmpty().Max());
        if (low < 0 || !Array.TrueForAll(_axes[axis].Members, at => _isCount[at]))
        {
            double margin = high - low > 1e-9 * Math.Abs(high) ? 0.25 * (high - low) : Math.Max(1, Math.Abs(high));
            return (low - margin, high + margin);
        }

        // The whole population is shown unless the action takes up only a sliver of it.
        double unit = high > 0 ? high : 1;
        double limit = Bounds()
            .Select(room => room(default) / (room(default) - room(axis == 0 ? new(unit, 0) : new(0, unit))) * unit)
            .Where(reach => reach > 0)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
        return (0, double.IsFinite(limit) && (high > 0.3 * limit || high == 0) ? Math.Max(limit, high) : 1.35 * unit);
    }

    private PhasePortrait PhaseLine()
    {
        if (_request.Starts.Count > 0)
        {
            throw new InputException(
                Code.BadAxis,
                "A model of one compartment has no plane to start in.",
                "Its arrows already show where every start leads."
            );
        }

        (double left, double right) = Ends(_request.XRange, () => Extent(0));
        PlanePoint[] graph = [.. Enumerable.Range(0, 401).Select(i => _plane.PointOf([double.Lerp(left, right, i / 400.0)]))];
        double[] rates = [0, .. graph.Select(point => point.Y).Where(double.IsFinite)];
        double margin = rates.Max() > rates.Min() ? 0.1 * (rates.Max() - rates.Min()) : 1;
        (double bottom, double top) = Ends(_request.YRange, () => (rates.Min() - margin, rates.Max() + margin));
        var window = new Window(left, right, bottom, top);
        return new PhasePortrait(_model, _axes[0].Name, _axes[1].Name, PhaseView.Line, window)
        {
            Graph = graph,
            Arrows = [.. graph.Where((_, i) => i % 20 == 10).Select(point => (point with { Y = 0 }, new PlanePoint(point.Y, 0)))],
            Orbits = [_own.Thinned(OrbitKind.Own, window)],
            Equilibria = [.. _marks.Select(mark => (mark.At with { Y = 0 }, mark.Point))],
            Warnings = [.. Warnings()],
        };
    }

    private PhasePortrait Plane()
    {
        ((double left, double right), (double bottom, double top)) = (
            Ends(_request.XRange, () => Extent(0)),
            Ends(_request.YRange, () => Extent(1))
        );
        var window = new Window(left, right, bottom, top);
        string[][] hidden =
        [
            [.. _plane.HiddenFrom(0)],
            [.. _plane.HiddenFrom(1)],
        ];
        bool isPlane = hidden[0].Length + hidden[1].Length == 0;
        IEnumerable<PlanePoint> grid = Enumerable
            .Range(0, isPlane ? Columns * Rows : 0)
            .Select(i => window.At(((i % Columns) + 0.5) / Columns, ((i / Columns) + 0.5) / Rows));
        Func<PlanePoint, double>[] bounds = [.. Bounds()];
        return new PhasePortrait(_model, _axes[0].Name, _axes[1].Name, isPlane ? PhaseView.Plane : PhaseView.Projection, window)
        {
            Arrows =
            [
                .. grid.Select(at => (at, Rate: new PlanePoint(_plane.Rate(0, at), _plane.Rate(1, at))))
                    .Where(arrow => double.IsFinite(arrow.Rate.X + arrow.Rate.Y)),
            ],
            Nullclines =
            [
                .. Enumerable
                    .Range(0, 2)
                    .Where(axis => hidden[axis].Length == 0)
                    .SelectMany(axis =>
                        ZeroContours.Of(at => _plane.Rate(axis, at), window).Select(points => new Nullcline(_axes[axis].Name, points))
                    ),
            ],
            Orbits = [_own.Thinned(OrbitKind.Own, window), .. Others(window)],
            Equilibria = _marks,
            FamilyMarks =
            [
                .. _equilibria.Points.Where(point => point.Family?.Free.Length == 1).SelectMany(point => AlongFamily(point.Family!)),
            ],
            Feasible =
                bounds.Length == 0
                    ? []
                    : bounds
                        .Concat([at => at.X, at => at.Y])
                        .Aggregate(new List<PlanePoint> { window.At(0, 0), window.At(1, 0), window.At(1, 1), window.At(0, 1) }, Clipped),
            Totals = [.. _plane.Totals],
            IsInFractions = _isInFractions,
            IsTied = _plane.IsTied,
            Hidden =
            [
                .. hidden[0]
                    .Union(hidden[1])
                    .Select(name => _axes.Any(axis => axis.Members.Length > 1) ? name : Family.StemOf(name))
                    .Distinct(),
            ],
            Warnings = [.. Warnings()],
        };
    }

    private IEnumerable<(PlanePoint At, RestPoint Point)> AlongFamily(EquilibriumFamily family)
    {
        const int Marks = 16;
        var system = new ReducedSystem(_model, cancellation: _request.Run.Options.Cancellation);
        double[] StateAt(double free) =>
            [
                .. _model.Compartments.Select(name =>
                    Array.IndexOf(system.Compartments, name) is >= 0 and int at ? family.Values[at].Evaluate(_ => free) : double.NaN
                ),
            ];
        return Enumerable
            .Range(0, Marks)
            .Select(i => StateAt(_model.Values.State.Sum(Math.Abs) * i / Marks))
            .Where(_plane.IsFeasible)
            .Select(state => (_plane.PointOf(state), Equilibria.At(system, state)));
    }

    // They run without events, and with the parameters as the field has them, even those that follow initial values.
    private IEnumerable<PlanePath> Others(Window window)
    {
        if (!_plane.HasStates)
        {
            return _request.Starts.Count == 0
                ? []
                : throw new InputException(
                    Code.BadAxis,
                    "A point on these axes does not say what the compartments are.",
                    $"Use compartments as axes, or move the model's own start with {Mention.Set}."
                );
        }

        Definition Held(Definition each) =>
            _model.Layout[each.Name] is { Role: Role.Parameter } slot
                ? each with
                {
                    Value = Expr.Number(_model.Values.Parameters[slot.Index]),
                    Initial = null,
                }
                : each with
                {
                    Initial = null,
                };
        ModelParts parts = _model.Parts with { Events = [], Totals = [], Definitions = [.. _model.Parts.Definitions.Select(Held)] };
        var layout = new ModelLayout(parts);
        PlanePath From(double[] state, OrbitKind kind)
        {
            Model moved = Model.From(
                parts with
                {
                    Compartments = [.. parts.Compartments.Select((each, at) => each with { Initial = Expr.Number(state[at]) })],
                },
                layout
            );
            SimulationOptions options =
                kind == OrbitKind.Asked ? _request.Run.Options : new() { Cancellation = _request.Run.Options.Cancellation };
            return new OrbitRun(
                new RunSpan(moved, options with { Until = _request.Run.End }),
                _axes,
                kind == OrbitKind.Asked ? OwnSteps : SpreadSteps,
                window
            ).Thinned(kind, window);
        }

        double[] Asked(PlanePoint start) =>
            _plane.StateAt(start) is var state && _plane.IsFeasible(state)
                ? state
                : throw new InputException(
                    Code.BadAxis,
                    $"At {_axes[0].Name} = {NumberText.Rounded(start.X)} and {_axes[1].Name} = {NumberText.Rounded(start.Y)} a compartment would be negative.",
                    _plane.Totals.Any()
                        ? $"Start within {Printable.List(_plane.Totals, most: 2)}."
                        : $"Start at values of zero or more, or give {Mention.XRange} and {Mention.YRange} below zero."
                );

        // A start outside the feasible region is drawn in toward the origin, to its edge.
        double[]? Inside(PlanePoint start)
        {
            double sum = _isInFractions ? Math.Max(1, start.X + start.Y) : 1;
            start = new PlanePoint(start.X / sum, start.Y / sum);
            double[] Scaled(double share) => _plane.StateAt(new PlanePoint(share * start.X, share * start.Y));
            double share = _plane.IsFeasible(Scaled(1))
                ? 1
                : 0.999999 * Bisection.Edge(1, 0, _plane, (plane, part) => plane.IsFeasible(Scaled(part)));
            return share > 0.05 ? Scaled(share) : null;
        }

        return
        [
            .. _request.Starts.Select(start => From(Asked(start), OrbitKind.Asked)),
            .. (_model.Infection.Susceptible.Count > 0 ? OutbreakStarts : OtherStarts)
                .Select(share => Inside(window.At(share.Item1, share.Item2)))
                .OfType<double[]>()
                .Select(state => From(state, OrbitKind.Spread)),
        ];
    }
}
