using System.Text;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Language.Lexing;
using Kermack.Language.Reading;
using Kermack.Modeling;

namespace Kermack.Analysis.Suggestion;

/// <summary>What can be done for a text whose only fault is that it lacks values.</summary>
/// <param name="Declaration">What to append so that the text can be read and analysed; empty where it already can.</param>
/// <param name="Values">Each missing name as the text would write it, with a value for it. Empty where none were found.</param>
/// <param name="Found">What those values give.</param>
internal sealed record ValueOffer(string Declaration, IReadOnlyList<(string Name, string Value)> Values, SuggestedValues? Found)
{
    // The search looks at every flow for every parameter, and the page waits for it.
    private const int MostFlows = 400;

    /// <summary>Null where the text lacks nothing, or has other faults.</summary>
    public static ValueOffer? For(string text, IFileResolver? files, CancellationToken cancellation)
    {
        if (
            Encoding.UTF8.GetByteCount(text) > Limits.ModelBytes
            || ModelReader.ReadOpen(new SourceText("model", text), files) is not var (model, declaration)
            || !StartValues.Missing(model.Parts).Any()
        )
        {
            return null;
        }

        SuggestedValues? found = model.Flows.Count <= MostFlows ? OutbreakSearch.For(model, cancellation) : null;
        return new ValueOffer(
            declaration,
            [.. (found?.Values ?? []).GroupBy(each => Family.StemOf(each.Target)).SelectMany(family => Written(model, [.. family]))],
            found
        );
    }

    // A family whose members mostly agree gets one general line, which the particular ones override.
    private static IEnumerable<(string, string)> Written(Model model, Assignment[] members)
    {
        (string, string) Line(string name, Assignment each) =>
            (each.IsInitial ? model.InitialName(name) : name, model.Printer.Print(each.Value));
        Assignment[] usual = [.. members.GroupBy(each => each.Value).MaxBy(same => same.Count())!];
        Family? family = model.Parts.Families.GetValueOrDefault(Family.StemOf(members[0].Target));
        List<string> indices = [];
        foreach (GroupSet set in family?.Sets ?? [])
        {
            indices.AddRange(
                model.Parts.Indices.Where(index => index.Value == set).Select(index => index.Key).Except(indices).Take(1).ToArray()
            );
        }

        return usual.Length > 1 && family?.Members.Count == members.Length && indices.Count == family.Sets.Length
            ? members
                .Except(usual)
                .Select(each => Line(each.Target, each))
                .Prepend(Line($"{family.Name}[{string.Join(", ", indices)}]", usual[0]))
            : members.Select(each => Line(each.Target, each));
    }
}
