using Kermack.Algebra;

namespace Kermack.Simulation.Troughs;

/// <summary>
/// Tells which traces may be growing. Infected compartments only ever add to each other, so while no rate is positive at a trace,
/// the lineage stays below that trace (the comparison principle), and there is no need to solve for it.
/// </summary>
internal sealed class GrowthTest(Model model, Field field)
{
    // Without the infected a step may span many seasons. Multiples of the golden ratio do not fall in with any period.
    private const int TimesInStep = 12;
    private const double Golden = 0.6180339887498949;

    private readonly int _times = (model.Layout.Ops & Expr.Time.Ops) != 0 || model.Layout.Series.Count > 0 ? TimesInStep : 1;
    private readonly double[] _point = new double[field.Stride];
    private readonly double[] _rates = new double[field.Stride];
    private readonly bool[] _isTaken = new bool[field.Count];
    private readonly List<int> _waiting = [];
    private readonly List<int> _together = [];

    /// <summary>Marks the traces that may grow between two times, with the other compartments as in a state. Marks are never removed.</summary>
    public void Mark(ReadOnlySpan<Trace?> traces, double from, double to, ReadOnlySpan<double> state, Span<bool> mayGrow)
    {
        for (int at = 0; at < traces.Length; at++)
        {
            if (traces[at] is not null && !mayGrow[at])
            {
                _waiting.Add(at);
            }
        }

        while (_waiting.Count > 0)
        {
            state.CopyTo(_point);
            Gather(traces);
            for (int sample = 0; sample < _times; sample++)
            {
                field.Rates(to + ((from - to) * (sample * Golden % 1)), _point, _rates);
                foreach (int at in _together)
                {
                    foreach (int member in traces[at]!.Lineage.States)
                    {
                        mayGrow[at] |= !(_rates[member] <= 0);
                    }
                }
            }
        }
    }

    // Lineages with no compartment in common do not feed each other, so one evaluation of the rates serves them all.
    private void Gather(ReadOnlySpan<Trace?> traces)
    {
        Array.Clear(_isTaken);
        _together.Clear();
        for (int place = _waiting.Count - 1; place >= 0; place--)
        {
            if (TryPlace(traces[_waiting[place]]!))
            {
                _together.Add(_waiting[place]);
                _waiting.RemoveAt(place);
            }
        }
    }

    private bool TryPlace(Trace trace)
    {
        int[] members = trace.Lineage.States;
        foreach (int member in members)
        {
            if (_isTaken[member])
            {
                return false;
            }
        }

        for (int i = 0; i < members.Length; i++)
        {
            (_isTaken[members[i]], _point[members[i]]) = (true, Math.Abs(trace.Lifted[i]));
        }

        return true;
    }
}
