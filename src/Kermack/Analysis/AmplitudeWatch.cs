namespace Kermack.Analysis;

/// <summary>Tells lasting waves from fading ones, by each compartment's range between looks that are ever further apart.</summary>
internal sealed class AmplitudeWatch(int count)
{
    // Two whole waves have four turns, and the first rise counts as one more.
    private const int SeveralTurns = 5;

    // Over ten waves the steps come near enough to some crest for two ranges to be compared.
    private const int ManyTurns = 20;

    // A range below this share of the height may be the solver's ripples on a level curve.
    private const double LeastRange = 1e-4;

    // Steps miss the crests by a little, so ranges that differ by this share are the same.
    private const double SameRange = 0.002;

    // A range that has shrunk to this share has lost far more than missed crests explain.
    private const double Shrunk = 0.97;

    private readonly double[] _last = new double[count];
    private readonly double[] _low = [.. Enumerable.Repeat(double.PositiveInfinity, count)];
    private readonly double[] _high = [.. Enumerable.Repeat(double.NegativeInfinity, count)];
    private readonly double[] _range = new double[count];
    private readonly int[] _turns = new int[count];
    private readonly int[] _steady = new int[count];

    /// <summary>Whether some compartment rose and fell several times before the last look.</summary>
    public bool IsWavy { get; private set; }

    /// <summary>Whether every such compartment's range was clearly smaller than the time before.</summary>
    public bool IsFading { get; private set; }

    /// <summary>Whether some compartment has risen and fallen several times since the last look, or since the start.</summary>
    public bool IsWavyNow => Enumerable.Range(0, count).Any(HasWaves);

    public void Add(double[] state)
    {
        for (int i = 0; i < count; i++)
        {
            _turns[i] += (state[i] > _last[i]) == (_turns[i] % 2 == 0) ? 1 : 0;
            (_low[i], _high[i], _last[i]) = (Math.Min(_low[i], state[i]), Math.Max(_high[i], state[i]), state[i]);
        }
    }

    /// <summary>Takes a look, and tells whether some range has stayed the same over many turns, twice running.</summary>
    public bool Persists()
    {
        (IsWavy, IsFading) = (false, true);
        for (int i = 0; i < count; i++)
        {
            double range = _high[i] - _low[i];
            bool isWavy = HasWaves(i);
            (IsWavy, IsFading) = (IsWavy || isWavy, IsFading && (!isWavy || range < Shrunk * _range[i]));
            bool isSteady = isWavy && _turns[i] >= ManyTurns && Math.Abs(range - _range[i]) <= SameRange * range;
            (_steady[i], _range[i], _turns[i]) = (isSteady ? _steady[i] + 1 : 0, range, 0);
            (_low[i], _high[i]) = (double.PositiveInfinity, double.NegativeInfinity);
        }

        return _steady.Max() >= 2;
    }

    private bool HasWaves(int at) => _turns[at] >= SeveralTurns && _high[at] - _low[at] > LeastRange * Math.Abs(_high[at]);
}
