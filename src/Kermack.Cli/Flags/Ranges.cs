using Kermack.Diagnostics;

namespace Kermack.Cli.Flags;

/// <summary>Flags that give the two ends of a range.</summary>
internal static class Ranges
{
    /// <summary><c>0.5..10</c>, in either order. Each end may be arithmetic on the model's parameters.</summary>
    public static (double Low, double High) Read(string text, string flag, Model model)
    {
        if (
            text.Split("..", StringSplitOptions.TrimEntries) is not [{ Length: > 0 } first, { Length: > 0 } second]
            || text.Contains("...", StringComparison.Ordinal)
        )
        {
            throw new InputException(
                Code.BadOption,
                $"{flag} needs a range, but is given '{text}'.",
                "Write its ends with two dots between, as in 0.5..10."
            );
        }

        (double one, double other) = (ModelFlags.Number(first, flag, model), ModelFlags.Number(second, flag, model));
        return one != other && double.IsFinite(other - one)
            ? (Math.Min(one, other), Math.Max(one, other))
            : throw new InputException(
                Code.BadOption,
                $"The range {text} of {flag} is {(one == other ? "empty" : "too wide")}.",
                "Write it as in 0.5..10."
            );
    }
}
