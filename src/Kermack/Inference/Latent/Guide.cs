using Kermack.Inference.Gradients;

namespace Kermack.Inference.Latent;

/// <summary>
/// What the later data say of one drawn value, as a quadratic cost around a recorded run. With its prior that gives a normal distribution
/// for its score, given all that came before it. Choosing scores so keeps a run near the data, where an early error would otherwise grow.
/// It also chooses the parameterisation: where the data say little the noise moves the score, and where they say much it moves the value
/// (the partial centring of Papaspiliopoulos, Roberts and Sköld 2007, Statistical Science 22:59).
/// </summary>
internal sealed class Guide
{
    // Beyond this ratio of the data's precision to the prior's, taking the value out of the cost leaves under five figures.
    private const double MostPrecision = 1e11;

    private readonly RecordedDraw _mode;
    private readonly Deviation[] _deviations;
    private readonly double[] _feedback;
    private readonly double _slope;
    private readonly double _curvature;
    private readonly double _step;

    /// <summary>Reads the guide off a cost, and then takes the value out of that cost by giving it its best score.</summary>
    /// <param name="draw">As it was made in the recorded run.</param>
    /// <param name="cost">That of all later rows and draws, in the slots just after it.</param>
    /// <param name="deviations">One for each slot.</param>
    public Guide(RecordedDraw draw, Quadratic cost, Deviation[] deviations)
    {
        (int slot, double score) = (draw.Slot, draw.Score);
        (_mode, _deviations, _feedback) = (draw, deviations, cost.Row(slot)[..draw.Values.Length].ToArray());
        (_slope, _curvature, _feedback[slot]) = (cost.Gradient[slot], Math.Max(_feedback[slot], 0), 0);
        cost.Substitute(
            slot,
            draw.Sums.SelectMany(
                (sum, at) => sum.Length == 0 ? [] : SlotTerm.Scaled(sum, draw.From.SlopeBy(at, from => from.ValueAt(score)))
            ),
            draw.From.SlopeAt(score, draw.Values[slot])
        );
        double precision = cost.Row(slot)[slot] = Math.Max(cost.Row(slot)[slot], 0) + 1,
            slope = cost.Gradient[slot] += score;
        (LogPrecision, Gain, _step) = (
            precision < MostPrecision ? Math.Log(precision) : double.NaN,
            slope * slope / (2 * precision),
            -slope / precision
        );
        cost.Minimise(slot);
    }

    /// <summary>Its term in the logarithm of the determinant of the curvature in all scores.</summary>
    public double LogPrecision { get; }

    /// <summary>What its best score promises to take off the cost.</summary>
    public double Gain { get; }

    /// <summary>The score for the draw in another run.</summary>
    /// <param name="from">Its distribution there.</param>
    /// <param name="slots">What came before it there.</param>
    /// <param name="share">How much of the step toward its best score is taken.</param>
    /// <param name="noise">A standard normal number gives a draw from the approximate posterior.</param>
    public double Score(Scored from, double[] slots, double share, double noise) =>
        Posterior(from, Feedback(slots)) is var (centre, width, _) ? centre - ((1 - share) * _step) + (width * noise) : 0;

    /// <summary>
    /// For a draw that was made with some noise, adds the cost of its score to the slopes, and passes the slope by its value on to the
    /// slots before it. Returns that cost, in which the width is the Jacobian from noise to score, and the whole slope by the noise.
    /// </summary>
    public static (double Cost, double ByNoise) Pull(Guide? guide, RecordedDraw draw, double noise, double[] bySlot)
    {
        (double byValue, double feedback) = (bySlot[draw.Slot], guide?.Feedback(draw.Values) ?? 0);
        (double Centre, double Width, double ByFeedback) PosteriorOf(Scored from) => guide?.Posterior(from, feedback) ?? (0, 1, 0);
        double Carried(Scored from) =>
            PosteriorOf(from) is var (centre, width, _) && centre + (width * noise) is var score
                ? (byValue * (from.ValueAt(score) - draw.Values[draw.Slot])) + (score * score / 2) - Math.Log(width)
                : 0;

        bySlot[draw.Slot] = 0;
        foreach ((int number, SlotTerm[] sum) in draw.Sums.Index().Where(each => each.Item.Length > 0))
        {
            double byNumber = draw.From.SlopeBy(number, Carried);
            Array.ForEach(sum, term => bySlot[term.Slot] += term.Factor * byNumber);
        }

        (_, double own, double byFeedback) = PosteriorOf(draw.From);
        double byScore = (byValue * draw.From.SlopeAt(draw.Score, draw.Values[draw.Slot])) + draw.Score;
        for (int slot = 0; slot < guide?._feedback.Length; slot++)
        {
            bySlot[slot] +=
                guide._feedback[slot] == 0 ? 0 : byScore * byFeedback * guide._feedback[slot] * guide.Away(draw.Values, slot).Slope;
        }

        return ((draw.Score * draw.Score / 2) - Math.Log(own), byScore * own);
    }

    private (double Distance, double Slope) Away(double[] slots, int slot) => _deviations[slot].Of(slots[slot], _mode.Values[slot]);

    // How far the slope by the value has moved, now that what came before it has.
    private double Feedback(double[] slots)
    {
        double sum = 0;
        for (int slot = 0; slot < _feedback.Length; slot++)
        {
            sum += _feedback[slot] == 0 ? 0 : _feedback[slot] * Away(slots, slot).Distance;
        }

        return sum;
    }

    // One Newton step from the recorded score, with the distribution as it is now, so that a new spread is met exactly.
    private (double Centre, double Width, double ByFeedback) Posterior(Scored from, double feedback)
    {
        double value = from.ValueAt(_mode.Score);
        (double distance, double stretch) = (from.IsMultiplicative ? Deviation.Logarithmic : Deviation.Linear).Of(
            value,
            _mode.Values[_mode.Slot]
        );
        double slope = from.SlopeAt(_mode.Score, value) * stretch,
            precision = 1 + (_curvature * slope * slope);
        return (
            _mode.Score - ((_mode.Score + (slope * (_slope + feedback + (_curvature * distance)))) / precision),
            1 / Math.Sqrt(precision),
            -slope / precision
        );
    }
}
