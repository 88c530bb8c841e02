using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions.Json;

namespace Kermack.Questions;

/// <summary>A model fitted to the rows of each label in a column.</summary>
public sealed record FitEachAnswer : Answer
{
    // Of more warnings of one kind than this, the first stands for the rest.
    private const int MostAlike = 3;

    internal FitEachAnswer(string column, List<LabelledFit> all) => (Column, All) = (column, all);

    /// <summary>The fits that were made, by label, in the order of the file.</summary>
    public IReadOnlyDictionary<string, FitAnswer> Fits =>
        All.Where(each => each.Answer is not null).ToDictionary(each => each.Label, each => each.Answer!);

    /// <summary>The errors of those that failed, by label.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<Diagnostic>> Failures =>
        All.Where(each => each.Failure is not null).ToDictionary(each => each.Label, each => each.Failure!.Diagnostics);

    /// <summary>Each failure, and the fits' warnings with their labels. Many of one kind are told once; each fit has its own in full.</summary>
    public override IReadOnlyList<Diagnostic> Warnings =>
        [
            .. Failures.Select(each => Failed(each.Key, "has no fit", each.Value)),
            .. Fits.SelectMany(each => each.Value.Warnings, (each, found) => (Label: each.Key, Found: found))
                .GroupBy(each => each.Found.Code)
                .SelectMany(kind => Told([.. kind.GroupBy(each => each.Found, each => each.Label)])),
        ];

    internal string Column { get; }

    internal List<LabelledFit> All { get; }

    /// <summary>The warning that something could not be done for one label.</summary>
    internal Diagnostic Failed(string label, string what, IReadOnlyList<Diagnostic> causes)
    {
        Diagnostic cause = causes.FirstOrDefault(each => !each.IsWarning) ?? causes[0];
        return cause with
        {
            Code = Code.OneFitFailed,
            IsWarning = true,
            Message = $"{Column} {label} {what} ({cause.Code}): {cause.MarkedMessage}",
        };
    }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        json.WriteString("each_column", Column);
        json.WriteObject("each", () => All.ForEach(each => json.WriteObject(each.Label, () =>
                {
                    each.Answer?.WriteKeys(json, word);
                    json.WriteFindings(each.Answer?.Warnings ?? each.Failure!.Diagnostics, word);
                })));
        json.WriteStrings("failed", Failures.Keys);
    }

    private IEnumerable<Diagnostic> Told(IGrouping<Diagnostic, string>[] alike)
    {
        Diagnostic Labelled(IGrouping<Diagnostic, string> same) =>
            same.Distinct().Count() == All.Count(each => each.Answer is not null) && same.Count() > 1
                ? same.Key
                : same.Key with
                {
                    Message = $"For {Column} {Printable.List(same.Distinct())}: {same.Key.MarkedMessage}",
                };
        if (alike.Length <= MostAlike)
        {
            return alike.Select(Labelled);
        }

        Diagnostic first = Labelled(alike[0]);
        string others = Printable.List(alike.Skip(1).SelectMany(labels => labels).Distinct(), most: 60);
        return
        [
            first with
            {
                Message = $"{first.MarkedMessage} There are {alike.Length - 1} more such warnings, for {others}. The JSON has each.",
            },
        ];
    }
}

/// <summary>The fit of one label, or else why there is none.</summary>
internal sealed record LabelledFit(string Label, FitAnswer? Answer, KermackException? Failure);
