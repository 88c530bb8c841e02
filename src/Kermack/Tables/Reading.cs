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

    /// <summary>A record that goes on from here by itself.</summary>
    public Reading Branch() =>
        new(name, options)
        {
            Understood = [.. Understood],
            Remarks = [.. Remarks],
            Warnings = [.. Warnings],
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

    public void Warn(string code, string message, string mend, Place? place) =>
        Warnings.Add(Diagnostic.Warning(code, message, mend, place));
}
