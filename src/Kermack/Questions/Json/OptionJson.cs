using System.Globalization;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;

namespace Kermack.Questions.Json;

/// <summary>Reads the value of one option as Python and R send it: one item may stand for a list, and an object for NAME=VALUE pairs.</summary>
internal static class OptionJson
{
    /// <summary>Null and false leave an option out.</summary>
    public static bool IsGiven(JsonElement value) => value.ValueKind is not (JsonValueKind.Null or JsonValueKind.False);

    /// <exception cref="InputException">The value is not of the option's kind.</exception>
    public static object Read(JsonElement value, Type type, Mention option)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        InputException Wrong(string wanted) =>
            new(Code.BadOption, $"{option} needs {wanted}, but is given {Printable.Shortened(value.GetRawText())}.", $"Give {wanted}.");
        string Text(string wanted) => Scalar(value) ?? throw Wrong(wanted);
        T[] Each<T>(IEnumerable<JsonElement> items) => [.. items.Select(item => (T)Read(item, typeof(T), option))];

        // A true stands for a flag without its value.
        bool isBare = value.ValueKind == JsonValueKind.True;
        JsonElement[] items = value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
        if (type == typeof(IReadOnlyList<string>))
        {
            return value.ValueKind == JsonValueKind.Object ? Pairs(value) ?? throw Wrong("numbers or texts by name") : Each<string>(items);
        }

        if (type.IsEnum)
        {
            Enum[] members = [.. Enum.GetValues(type).Cast<Enum>()];
            string choice = Printable.List(members.Select(member => KindWords.Of(member)!), "or");
            return isBare && type == typeof(Stochastic.ChanceMethod)
                ? members[0]
                : Array.Find(members, member => Text(choice).Equals(KindWords.Of(member), StringComparison.OrdinalIgnoreCase))
                    ?? throw Wrong(choice);
        }

        return type == typeof(IReadOnlyList<Amount>) ? Each<Amount>(items)
            : type == typeof(IReadOnlyList<IReadOnlyList<Amount>>)
                ? Each<IReadOnlyList<Amount>>(Array.Exists(items, item => item.ValueKind == JsonValueKind.Number) ? [value] : items)
            : type == typeof(bool) ? (isBare ? true : throw Wrong("true or false"))
            : type == typeof(string)
                ? (
                    isBare && option.Option == Mention.By.Option ? ""
                    : option.Option == Mention.Vary.Option && value.ValueKind == JsonValueKind.Object && Pairs(value) is [var pair] ? pair
                    : Text("a text")
                )
            : type == typeof(Amount) ? new Amount(Text("a number"))
            : Whole(Text("a whole number"), type) ?? throw Wrong("a whole number from 0");
    }

    private static string? Scalar(JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Number ? value.ToString() : null;

    // A list of values is written with commas, and a distribution needs no equals sign.
    private static string[]? Pairs(JsonElement value)
    {
        static string? Pair(JsonProperty each) =>
            (each.Value.ValueKind == JsonValueKind.Array ? each.Value.EnumerateArray().Select(Scalar).ToArray() : [Scalar(each.Value)])
                is var parts
            && !parts.Contains(null)
            && string.Join(',', parts) is var text
                ? each.Name + (text.StartsWith('~') ? "" : "=") + text
                : null;
        string?[] pairs = [.. value.EnumerateObject().Select(Pair)];
        return pairs.Contains(null) ? null : [.. pairs.OfType<string>()];
    }

    // A million may come as 1e6 or as 1000000.0.
    private static object? Whole(string text, Type type) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && decimal.IsInteger(number)
        && number >= 0
        && number
            <= (
                type == typeof(int) ? int.MaxValue
                : type == typeof(long) ? long.MaxValue
                : (decimal)ulong.MaxValue
            )
            ? Convert.ChangeType(number, type, CultureInfo.InvariantCulture)
            : null;
}
