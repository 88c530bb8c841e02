using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Analysis;

internal enum Fate
{
    Rests,

    /// <summary>It goes on rising and falling, by no less than before.</summary>
    Oscillates,

    /// <summary>It grows without bound, or the solver cannot go on.</summary>
    Escapes,
    Unknown,
}

/// <summary>Where a run is heading, with its events. The model is solved far past its end, and looked at each time that the time doubles.</summary>
internal sealed class LongRun
{
    private const double Horizon = 1e13;
    private const long MostSteps = 60_000;
    private const long MostWork = 4_000_000;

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
            Fate = Follow(watch, cancellation);
        }
        catch (ComputationException)
        {
            Fate = Fate.Escapes;
        }
    }

    public Fate Fate { get; }

    /// <summary>The equilibrium where it rests, and else the last state.</summary>
    public double[] State { get; private set; }

    /// <summary>As the last event left them.</summary>
    public double[] Parameters { get; private set; }

    /// <summary>How far it was followed.</summary>
    public double Time { get; private set; }

    /// <summary>A value at the equilibrium; NaN where there is none, and for a counter that is still rising there.</summary>
    public double Value(Expr expr)
    {
        if (Fate != Fate.Rests)
        {
            return double.NaN;
        }

        Expr? Still(Expr node) =>
            node.Op != Op.Call ? null : node.Args.Length > 0 ? Expr.Zero : Expr.Number(_model.NewEffectiveNumber(default)(Time, Parameters, State));
        return Moment.Evaluator(_model, Time, RestingState(), Parameters)[expr.Replace(Still)];
    }

    /// <summary>The state, with NaN for each counter that is still rising.</summary>
    public double[] RestingState()
    {
        ExprFold<double> resting = Moment.Evaluator(_model, Time, State, Parameters);
        return [.. State.Select((value, at) => _isRead[at] || resting[_model.Layout.Rates[at]] == 0 ? value : double.NaN)];
    }

    private Fate Follow(Func<RunSpan, ISegmentObserver[]>? watch, CancellationToken cancellation)
    {
        ExprFold<double> atStart = _model.AtStart();
        double start = _model.Start, span = _model.Parts.Events.SelectMany(change => change.Trigger.Times).Select(time => atStart[time] - start)
            .Concat(_model.Layout.Series.Select(series => series.Times[^1] - start)).Append(Math.Abs(_model.End - start)).Max();
        span = span > 0 ? span : 1;
        var run = new RunSpan(_model, new SimulationOptions { Until = start + (Horizon * span), Cancellation = cancellation });
        (var integrator, List<ISegmentObserver> observers) = (new Integrator(_model, run.Options), [.. watch?.Invoke(run) ?? []]);
        var swing = new Swing(State.Length);
        double[] before = [.. State];
        for (double look = span; integrator.Steps < Math.Min(MostSteps, Math.Max(500, MostWork / State.Length)) && integrator.Advance();)
        {
            Segment segment = integrator.Segment;
            segment.Values(Time = segment.End, State);
            swing.Add(State);
            observers.RemoveAll(observer => !observer.Observe(segment));
            for (int i = 0; i < State.Length; i++)
            {
                _peaks[i] = Math.Max(_peaks[i], Math.Abs(State[i]));
                if (_isRead[i] && _peaks[i] > 1e60)
                {
                    return Fate.Escapes;
                }
            }

            if (Time - start > look)
            {
                Parameters = segment.Regime.Parameters;
                if (look > span && HasStopped(before) && TryRest())
                {
                    return Fate.Rests;
                }

                if (swing.Persists())
                {
                    return Fate.Oscillates;
                }

                (look, before) = (2 * (Time - start), [.. State]);
            }
        }

        return integrator.Segment.IsLast ? Fate.Escapes : Fate.Unknown;
    }

    // A compartment that is tiny but rising is in a trough between two waves.
    private bool HasStopped(double[] before)
    {
        for (int i = 0; i < State.Length; i++)
        {
            if (_isRead[i] && !(Math.Abs(State[i] - before[i]) <= 1e-5 * Math.Abs(State[i])) && !(IsSpent(i) && Math.Abs(State[i]) <= Math.Abs(before[i])))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsSpent(int at) => Math.Abs(State[at]) <= 1e-10 * _peaks[at];

    private bool TryRest()
    {
        // What is spent is emptied, unless something keeps it filled: then the steps bring it back.
        double[] rest = [.. State.Select((value, at) => IsSpent(at) ? 0 : value)];
        int[] infected = [.. _model.Infection.Infected.Select(name => _model.Layout[name].Index)];
        FrozenRates code = infected.Length > 0 && Array.TrueForAll(infected, at => rest[at] == 0) && InfectionCode.Of(_model) is { Linear.Arrivals: [] } known
            ? known.Uninfected
            : Cache.GetValue(_model.Layout, layout => new FrozenRates(layout, []));
        if (!new Relaxation(code).Settle(_model, Time, Parameters, rest, mostSteps: 60))
        {
            return false;
        }

        for (int i = 0; i < rest.Length; i++)
        {
            if (_isRead[i] && Math.Abs(rest[i] - State[i]) > 1e-4 * _peaks[i])
            {
                return false;
            }
        }

        // An infection that only underflowed in a deep trough would have come back.
        if (Array.TrueForAll(infected, at => rest[at] == 0) && Array.Exists(infected, at => _peaks[at] > 0) && _model.Parts.Events.Count == 0
            && _model.Infection.Strains.Count == 1 && State.Length <= ReducedSystem.MostCompartments && _model.Parts.Indices.Count == 0
            && new Reproduction(_model).Effective(_model, Time, Parameters, rest) > 1 + 1e-6)
        {
            return false;
        }

        State = rest;
        return true;
    }

    // The range of each compartment between two looks. It persists if it has not shrunk over many turns, twice running.
    private sealed class Swing(int count)
    {
        private readonly double[] _last = new double[count];
        private readonly double[] _low = [.. Enumerable.Repeat(double.PositiveInfinity, count)];
        private readonly double[] _high = [.. Enumerable.Repeat(double.NegativeInfinity, count)];
        private readonly double[] _range = new double[count];
        private readonly int[] _turns = new int[count];
        private readonly int[] _steady = new int[count];

        public void Add(double[] state)
        {
            for (int i = 0; i < count; i++)
            {
                _turns[i] += (state[i] > _last[i]) == (_turns[i] % 2 == 0) ? 1 : 0;
                (_low[i], _high[i], _last[i]) = (Math.Min(_low[i], state[i]), Math.Max(_high[i], state[i]), state[i]);
            }
        }

        public bool Persists()
        {
            for (int i = 0; i < count; i++)
            {
                double range = _high[i] - _low[i];
                bool isSteady = _turns[i] >= 40 && range > 1e-4 * Math.Abs(_high[i]) && Math.Abs(range - _range[i]) <= 0.003 * range;
                (_steady[i], _range[i], _turns[i]) = (isSteady ? _steady[i] + 1 : 0, range, 0);
                (_low[i], _high[i]) = (double.PositiveInfinity, double.NegativeInfinity);
            }

            return _steady.Max() >= 2;
        }
    }
}
