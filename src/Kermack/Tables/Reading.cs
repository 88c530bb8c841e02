using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>One reading of a file: what was asked for, and the record of what was understood.</summary>
internal sealed class Reading(string name, TableOptions options)
{
    public string Name => name;

    public TableOptions Options => options;

    public List<string> Understood { get; private init; } = [];

    /// <summary>Those of the sentences that change what the numbers mean, which a fit repeats.</summary>
    public List<string> Remarks { get; private init; } = [];

    public List<Diagnostic> Warnings { get; private init; } = [];

    /// <summary>A warning that the hour which all rows share was dropped. It is for a fit of a number present, which changes by the hour.</summary>
    public Diagnostic? DroppedHour { get; set; }

    /// <summary>The period that each time names, such as a week, where the table tells it apart from the spacing of its rows.</summary>
    public Rhythm? Unit { get; set; }

    /// <summary>The columns that were left out because they hold no numbers.</summary>
    public List<string> TextColumns { get; set; } = [];

    /// <summary>A record that goes on from here by itself.</summary>
    public Reading Branch() =>
        new(name, options)
        {
            Understood = [.. Understood],
            Remarks = [.. Remarks],
            Warnings = [.. Warnings],
            DroppedHour = DroppedHour,
            Unit = Unit,
            TextColumns = TextColumns,
        };

    public void Note(string sentence) => Understood.Add(Printable.Text(sentence));

    public void Remark(string sentence)
    {
        if (!Remarks.Contains(Printable.Text(sentence)))
        {
            Note(sentence);
            Remarks.Add(Understood[^1]);
        }
    }

    /// <summary>Warns once where two spellings of one label may well mean different things: 01 and 1, a and A, or any in a data frame.</summary>
    public void WarnIfDistinct(string column, string one, string other)
    {
        static int Zeros(string code) => code.Length - code.TrimStart('0').Length;

        bool mayDiffer = options.Types is not null || Zeros(one) != Zeros(other) || one.Equals(other, StringComparison.OrdinalIgnoreCase);
        if (one != other && mayDiffer && !Warnings.Exists(warning => warning.Code == Code.LabelsJoined))
        {
            Warn(
                Code.LabelsJoined,
                $"Column {Words.Quoted(column)} has both {Words.Quoted(one)} and {Words.Quoted(other)}, which are taken for one label.",
                "If they mean different things, give one of them another name.",
                null
            );
        }
    }

    public void Warn(string code, string message, string mend, Place? place) =>
        Warnings.Add(Diagnostic.Warning(code, message, mend, place));
}
