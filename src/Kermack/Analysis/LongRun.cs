using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Analysis;

/// <summary>What a run tends to as time goes to infinity: its ω-limit set.</summary>
internal enum LimitSet
{
    Equilibrium,

    /// <summary>It goes on rising and falling, by no less than before.</summary>
    Oscillation,

    /// <summary>It grows without bound, or the solver cannot go on.</summary>
    Unbounded,
    Unknown,
}

/// <summary>Where a run is heading, with its events. The model is solved far past its end, and looked at each time that the time doubles.</summary>
internal sealed class LongRun
{
    // In lengths of the run. A decay as 1/t needs this long to be spent.
    private const double Horizon = 1e13;

    // An analysis should take seconds, so the steps have a budget, which is smaller where each has many compartments.
    private const long MostSteps = 40_000;
    private const long LeastSteps = 500;
    private const long MostWork = 4_000_000;

    // No population is this large, and a product of five such sizes is still finite.
    private const double Unbounded = 1e60;

    // Growth that is slower than exponential never gets there, but passes this multiple of the start by the horizon.
    private const double FarGrown = 1e6;

    // A share of a compartment's peak below which products of sizes would soon underflow.
    private const double Vanished = 1e-40;

    // A change by less than this share while the time doubles is slow enough to try for a resting state.
    private const double Slow = 1e-5;

    // What is left to go may be some times the last change. A resting state further off than this share of the peak is another one.
    private const double Near = 10 * Slow;

    // From so near, settling takes a few steps or fails.
    private const int MostSettlingSteps = 60;

    // Growth by less than this share, in a generation or in the length of the run, is within the error of the resting state.
    private const double LeastGrowth = 1e-6;

    // A seed of this share of the peak is too small for any term but the linear one to matter.
    private const double Trace = 1e-100;

    /// <summary>A share of its peak below which a compartment is lost in the solver's error on that peak.</summary>
    public const double Spent = SimulationOptions.DefaultTolerance;

    private static readonly ConditionalWeakTable<ModelLayout, FrozenRates> Cache = [];

    private readonly Model _model;
    private readonly bool[] _isRead;
    private readonly double[] _peaks;

    /// <param name="model">The model.</param>
    /// <param name="watch">Makes observers that are shown the run.</param>
    /// <param name="cancellation">Stops the run.</param>
    public LongRun(Model model, Func<RunSpan, ISegmentObserver[]>? watch = null, CancellationToken cancellation = default)
    {
        model.Values.RequireComplete();
        (_model, _isRead) = (model, new bool[model.Layout.Compartments.Length]);
        Array.ForEach(CompiledModel.Of(model).Rates.StatesRead, at => _isRead[at] = true);
        (State, Parameters, _peaks) = ([.. model.Values.State], model.Values.Parameters, Array.ConvertAll(model.Values.State, Math.Abs));
        try
        {
            LimitSet = Follow(watch, cancellation);
        }
        catch (ComputationException)
        {
            LimitSet = LimitSet.Unbounded;
        }
    }

    public LimitSet LimitSet { get; }

    /// <summary>The equilibrium where it rests, and else the last state.</summary>
    public double[] State { get; private set; }

    /// <summary>As the last event left them.</summary>
    public double[] Parameters { get; private set; }

    /// <summary>How far it was followed.</summary>
    public double Time { get; private set; }

    /// <summary>A value at the equilibrium; NaN where there is none, and for a counter that is still rising there.</summary>
    public double Value(Expr expr)
    {
        if (LimitSet != LimitSet.Equilibrium)
        {
            return double.NaN;
        }

        Expr? Still(Expr node) =>
            node.Op != Op.Call ? null
            : node.Args.Length > 0 ? Expr.Zero
            : Expr.Number(_model.NewEffectiveNumber(default)(Time, Parameters, State));
        return Moment.Evaluator(_model, Time, RestingState(), Parameters)[expr.Replace(Still)];
    }

    /// <summary>The state, with NaN for each counter that is still rising.</summary>
    public double[] RestingState()
    {
        ExprFold<double> resting = Moment.Evaluator(_model, Time, State, Parameters);
        return [.. State.Select((value, at) => _isRead[at] || resting[_model.Layout.Rates[at]] == 0 ? value : double.NaN)];
    }

    /// <summary>Whether some rate depends on a compartment. The others only count.</summary>
    public bool IsRead(int compartment) => _isRead[compartment];

    /// <summary>Whether events or the time itself change the rates.</summary>
    public static bool IsForced(Model model) =>
        model.Parts.Events.Count > 0 || (model.Layout.Ops & Expr.Time.Ops) != 0 || model.Layout.Series.Count > 0;

    private LimitSet Follow(Func<RunSpan, ISegmentObserver[]>? watch, CancellationToken cancellation)
    {
        ExprFold<double> atStart = _model.AtStart();
        double start = _model.Start,
            span = _model
                .Parts.Events.SelectMany(change => change.Trigger.Times)
                .Select(time => atStart[time] - start)
                .Concat(_model.Layout.Series.Select(series => series.Times[^1] - start))
                .Append(Math.Abs(_model.End - start))
                .Max();
        span = span > 0 ? span : 1;

        // An event may recur only so often in a run, and the steps give out long before that.
        double end = _model
            .Parts.Events.Select(change => change.Trigger)
            .OfType<Trigger.Every>()
            .Where(every => every.Until is null)
            .Select(every => Math.Max(start, every.From is null ? start : atStart[every.From]) + (2 * MostSteps * atStart[every.Period]))
            .Append(start + (Horizon * span))
            .Where(time => time > start)
            .Min();
        var run = new RunSpan(_model, new SimulationOptions { Until = end, Cancellation = cancellation });
        (var integrator, List<ISegmentObserver> observers) = (
            new Integrator(LevelSets.Pinned(_model), run.Options),
            [.. watch?.Invoke(run) ?? []]
        );
        var amplitudes = new AmplitudeWatch(State.Length);
        double[] before = [.. State];
        Regime? regime = null;
        bool isForced = IsForced(_model);
        for (double look = span; integrator.Steps < Math.Clamp(MostWork / State.Length, LeastSteps, MostSteps) && integrator.Advance();)
        {
            Segment segment = integrator.Segment;
            if (segment.Regime != regime)
            {
                // One step may span the whole gap between two pulses, and its end alone would show no wave.
                segment.Values(segment.Start, State);
                amplitudes.Add(State);
                regime = segment.Regime;
            }

            segment.Values(Time = segment.End, State);
            amplitudes.Add(State);
            observers.RemoveAll(observer => !observer.Observe(segment));
            for (int i = 0; i < State.Length; i++)
            {
                _peaks[i] = Math.Max(_peaks[i], Math.Abs(State[i]));
                if (_isRead[i] && _peaks[i] > Unbounded)
                {
                    return LimitSet.Unbounded;
                }
            }

            // An event or a rate that changes may refill an empty model, so it is given twice the time that the model speaks of.
            if ((!isForced || Time - start > 2 * span) && HasVanished())
            {
                State = [.. State.Select((size, at) => _isRead[at] ? 0 : size)];
                return LimitSet.Equilibrium;
            }

            if (Time - start > look)
            {
                Parameters = segment.Regime.Parameters;
                if (look > span && HasStopped(before) && TryRest(span))
                {
                    return LimitSet.Equilibrium;
                }

                if (amplitudes.Persists())
                {
                    return LimitSet.Oscillation;
                }

                (look, before) = (2 * (Time - start), [.. State]);
            }
        }

        double scale = Math.Max(1, _model.Values.State.Sum(Math.Abs));
        return integrator.Segment.IsLast && State.Where((_, at) => _isRead[at]).Any(size => Math.Abs(size) > FarGrown * scale)
            ? LimitSet.Unbounded
            : ByEquilibria(amplitudes, hasEnded: integrator.Segment.IsLast, cancellation);
    }

    // The run is still making waves, or has lost its infection to underflow. The equilibria may tell the rest.
    private LimitSet ByEquilibria(AmplitudeWatch amplitudes, bool hasEnded, CancellationToken cancellation)
    {
        if (IsForced(_model) || State.Length > ReducedSystem.MostCompartments)
        {
            return amplitudes.IsWavy && !amplitudes.IsFading ? LimitSet.Oscillation : LimitSet.Unknown;
        }

        Equilibria found = Equilibria.Of(new ReducedSystem(_model, cancellation: cancellation), State);
        List<RestPoint> attracting = found.Points.FindAll(point => point.Stability != Stability.Unstable || point.Family is not null);
        if (
            attracting is [{ Stability: Stability.Stable, Kind: not EquilibriumKind.DiseaseFree } only]
            && found.Complete
            && (hasEnded || amplitudes.IsFading)
        )
        {
            State = [.. only.State.Select((size, at) => double.IsNaN(size) ? State[at] : size)];
            return LimitSet.Equilibrium;
        }

        return attracting.Count == 0 && found.Complete && (amplitudes.IsWavy || amplitudes.IsWavyNow)
            ? LimitSet.Oscillation
            : LimitSet.Unknown;
    }

    // A compartment that is tiny but rising is in a trough between two waves.
    private bool HasStopped(double[] before)
    {
        for (int i = 0; i < State.Length; i++)
        {
            if (
                _isRead[i]
                && !(Math.Abs(State[i] - before[i]) <= Slow * Math.Abs(State[i]))
                && !(IsSpent(i) && Math.Abs(State[i]) <= Math.Abs(before[i]))
            )
            {
                return false;
            }
        }

        return true;
    }

    private bool HasVanished() =>
        _isRead.Contains(true) && Enumerable.Range(0, State.Length).All(at => !_isRead[at] || Math.Abs(State[at]) < Vanished * _peaks[at]);

    private bool IsSpent(int at) => Math.Abs(State[at]) <= Spent * _peaks[at];

    private bool TryRest(double span)
    {
        // What is spent is emptied, unless something keeps it filled: then the steps bring it back.
        double[] rest = [.. State.Select((value, at) => IsSpent(at) ? 0 : value)];
        int[] infected = [.. _model.Infection.Infected.Select(name => _model.Layout[name].Index)];

        // An import that is still fading would be frozen at its present rate, and keep a trace of the infection for ever.
        double Arrivals(double time) =>
            Moment.Evaluator(_model, time, rest, Parameters)[Expr.Sum(infected.Select(at => _model.Layout.Rates[at]))];
        if (
            IsForced(_model)
            && Array.TrueForAll(infected, at => rest[at] == 0)
            && Arrivals(Time) is > 0 and var now
            && Arrivals((2 * Time) - _model.Start) < (1 - Slow) * now
        )
        {
            return false;
        }

        FrozenRates code =
            infected.Length > 0
            && Array.TrueForAll(infected, at => rest[at] == 0)
            && InfectionCode.Of(_model) is { Linear.Arrivals: [] } known
                ? known.Uninfected
                : Cache.GetValue(_model.Layout, _ => new FrozenRates(_model, []));
        if (!new Relaxation(code).Settle(_model, Time, Parameters, rest, mostSteps: MostSettlingSteps))
        {
            return false;
        }

        for (int i = 0; i < rest.Length; i++)
        {
            if (_isRead[i] && Math.Abs(rest[i] - State[i]) > Near * _peaks[i])
            {
                return false;
            }
        }

        // An infection that only underflowed in a deep trough would have come back.
        if (
            Array.TrueForAll(infected, at => rest[at] == 0)
            && Array.Exists(infected, at => _peaks[at] > 0)
            && _model.Parts.Events.Count == 0
            && _model.Infection.Strains.Count == 1
            && State.Length <= ReducedSystem.MostCompartments
            && _model.Parts.Indices.Count == 0
            && new Reproduction(_model).Effective(_model, Time, Parameters, rest) > 1 + LeastGrowth
        )
        {
            return false;
        }

        // So would a species or a strain that grows from any trace.
        bool ComesBack(int at)
        {
            double[] seeded = [.. rest];
            seeded[at] = Trace * _peaks[at];
            double RateIn(double[] state) => Moment.Evaluator(_model, Time, state, Parameters)[_model.Layout.Rates[at]];
            return rest[at] == 0 && _peaks[at] > 0 && (RateIn(seeded) - RateIn(rest)) * span > LeastGrowth * seeded[at];
        }

        if (!IsForced(_model) && rest.Length <= ReducedSystem.MostCompartments && Enumerable.Range(0, rest.Length).Any(ComesBack))
        {
            return false;
        }

        State = rest;
        return true;
    }
}
