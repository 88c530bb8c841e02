using Kermack.Simulation;
using Kermack.Simulation.Methods;
using Kermack.Simulation.Troughs;

namespace Kermack.Ensembles.Lanes;

/// <summary>Tells whether an infection that has underflowed in a lane may come back, which only the ordinary solver can follow.</summary>
internal sealed class ReturnScreen(Model model, Field field)
{
    private readonly GrowthTest _growth = new(model, field);
    private readonly bool[] _isZero = new bool[model.Layout.Parameters.Length];
    private Lineage[]? _lineages;
    private Trace?[] _traces = [];
    private bool[] _mayGrow = [];
    private bool[] _isAssigned = [];
    private double _lastLook;

    /// <summary>Starts to watch a run, and tells whether it has an infection at all.</summary>
    public bool Begin(double time)
    {
        for (int i = 0; i < _isZero.Length; i++)
        {
            _lineages = _isZero[i] == (field.Parameters[i] == 0) ? _lineages : null;
            _isZero[i] = field.Parameters[i] == 0;
        }

        if (_lineages is null)
        {
            _lineages = LineageFinder.Find(model, field.Parameters);
            (_traces, _mayGrow) = (new Trace?[_lineages.Length], new bool[_lineages.Length]);
            _isAssigned = Array.ConvertAll(_lineages, IsAssigned);
        }

        Array.Clear(_traces);
        Array.Clear(_mayGrow);
        _lastLook = time;
        return _lineages.Length > 0;
    }

    /// <summary>Looks at the time since the last look.</summary>
    /// <param name="time">The present.</param>
    /// <param name="state">The state there.</param>
    /// <param name="hasEvent">Whether an event has just happened.</param>
    public bool MayReturn(double time, ReadOnlySpan<double> state, bool hasEvent)
    {
        for (int at = 0; at < _lineages!.Length; at++)
        {
            double size = _lineages[at].Size(state);
            _traces[at] = size >= Tolerance.Faint ? null : _traces[at] ?? (size > 0 ? Trace.Of(_lineages[at], state) : null);
            _mayGrow[at] |= hasEvent && _isAssigned[at] && _traces[at] is not null;
        }

        _growth.Mark(_traces, _lastLook, time, state, _mayGrow);
        _lastLook = time;
        return _mayGrow.AsSpan().Contains(true);
    }

    private bool IsAssigned(Lineage lineage) => model.Parts.Events.Any(change => lineage.AssignedBy(change, model.Layout).Length > 0);
}
