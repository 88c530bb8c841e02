using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Stochastic;

/// <summary>Keeps whole the compartments that reactions change. The others, such as a switch that only events set, may hold any number.</summary>
internal sealed class Counts
{
    /// <summary>Past 2^53 a double no longer holds every whole number.</summary>
    public const double Largest = 1L << 53;

    private readonly bool[] _isCount;

    // By group, so that the rounding of an event keeps each group's total.
    private readonly int[] _slots;

    public Counts(Model model, Reaction[] reactions)
    {
        _isCount = new bool[model.Layout.Compartments.Length];
        foreach (Reaction reaction in reactions)
        {
            Array.ForEach(reaction.Changes, change => _isCount[change.Slot] = true);
        }

        _slots =
        [
            .. Enumerable
                .Range(0, _isCount.Length)
                .Where(Holds)
                .OrderBy(slot => GroupOf(model.Parts.Compartments[slot]), StringComparer.Ordinal),
        ];
    }

    public ReadOnlySpan<int> Slots => _slots;

    /// <summary>The whole number that a value is, apart from rounding, as 0.07*100 is; else null.</summary>
    public static double? Whole(double value) =>
        Math.Abs(value - Math.Round(value)) <= Math.Min(1e-3, 1e-12 + (1e-9 * Math.Abs(value))) ? Math.Round(value) + 0.0 : null;

    public bool Holds(int slot) => slot >= 0 && _isCount[slot];

    /// <summary>
    /// The state at the start. In a model that is fitted, counts may be fractions, since an estimate is a mean and no count of heads.
    /// Each run must then <see cref="Round"/> them.
    /// </summary>
    /// <exception cref="InputException">A count does not start as a whole number from zero.</exception>
    public double[] StartOf(Model model)
    {
        double[] state = [.. model.Values.State];
        for (int slot = 0; slot < state.Length; slot++)
        {
            state[slot] =
                !_isCount[slot] ? state[slot]
                : Whole(state[slot]) is >= 0 and <= Largest and double whole ? whole
                : model.Parts.Fitted.Count > 0 && state[slot] is > 0 and < Largest && !IsInFractions(model) ? state[slot]
                : throw NotWhole(model, slot);
        }

        return state;
    }

    /// <summary>The counts that are fractions in a state.</summary>
    public int[] Fractions(double[] state) => Array.FindAll(_slots, slot => Whole(state[slot]) is null);

    /// <summary>A warning if runs will round their start.</summary>
    public Diagnostic? Rounding(Model model) =>
        model.Parts.Fitted.Count > 0 && Fractions(model.Values.State) is [_, ..] slots
            ? Diagnostic.Warning(
                Code.StartRounded,
                "Each run rounds the start up or down by chance, so that the mean stays: "
                    + $"{Printable.List(slots.Select(slot => $"{model.InitialName(model.Layout.Compartments[slot])} = {NumberText.Rounded(model.Values.State[slot], 10)}"))}.",
                $"To start every run alike, give whole numbers with {Mention.Set}."
            )
            : null;

    /// <summary>
    /// Makes counts whole at the start or after an event, by systematic sampling (Madow 1949). The fractions are laid end to end, with a mark at
    /// every whole step from one random point, and a count goes up if a mark falls on its fraction. So each keeps its mean, and
    /// a total that was whole stays as it is.
    /// </summary>
    /// <exception cref="ComputationException">The event has made a count negative.</exception>
    public void Round(Realisation run, string label)
    {
        double toMark = double.NaN;
        foreach (int slot in _slots)
        {
            ref double count = ref run.State[slot];
            count = Whole(count) ?? count;
            if (count is < 0 or > Largest)
            {
                throw ChanceFailures.AfterEvent(run, label, slot);
            }

            if (count - Math.Floor(count) is > 0 and double fraction)
            {
                toMark = (double.IsNaN(toMark) ? run.Random.NextUniform() : toMark) - fraction;
                (count, toMark) = toMark < 0 ? (Math.Ceiling(count), toMark + 1) : (Math.Floor(count), toMark);
            }
        }
    }

    private static bool IsInFractions(Model model) => model.Values.State.Max() <= 1;

    private static string GroupOf(Compartment compartment) => compartment.Name[compartment.Stem.Length..];

    private static InputException NotWhole(Model model, int slot)
    {
        (string name, double value) = (model.InitialName(model.Layout.Compartments[slot]), model.Values.State[slot]);
        return new InputException(
            Code.NotWhole,
            $"{name} is {NumberText.Rounded(value, 12)}, but a stochastic run counts individuals, so it must be a whole number from 0"
                + (value > Largest ? " to 9e15." : "."),
            IsInFractions(model)
                ? "The model seems to be in fractions of the population. Write it in numbers of individuals."
                : $"Round it, as in {Mention.Set.With($"\"{name}={NumberText.Exact(Math.Clamp(Math.Round(value), 0, 1e15))}\"")}, or with round(...) in the model.",
            model.Parts.Compartments[slot].Place
        );
    }
}
