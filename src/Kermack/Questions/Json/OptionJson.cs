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

        if (HoldsTable(value))
        {
            throw new InputException(
                Code.BadOption,
                $"{option} takes no table or data frame.",
                lists switch
                {
                    null => "Give its values alone.",
                    NamedList.Choices => "Give a list of values under each name. Every combination of them is run.",
                    NamedList.Groups => "Give a number under each name, or a list or a matrix without labels, in the order of the groups.",
                    _ => "Give the values under their names, in a dict or a named list.",
                }
            );
        }

        // A true stands for a flag without its value.
        bool isBare = value.ValueKind == JsonValueKind.True;
        JsonElement[] items = value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
        if (value.ValueKind == JsonValueKind.Object && lists is { } meaning)
        {
            string[] pairs = Pairs(value, meaning, option) ?? throw Wrong("a number, a text or a plain list of them under each name");
            return type != typeof(string) ? pairs
                : pairs is [var only] ? only
                : throw Wrong("one name");
        }

        if (type == typeof(IReadOnlyList<string>))
        {
            // NAME=VALUE would be read as a test of equality here.
            return value.ValueKind == JsonValueKind.Object ? throw Wrong("texts without names") : Each<string>(items);
        }

        if (type == typeof(IReadOnlyList<Model>))
        {
            return Each<string>(items).Select((text, at) => Model.Parse(text, $"{option.Option.Name} {at + 1}")).ToArray();
        }

        if (type == typeof(IReadOnlyList<Tables.ColumnType>))
        {
            return Each<Tables.ColumnType>(items);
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

        // Unlike the ends of a range, the numbers of a point have an order, which their names might contradict.
        if (type == typeof(IReadOnlyList<IReadOnlyList<Amount>>) && Array.Exists(items, item => item.ValueKind == JsonValueKind.Object))
        {
            throw Wrong("numbers without names, first across and then up");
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

    // A table comes as {"text": "..."}. Its lines tell it from a value that is called text.
    private static bool HoldsTable(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
        && value
            .EnumerateObject()
            .Any(each => (each.NameEquals("text") && Scalar(each.Value)?.Contains('\n') == true) || HoldsTable(each.Value));

    private static string? Scalar(JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Number ? value.ToString() : null;

    // A list means what its option makes of one. Commas alone would let 10,200,300 pass for one number.
    private static string[]? Pairs(JsonElement value, NamedList lists, Mention option)
    {
        // The rows of a matrix are lists again, as in the model's own text.
        string? Word(JsonElement item) =>
            item.ValueKind switch
            {
                JsonValueKind.True or JsonValueKind.False => item.GetRawText(),
                JsonValueKind.Array when lists == NamedList.Groups => Words(item) is { } row ? $"[{string.Join(", ", row)}]" : null,
                _ => Scalar(item),
            };
        string?[]? Words(JsonElement list) =>
            list.EnumerateArray().Select(Word).ToArray() is [_, ..] words && !words.Contains(null) ? words : null;
        List<string> pairs = [];
        foreach (JsonProperty each in value.EnumerateObject())
        {
            bool isList = each.Value.ValueKind == JsonValueKind.Array && lists != NamedList.Groups;
            string?[]? items = isList ? Words(each.Value) : [Word(each.Value)];
            if (items is null or [null])
            {
                return null;
            }

            if (lists != NamedList.Pairs && items.Length > 1 && Array.Find(items, item => HasBareComma(item!)) is { } several)
            {
                throw new InputException(
                    Code.AmbiguousComma,
                    $"An item of the list for {Printable.Shortened(each.Name)} in {option} has a comma: '{Printable.Shortened(several)}'.",
                    "Give each value as an item of its own, with a decimal point and no mark for thousands."
                );
            }

            string?[] texts =
                lists == NamedList.Pairs ? items : [string.Join(lists == NamedList.Range && items.Length == 2 ? ".." : ", ", items)];

            // A distribution needs no equals sign.
            bool varies = lists is NamedList.Range or NamedList.Choices;
            pairs.AddRange(texts.Select(text => each.Name + (varies && text!.StartsWith('~') ? "" : "=") + text));
        }

        return [.. pairs];
    }

    // The comma of max(1, 2) parts no list.
    private static bool HasBareComma(string text)
    {
        int depth = 0;
        foreach (char letter in text)
        {
            depth += (letter is '(' or '[' or '{' ? 1 : 0) - (letter is ')' or ']' or '}' ? 1 : 0);
            if (letter == ',' && depth == 0)
            {
                return true;
            }
        }

        return false;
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
