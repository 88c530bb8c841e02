using System.Runtime.Intrinsics;
using Kermack.Compilation;

namespace Kermack.Simulation;

/// <summary>
/// The continuous solution over one step, as a polynomial for each compartment in θ = (t - Start)/Step:
/// c0 + θ(c1 + (1 - θ)(c2 + θ(c3 + (1 - θ)(c4 + ...)))). Every method's interpolant takes this form (Hairer, Nørsett and
/// Wanner, section II.6). It is a view: whoever hands it out overwrites it with the next step.
/// </summary>
internal sealed class Segment(int stride)
{
    /// <summary>The coefficients from <see cref="Offset"/> on, a row of <see cref="Stride"/> numbers for each term.</summary>
    public double[] Data { get; set; } = [];

    public int Offset { get; set; }

    public int Stride => stride;

    public int Terms { get; set; }

    public double Start { get; set; }

    /// <summary>Where the segment ends, which is short of Start + Step where something changed on the way.</summary>
    public double End { get; set; }

    public double Step { get; set; }

    public Regime Regime { get; set; } = new([], null);

    /// <summary>Whether it ends where a condition on the state was found to change.</summary>
    public bool EndsAtCrossing { get; set; }

    /// <summary>Whether this is the last segment, which has no length and holds the state after any events at the end.</summary>
    public bool IsLast { get; set; }

    public Span<double> Row(int term) => Data.AsSpan(Offset + (term * stride), stride);

    /// <summary>Makes it a constant.</summary>
    public void Hold(double start, double end, ReadOnlySpan<double> state)
    {
        (Start, End, Step, Terms) = (start, end, 1, 1);
        state.CopyTo(Row(0));
    }

    public double Value(double time, int state)
    {
        double theta = (time - Start) / Step,
            rest = 1 - theta;
        int at = Offset + state + ((Terms - 1) * stride);
        double value = Data[at];
        for (int term = Terms - 2; term >= 0; term--)
        {
            value = Data[at -= stride] + ((term % 2 == 0 ? theta : rest) * value);
        }

        return value;
    }

    /// <summary>The first compartments, as many as there is room for.</summary>
    public void Values(double time, Span<double> values)
    {
        if (LaneWidth.AvoidsVectors)
        {
            for (int state = 0; state < values.Length; state++)
            {
                values[state] = Value(time, state);
            }

            return;
        }

        double theta = (time - Start) / Step;
        Row(Terms - 1)[..values.Length].CopyTo(values);
        for (int term = Terms - 2; term >= 0; term--)
        {
            double factor = term % 2 == 0 ? theta : 1 - theta;
            ReadOnlySpan<double> row = Row(term)[..values.Length];
            int i = 0;
            for (; i <= values.Length - Vector256<double>.Count; i += Vector256<double>.Count)
            {
                (Vector256.Create<double>(row[i..]) + (factor * Vector256.Create<double>(values[i..]))).CopyTo(values[i..]);
            }

            for (; i < values.Length; i++)
            {
                values[i] = row[i] + (factor * values[i]);
            }
        }
    }

    /// <summary>Some compartments in the first half of a vector, and their slopes at the same places in the second.</summary>
    public void ValuesAndSlopes(double time, int[] states, Span<double> both)
    {
        double theta = (time - Start) / Step,
            rest = 1 - theta,
            perStep = 1 / Step;
        int half = both.Length / 2;
        foreach (int state in states)
        {
            int at = Offset + state + ((Terms - 1) * stride);
            double value = Data[at],
                slope = 0;
            for (int term = Terms - 2; term >= 0; term--)
            {
                slope = term % 2 == 0 ? value + (theta * slope) : (rest * slope) - value;
                value = Data[at -= stride] + ((term % 2 == 0 ? theta : rest) * value);
            }

            (both[state], both[half + state]) = (value, slope * perStep);
        }
    }
}

/// <summary>What holds from one event to the next. A new one is made at each, so comparing references tells that something happened.</summary>
/// <param name="parameters">The model's parameters, and during a slide its modes too.</param>
/// <param name="slides">The switches along which the solution slides, if any.</param>
internal sealed class Regime(double[] parameters, Slide[]? slides)
{
    public double[] Parameters => parameters;

    public Slide[]? Slides => slides;
}

/// <summary>Something that is worked out in one pass over a run.</summary>
internal interface ISegmentObserver
{
    /// <summary>Takes the next segment, and tells whether more are needed.</summary>
    bool Observe(Segment segment);
}
