using Kermack.Simulation;

namespace Kermack.Analysis;

/// <summary>Counts the waves of a population's infected as a reader of the plot would: each is a clear rise and a clear fall.</summary>
internal sealed class WaveWatch(Caseload population) : ISegmentObserver
{
    // A turn counts once the curve has come back by this share of its height, so ripples on a plateau are no waves.
    private const double ClearTurn = 0.05;

    // Less than this share of a height is less than a pixel of the plot.
    private const double Visible = 1e-3;

    private readonly List<double> _crests = [];
    private double _extreme = double.PositiveInfinity;
    private double _highest;
    private double _last;
    private double? _start;
    private bool _isClimbing;
    private bool _hasRisen;

    public int Count => _crests.Count(crest => crest >= Visible * _highest);

    /// <summary>Whether the run stops on the way up from a trough.</summary>
    public bool IsRising => _hasRisen && _last == _extreme && _isClimbing;

    /// <summary>The population at its largest.</summary>
    public double Largest { get; private set; }

    public bool Observe(Segment segment)
    {
        // The start differs from the last end after an event, and a crest may lie inside a long step.
        Add(Sum(segment, segment.Start, population.Infected));
        double halfway = (segment.Start + segment.End) / 2,
            middle = Sum(segment, halfway, population.Infected),
            last = Sum(segment, segment.End, population.Infected);
        Add(middle);
        Add(last);

        // The curve has levelled off where its slope, kept up for as long as the run has lasted, would not visibly raise it.
        _start ??= segment.Start;
        if (halfway != segment.End)
        {
            _isClimbing = (last - middle) * ((segment.End - _start.Value) / (segment.End - halfway)) > Visible * last;
        }

        Largest = Math.Max(Largest, Sum(segment, segment.Start, population.Members));
        return true;
    }

    private static double Sum(Segment segment, double time, int[] compartments)
    {
        double sum = 0;
        foreach (int at in compartments)
        {
            sum += segment.Value(time, at);
        }

        return sum;
    }

    private void Add(double infected)
    {
        (_last, _highest) = (infected, Math.Max(_highest, infected));
        if (_hasRisen ? infected < (1 - ClearTurn) * _extreme : (1 - ClearTurn) * infected > _extreme)
        {
            if (_hasRisen)
            {
                _crests.Add(_extreme);
            }

            (_hasRisen, _extreme) = (!_hasRisen, infected);
        }

        _extreme = _hasRisen ? Math.Max(_extreme, infected) : Math.Min(_extreme, infected);
    }
}
