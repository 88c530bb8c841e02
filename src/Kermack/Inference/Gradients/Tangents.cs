using Kermack.Algebra;

namespace Kermack.Inference.Gradients;

/// <summary>
/// Forward-mode differentiation. It goes through a recorded run with the slopes of every slot by some of them at once, and so gives the
/// slopes of each row, which Fisher's information needs. It belongs to one thread.
/// </summary>
internal sealed class Tangents
{
    private readonly LinearisedExperiment _code;
    private readonly StepSlopes _step;
    private readonly StepTangents _within;
    private readonly double[] _read;
    private readonly double[] _scratch;
    private readonly int[] _all;
    private readonly int _states;
    private readonly int _first;
    private readonly int _count;

    /// <param name="code">The experiment.</param>
    /// <param name="step">Takes its steps again.</param>
    /// <param name="first">The first of the slots by which slopes are taken.</param>
    /// <param name="count">How many they are.</param>
    public Tangents(LinearisedExperiment code, StepSlopes step, int first, int count)
    {
        (_code, _step, _states, _first, _count, Width) = (code, step, code.Slots.States, first, count, StepSlopes.Padded(count));
        (Matrix, _scratch) = (new double[code.Slots.Count * Width], new double[code.Slots.Count * Width]);
        (_within, _read) = (new StepTangents(code, step, Matrix, Width), new double[_states * Width]);
        _all = [.. Enumerable.Range(0, _states)];
        Rows = Array.ConvertAll(code.Readings, reading => new double[reading.Kept.Length * 2 * Width]);
    }

    /// <summary>The numbers in one row of slopes, with zeros at the end.</summary>
    public int Width { get; }

    /// <summary>A row for each slot.</summary>
    public double[] Matrix { get; }

    /// <summary>For each series, row after row: the slopes of the centre, and those of the spread.</summary>
    public double[][] Rows { get; }

    /// <summary>From here on slopes are by the slots as they now are.</summary>
    public void Restart()
    {
        Array.Clear(Matrix);
        for (int column = 0; column < _count; column++)
        {
            Matrix[((_first + column) * Width) + column] = 1;
        }
    }

    /// <param name="entry">The next thing that happened, unless it is a draw.</param>
    /// <param name="partials">What each <see cref="LinearisedExperiment.Reading"/> gave.</param>
    public void Push(RunEntry entry, double[][] partials)
    {
        if (entry is StepEntry step)
        {
            Push(step, partials);
            return;
        }

        (int[] targets, SlotTerm[][] sums) = (UpdateEntry)entry;
        Array.Clear(_scratch, 0, targets.Length * Width);
        for (int at = 0; at < targets.Length; at++)
        {
            foreach ((int slot, double factor) in sums[at])
            {
                Vectors.Add(Row(_scratch, at), factor, Row(Matrix, slot));
            }
        }

        for (int at = 0; at < targets.Length; at++)
        {
            Row(_scratch, at).CopyTo(Row(Matrix, targets[at]));
        }
    }

    private Span<double> Row(double[] matrix, int row) => matrix.AsSpan(row * Width, Width);

    private void Push(StepEntry step, double[][] partials)
    {
        _step.Take(step);
        _within.Take(step.Length);
        for (int stop = step.FirstStop; stop < step.EndStop; stop++)
        {
            Read(_code.Stops[stop], partials);
        }

        _within.Reach(_step.WeightsTo(step.Reach), _all, _read);
        _read.CopyTo(Matrix, 0);
    }

    private void Read(LinearisedExperiment.Stop stop, double[][] partials)
    {
        _within.Reach(_step.WeightsAt(stop.Time), _code.StatesRead, _read);
        foreach ((int series, int row) in stop.Rows)
        {
            LinearisedExperiment.Reading reading = _code.Readings[series];
            Rows[series].AsSpan(2 * row * Width, 2 * Width).Clear();
            for (int input = 0, at = 2 * row * reading.Inputs.Length; input < reading.Inputs.Length; input++, at += 2)
            {
                Span<double> slopes = Row(_scratch, 0);
                Row(reading.Inputs[input] < _states ? _read : Matrix, reading.Inputs[input]).CopyTo(slopes);
                if (reading.Kept[row][input] is >= 0 and int kept)
                {
                    Vectors.Add(slopes, -1, Row(Matrix, kept));
                }

                Vectors.Add(Row(Rows[series], 2 * row), partials[series][at], slopes);
                Vectors.Add(Row(Rows[series], (2 * row) + 1), partials[series][at + 1], slopes);
            }
        }

        foreach ((int slot, int state) in stop.Kept)
        {
            Row(_read, state).CopyTo(Row(Matrix, slot));
        }
    }
}
