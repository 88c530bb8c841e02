using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>
/// Numbers the draws of a model's events: first those of each event's first occurrence, then those of the second, and so on. In a vector
/// of values their scores follow the unknowns in that order, with NaN for a draw that was not made.
/// </summary>
internal sealed class ScoreLayout
{
    private readonly int _unknowns;
    private readonly int[] _offsets;

    public ScoreLayout(Model model, int unknowns)
    {
        (_unknowns, _offsets) = (unknowns, new int[model.Parts.Events.Count + 1]);
        foreach ((int at, ModelEvent change) in model.Parts.Events.Index())
        {
            _offsets[at + 1] = _offsets[at] + change.DrawCount;
        }
    }

    /// <summary>The draws of all events together, in one occurrence of each.</summary>
    public int Width => _offsets[^1];

    public int NumberOf(int change, int occurrence, int position) => (occurrence * Width) + _offsets[change] + position;

    /// <summary>The scores that a vector holds. Other draws, such as those past the data, come from a second path, or take their medians.</summary>
    public DrawPath Path(double[] values, DrawPath? beyond) =>
        (change, occurrence, position) =>
            change + 1 < _offsets.Length
            && _unknowns + NumberOf(change, occurrence, position) is var at
            && at < values.Length
            && !double.IsNaN(values[at])
                ? values[at]
                : beyond?.Invoke(change, occurrence, position) ?? 0;
}
