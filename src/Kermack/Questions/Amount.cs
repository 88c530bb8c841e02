using System.Diagnostics.CodeAnalysis;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Measures;
using Kermack.Questions.Wording;
using Kermack.Tables;

namespace Kermack.Questions;

/// <summary>A number, or arithmetic on the model's parameters such as <c>1/24</c>. A time may also be a date, with or without a time of day.</summary>
/// <param name="Text">As the model language writes it.</param>
[SuppressMessage("Usage", "CA2225", Justification = "The constructor is the named form of the conversions.")]
public sealed record Amount(string Text)
{
    /// <summary>A number.</summary>
    /// <param name="value">The number.</param>
    public static implicit operator Amount(double value) => new(NumberText.Exact(value));

    /// <summary>An expression.</summary>
    /// <param name="text">The expression.</param>
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Amount?(string? text) => text is null ? null : new(text);

    /// <summary>The two ends of a range, in either order. They may also come as the one text <c>0.5..10</c>.</summary>
    internal static (double Low, double High)? Range(IReadOnlyList<Amount> ends, Mention option, Model model)
    {
        if (ends.Count == 0)
        {
            return null;
        }

        string text = string.Join("..", ends.Select(end => end.Text));
        if (
            text.Split("..", StringSplitOptions.TrimEntries) is not [{ Length: > 0 } first, { Length: > 0 } second]
            || text.Contains("...", StringComparison.Ordinal)
        )
        {
            throw new InputException(
                Code.BadOption,
                $"{option} needs a range, but is given '{text}'.",
                "Write its ends with two dots between, as in 0.5..10."
            );
        }

        (double one, double other) = (new Amount(first).In(model, option), new Amount(second).In(model, option));
        return one != other && double.IsFinite(other - one)
            ? (Math.Min(one, other), Math.Max(one, other))
            : throw new InputException(
                Code.BadOption,
                $"The range {text} of {option} is {(one == other ? "empty" : "too wide")}.",
                "Write it as in 0.5..10."
            );
    }

    internal double In(Model model, Mention option)
    {
        // The model language has dates, but its colon means something else.
        if (Text.Contains(':') && DateText.Parse(Text) is { Form: DateForm.Day } moment)
        {
            string date = FormattableString.Invariant($"{moment.First:D4}-{moment.Second:D2}-{moment.Third:D2}");
            return moment.Zone.Length == 0
                ? new Amount(date).In(model, option) + (moment.Clock / Calendar.Days(model, 1))
                : throw new InputException(
                    Code.BadOption,
                    $"{option} is given '{Text}' with a time zone, but a model's start has none.",
                    "Leave the zone out."
                );
        }

        InputException NotANumber() =>
            new(Code.BadOption, $"{option} needs a number, but is given '{Text}'.", "Write it without a unit, as in 365, 0.5 or 1/24.");
        try
        {
            double value = new MeasureEvaluator(model, () => throw NotANumber()).Evaluate(Fragments.Measure(model, Text, option));
            return double.IsFinite(value) ? value : throw NotANumber();
        }
        catch (InputException error) when (error.Diagnostics[0].Code is Code.UnknownName or Code.BadMeasure)
        {
            throw NotANumber();
        }
    }
}
