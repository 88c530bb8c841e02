using System.Runtime.Intrinsics;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Simulation.Methods;

namespace Kermack.Inference.Gradients;

/// <summary>
/// Reverse-mode differentiation. It goes back through a recorded run with the slope of the cost by each slot, so one pass gives the whole
/// gradient, however many unknowns and draws there are. It belongs to one thread.
/// </summary>
internal sealed class Adjoint
{
    private readonly LinearisedExperiment _code;
    private readonly StepSlopes _step;
    private readonly Weights[] _transposed;
    private readonly RunStages _byPoint;
    private readonly RunStages _bySlope;
    private readonly double[] _bySlot;
    private readonly double[] _byRead;
    private readonly double[] _byRow;
    private readonly double[] _taken;
    private readonly Column[] _columns;
    private readonly int _states;

    public Adjoint(LinearisedExperiment code, StepSlopes step)
    {
        (_code, _step, _states, Jacobian jacobian) = (code, step, code.Slots.States, code.Jacobian);
        (Weights[] rows, int stride) = (step.Tableau.Rows, StepSlopes.Padded(_states));
        _transposed = [.. rows.Select((_, stage) => new Weights(Array.ConvertAll(rows, row => row.All.ElementAtOrDefault(stage))))];
        (_byPoint, _bySlope) = (new RunStages(rows.Length, stride), new RunStages(rows.Length, stride));
        (_bySlot, _taken) = (new double[code.Slots.Count], new double[code.Slots.Count]);
        (_byRead, _byRow) = (new double[_states], new double[StepSlopes.Padded(jacobian.Size)]);

        // A border is read only by the rates and by later borders, so from the last column down each sum finds its terms ready.
        _columns =
        [
            .. Enumerable
                .Range(0, jacobian.Size)
                .SelectMany(row =>
                    Enumerable
                        .Range(jacobian.RowStarts[row], jacobian.RowStarts[row + 1] - jacobian.RowStarts[row])
                        .Select(entry => (row, entry))
                )
                .GroupBy(each => jacobian.Columns[each.entry])
                .OrderByDescending(column => column.Key)
                .Select(column => new Column(column.Key, [.. column])),
        ];
    }

    /// <summary>Returns the slope by each slot at the start, of which only the unknowns' are not zero.</summary>
    /// <param name="entries">The run.</param>
    /// <param name="terms">Each row's cost.</param>
    /// <param name="partials">What each <see cref="LinearisedExperiment.Reading"/> gave.</param>
    /// <param name="drawn">Passes the slope by a drawn value on to the slots that it depends on.</param>
    public double[] Pull(List<RunEntry> entries, NoiseTerm[][] terms, double[][] partials, Action<RecordedDraw, double[]>? drawn)
    {
        Array.Clear(_bySlot);
        for (int at = entries.Count - 1; at >= 0; at--)
        {
            switch (entries[at])
            {
                case StepEntry step:
                    Pull(step, terms, partials);
                    break;
                case UpdateEntry update:
                    Pull(update);
                    break;
                case DrawEntry draws:
                    Array.ForEach([.. Enumerable.Reverse(draws.Draws)], draw => drawn!(draw, _bySlot));
                    break;
            }
        }

        return _bySlot;
    }

    private void Pull(UpdateEntry update)
    {
        for (int at = update.Targets.Length - 1; at >= 0; at--)
        {
            (_taken[at], _bySlot[update.Targets[at]]) = (_bySlot[update.Targets[at]], 0);
        }

        for (int at = 0; at < update.Targets.Length; at++)
        {
            foreach ((int slot, double factor) in update.Sums[at])
            {
                _bySlot[slot] += factor * _taken[at];
            }
        }
    }

    private void Pull(StepEntry step, NoiseTerm[][] terms, double[][] partials)
    {
        _step.Take(step);
        ReadOnlySpan<double> weights = _step.WeightsTo(step.Reach);
        _byPoint.Clear();
        _bySlope.Clear();
        for (int stage = 0; stage < weights.Length; stage++)
        {
            if (weights[stage] != 0)
            {
                Vectors.Add(_bySlope[stage][.._states], weights[stage], _bySlot);
            }
        }

        for (int stop = step.EndStop - 1; stop >= step.FirstStop; stop--)
        {
            Pull(_code.Stops[stop], terms, partials);
        }

        for (int stage = _step.Count - 1; stage >= 0; stage--)
        {
            _byPoint.Combine(_transposed[stage], Vector256.Create(step.Length), _bySlope[stage], _byRow);
            Pull(_step[stage], _byPoint[stage]);
        }
    }

    // The transposed Jacobian of one stage, times the slopes by its rates.
    private void Pull(ReadOnlySpan<double> entries, Span<double> byPoint)
    {
        (double[] byRow, double[] bySlot, int states) = (_byRow, _bySlot, _states);
        foreach ((int column, (int Row, int Entry)[] terms) in _columns)
        {
            double sum = 0;
            foreach ((int row, int entry) in terms)
            {
                sum += entries[entry] * byRow[row];
            }

            if (column >= states)
            {
                byRow[column] = sum;
            }
            else if (column >= 0)
            {
                bySlot[column] += byPoint[column] = sum;
            }
            else
            {
                bySlot[states + ~column] += sum;
            }
        }
    }

    private void Pull(LinearisedExperiment.Stop stop, NoiseTerm[][] terms, double[][] partials)
    {
        foreach ((int slot, int state) in stop.Kept)
        {
            (_byRead[state], _bySlot[slot]) = (_byRead[state] + _bySlot[slot], 0);
        }

        foreach ((int series, int row) in stop.Rows)
        {
            (LinearisedExperiment.Reading reading, NoiseTerm term) = (_code.Readings[series], terms[series][row]);
            for (int input = 0, at = 2 * row * reading.Inputs.Length; input < reading.Inputs.Length; input++, at += 2)
            {
                double by = (term.ByCentre * partials[series][at]) + (term.BySpread * partials[series][at + 1]);
                (reading.Inputs[input] < _states ? _byRead : _bySlot)[reading.Inputs[input]] += by;
                if (reading.Kept[row][input] is >= 0 and int kept)
                {
                    _bySlot[kept] -= by;
                }
            }
        }

        ReadOnlySpan<double> weights = _step.WeightsAt(stop.Time);
        foreach (int state in _code.StatesRead)
        {
            for (int stage = 0; stage < weights.Length; stage++)
            {
                _bySlope[stage][state] += weights[stage] * _byRead[state];
            }

            (_bySlot[state], _byRead[state]) = (_bySlot[state] + _byRead[state], 0);
        }
    }

    private readonly record struct Column(int Index, (int Row, int Entry)[] Terms);
}
