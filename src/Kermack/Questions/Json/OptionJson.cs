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
    public static object Read(JsonElement value, Type type, Mention option, NamedList? lists = null)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        InputException Wrong(string wanted) =>
            new(Code.BadOption, $"{option} needs {wanted}, but is given {Printable.Shortened(value.GetRawText())}.", $"Give {wanted}.");
        string Text(string wanted) => Scalar(value) ?? throw Wrong(wanted);
        T[] Each<T>(IEnumerable<JsonElement> items) => [.. items.Select(item => (T)Read(item, typeof(T), option))];

        // A true stands for a flag without its value.
        bool isBare = value.ValueKind == JsonValueKind.True;
        JsonElement[] items = value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
        if (value.ValueKind == JsonValueKind.Object && lists is { } meaning)
        {
            string[] pairs = Pairs(value, meaning) ?? throw Wrong("a number, a text or a plain list of them under each name");
            return type != typeof(string) ? pairs
                : pairs is [var only] ? only
                : throw Wrong("one name");
        }

        if (type == typeof(IReadOnlyList<string>))
        {
            // NAME=VALUE would be read as a test of equality here.
            return value.ValueKind == JsonValueKind.Object ? throw Wrong("texts without names") : Each<string>(items);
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

        // R names the ends of a range, as in c(lower = 0, upper = 1).
        return type == typeof(IReadOnlyList<Amount>)
                ? Each<Amount>(value.ValueKind == JsonValueKind.Object ? value.EnumerateObject().Select(end => end.Value) : items)
            : type == typeof(IReadOnlyList<IReadOnlyList<Amount>>)
                ? Each<IReadOnlyList<Amount>>(Array.Exists(items, item => item.ValueKind == JsonValueKind.Number) ? [value] : items)
            : type == typeof(bool) ? (isBare ? true : throw Wrong("true or false"))
            : type == typeof(string) ? (isBare && option.Option == Mention.By.Option ? "" : Text("a text"))
            : type == typeof(Amount) ? new Amount(Text("a number"))
            : Whole(Text("a whole number"), type) ?? throw Wrong("a whole number from 0");
    }

    private static string? Scalar(JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Number ? value.ToString() : null;

    // A list means what its option makes of one. Commas alone would let 10,200,300 pass for one number.
    private static string[]? Pairs(JsonElement value, NamedList lists)
    {
        static string? Word(JsonElement item) =>
            item.ValueKind is JsonValueKind.True or JsonValueKind.False ? item.GetRawText() : Scalar(item);
        List<string> pairs = [];
        foreach (JsonProperty each in value.EnumerateObject())
        {
            bool isList = each.Value.ValueKind == JsonValueKind.Array;
            string?[] items = isList ? [.. each.Value.EnumerateArray().Select(Word)] : [Word(each.Value)];
            if (items.Length == 0 || items.Contains(null))
            {
                return null;
            }

            string?[] texts =
                !isList || lists == NamedList.Pairs ? items
                : lists == NamedList.Groups ? [$"[{string.Join(", ", items)}]"]
                : [string.Join(lists == NamedList.Range && items.Length == 2 ? ".." : ", ", items)];

            // A distribution needs no equals sign.
            bool varies = lists is NamedList.Range or NamedList.Choices;
            pairs.AddRange(texts.Select(text => each.Name + (varies && text!.StartsWith('~') ? "" : "=") + text));
        }

        return [.. pairs];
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
