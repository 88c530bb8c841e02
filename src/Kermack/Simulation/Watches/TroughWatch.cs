using Kermack.Simulation.Troughs;

namespace Kermack.Simulation.Watches;

/// <summary>Follows a sum of compartments for a fall below one person that is followed by a rebound.</summary>
internal sealed class TroughWatch(int[] states) : ISegmentObserver
{
    // A seed of exactly one that sags before it grows has not been through an outbreak.
    private const double Outbreak = 1.001;

    private bool _wasAbove;
    private bool _hasResurfaced;
    private double _previousEnd;

    public int[] States => states;

    /// <summary>When it fell below one.</summary>
    public double? Fall { get; private set; }

    public double Lowest { get; private set; } = 1;

    public bool Rebounds { get; private set; }

    public bool Observe(Segment segment)
    {
        (double start, double end) = (Sum(segment, segment.Start), Sum(segment, segment.End));
        _wasAbove |= start > Outbreak;
        if (start > _previousEnd * (1 + 1e-6))
        {
            // Either the solver has put back an infection that had underflowed, or an event has brought it in afresh.
            _hasResurfaced = start < Trace.Height;
            if (!_hasResurfaced)
            {
                (Fall, Lowest, _wasAbove) = (null, 1, start > Outbreak);
            }
        }

        if (_wasAbove && Fall is null && end < 1)
        {
            Fall =
                start < 1
                    ? segment.Start
                    : Bisection.Edge(segment.Start, segment.End, (this, segment), static (context, at) =>
                        context.Item1.Sum(context.segment, at) < 1
                    );
        }

        (Lowest, _previousEnd) = (Fall is null ? 1 : Math.Min(Lowest, end), end);
        Rebounds |= Fall is not null && (Lowest > 0 || _hasResurfaced) && end > start && (end > 1 || end > 10 * Lowest);
        return !Rebounds;
    }

    private double Sum(Segment segment, double time)
    {
        // At the two ends of a whole step the polynomial is its first term or two.
        bool isAtEnd = segment.Terms > 1 && time == segment.Start + segment.Step;
        ReadOnlySpan<double> start = segment.Row(0),
            rise = segment.Row(isAtEnd ? 1 : 0);
        double sum = 0;
        foreach (int state in states)
        {
            sum +=
                isAtEnd ? start[state] + rise[state]
                : time == segment.Start ? start[state]
                : segment.Value(time, state);
        }

        return sum;
    }
}
