using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>The labels of a model's index, and how a table's labels match them.</summary>
internal sealed class LabelSet
{
    private readonly Dictionary<string, int> _exact = [];
    private Dictionary<string, int>? _loose;

    public LabelSet(IReadOnlyList<string> labels)
    {
        Labels = labels;
        for (int i = 0; i < labels.Count; i++)
        {
            _exact.TryAdd(labels[i].Trim(), i);
        }
    }

    public IReadOnlyList<string> Labels { get; }

    public int Count => Labels.Count;

    /// <summary>The position of a label, or -1.</summary>
    public int Find(string text)
    {
        if (_exact.TryGetValue(text, out int at))
        {
            return at;
        }

        if (_loose is null)
        {
            _loose = [];
            for (int i = 0; i < Count; i++)
            {
                foreach (string form in (string[])[Words.Plain(Labels[i]), Words.Plain(AsNameInR(Labels[i]))])
                {
                    _loose[form] = _loose.GetValueOrDefault(form, i) == i ? i : -1;
                }
            }
        }

        return _loose.GetValueOrDefault(Words.Plain(text), -1);
    }

    /// <summary>Whether these are all the labels and no others.</summary>
    public bool IsMatchedBy(List<TextCell> cells)
    {
        HashSet<int> found = [];
        return cells.Count == Count && cells.TrueForAll(cell => Find(cell.Text) is >= 0 and var at && found.Add(at));
    }

    /// <summary>The position of each cell's label. Every label must be there once, and no other.</summary>
    /// <param name="cells">The table's labels.</param>
    /// <param name="what">Where they stand, such as "rows of contacts.csv".</param>
    public int[] Match(List<TextCell> cells, string what)
    {
        int[] positions = new int[cells.Count];
        var seen = new TextCell?[Count];
        for (int i = 0; i < cells.Count; i++)
        {
            int at = positions[i] = Find(cells[i].Text);
            if (at < 0)
            {
                throw Mismatch(cells, what);
            }

            if (seen[at] is { } earlier)
            {
                throw new InputException(
                    Code.RepeatedLabel,
                    $"The label {Words.Quoted(cells[i].Text)} comes twice in the {what}, first in row {earlier.Row.Line}.",
                    "Keep one of the two, or add them up.",
                    cells[i].Place
                );
            }

            seen[at] = cells[i];
        }

        return cells.Count == Count ? positions : throw Mismatch(cells, what);
    }

    public InputException Mismatch(List<TextCell> cells, string what)
    {
        List<TextCell> strange = cells.FindAll(cell => Find(cell.Text) < 0);
        if (strange.Find(cell => AsRange(cell.Text) is { } range && Find(range) >= 0) is { } dated)
        {
            return BecameDate(dated);
        }

        string[] theirs = [.. cells.Select(cell => cell.Text).Distinct()];
        HashSet<int> found = [.. theirs.Select(Find)];
        string[] lacking = [.. Labels.Where((_, i) => !found.Contains(i))];
        return new InputException(
            Code.OtherLabels,
            $"The {what} have {Words.Count(theirs.Length, "label")}: {Words.List(theirs)}.\n"
                + $"  The model's index has {Words.Count(Count, "label")}: {Words.List(Labels)}.",
            (strange.Count > 0 ? $"The index lacks {Words.List(strange.Select(cell => cell.Text).Distinct())}. " : "")
                + (lacking.Length > 0 ? $"The table lacks {Words.List(lacking)}. " : "")
                + "Give both the same labels.",
            (strange.FirstOrDefault() ?? cells.FirstOrDefault())?.Place
        );
    }

    public static InputException BecameDate(TextCell cell) =>
        new(
            Code.LabelBecameDate,
            $"The label {Words.Quoted(cell.Text)} looks like {Words.Quoted(AsRange(cell.Text)!)} after a spreadsheet turned it into a date.",
            "Format the labels' cells as text, type them again and save the file.",
            cell.Place
        );

    /// <summary>The range that a spreadsheet would have turned into this date: 5-9 into 09-May or 05-Sep, 10-14 into Oct-14.</summary>
    public static string? AsRange(string label)
    {
        string digits = string.Concat(label.Where(char.IsAsciiDigit));
        if (digits.Length is 1 or 2 && Words.Split(label) is [var word] && DateText.Month(word) is > 0 and var month)
        {
            return Range(month, int.Parse(digits, System.Globalization.CultureInfo.InvariantCulture));
        }

        // With a year: a day and a month in the year of typing, or the first of a month in the year that the second number names.
        return DateText.Parse(label) switch
        {
            { Form: DateForm.Day, Third: 1, First: < 2020 } date => Range(date.Second, date.First % 100),
            { Form: DateForm.Day } date => Range(date.Second, date.Third),
            { Form: DateForm.Unordered } date when DateText.FullYear(date.Third) < 2020 => Range(
                Math.Max(date.First, date.Second),
                date.Third % 100
            ),
            { Form: DateForm.Unordered } date => Range(date.First, date.Second),
            _ => null,
        };
    }

    private static string Range(int one, int other) => $"{Math.Min(one, other)}-{Math.Max(one, other)}";

    // R's read.csv and data.frame turn the heading 0-4 into X0.4.
    private static string AsNameInR(string label) =>
        (label is [var first, ..] && char.IsLetter(first) ? "" : "X")
        + string.Concat(label.Select(letter => char.IsLetterOrDigit(letter) ? letter : '.'));
}
