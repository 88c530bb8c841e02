using System.Text;
using Kermack.Algebra;
using Kermack.Language.Lexing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Writes new values into a model's own text, leaving its comments and its layout as they are.</summary>
internal static class ValueRewriter
{
    /// <param name="original">A model that was read from <c>.epi</c> text, and perhaps changed since.</param>
    /// <param name="changed">The same with other parameters and initial values, and perhaps a start date and an end.</param>
    public static string Rewrite(Model original, Model changed)
    {
        original = original.Parts.AsWritten is { } written ? Model.From(written) : original;
        var places = new ValuePlaces(original);
        List<(Span Span, string Text)> edits = [];
        List<string> added = original.Parts.StartDate is null && changed.Parts.StartDate is { } date ? [$"start {date:yyyy-MM-dd}"] : [];
        if (original.Parts.End is null && changed.Parts.End is { } end)
        {
            added.Add($"until {changed.Printer.Print(end)}");
        }

        foreach ((string name, bool isInitial, Expr value) in Differences(original, changed))
        {
            (ValuePlace? place, string text) = (places.Find(name, isInitial), changed.Printer.Print(value));
            if (place is not null)
            {
                edits.Add((place.Span, place.IsShared ? "" : text));
            }

            if (place is not { IsShared: false })
            {
                added.Add($"{(isInitial ? original.InitialName(name) : name)} = {text}");
            }
        }

        var result = new StringBuilder(original.Parts.Text);
        foreach ((Span span, string text) in edits.OrderByDescending(edit => edit.Span.Start))
        {
            result.Remove(span.Start, span.End - span.Start).Insert(span.Start, text);
        }

        return added.Count == 0 ? result.ToString() : $"{result.ToString().TrimEnd('\n')}\n\n# From the fit\n{string.Join("\n", added)}\n";
    }

    private static IEnumerable<(string Name, bool IsInitial, Expr Value)> Differences(Model original, Model changed)
    {
        (Definition[] before, Definition[] after) = (SplineKnots.Folded(original), SplineKnots.Folded(changed));
        return after
            .Where((each, at) => each.Value != before[at].Value)
            .Select(each => (each.Name, false, each.Value!))
            .Concat(
                after
                    .Where((each, at) => each.Initial is not null && each.Initial != before[at].Initial)
                    .Select(each => (each.Name, true, each.Initial!))
            )
            .Concat(
                changed
                    .Parts.Compartments.Where((each, at) => each.Initial != original.Parts.Compartments[at].Initial)
                    .Select(each => (each.Name, true, each.Initial!))
            );
    }
}
