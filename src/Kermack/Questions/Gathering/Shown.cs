using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Questions.Gathering;

/// <summary>Chooses what a plot or a summary of a run shows.</summary>
internal static class Shown
{
    private const int MostCurves = 100;
    private const int MostCurvesOfAllGroups = 8;

    /// <summary>The chosen columns or the totals; or their groups, by one index or by all where its name is empty.</summary>
    public static List<(string Name, Expr Value)> Of(Model model, List<(string Name, Expr Value)>? chosen, string? by) =>
        by is null ? chosen ?? Totals(model) : ByGroup(model, chosen, by.Length == 0 ? null : by);

    /// <summary>The compartments, a grouped one as its total.</summary>
    public static List<(string Name, Expr Value)> Totals(Model model)
    {
        bool IsState(string name) =>
            model.Layout.StateOf(model.Parts.Species.GetValueOrDefault(name)?.Amount ?? Expr.Zero) >= 0
            || model.Layout[name].Role == Role.Compartment;
        IReadOnlyList<string> names =
            model.Parts.Outputs is not { } outputs ? model.Stems
            : outputs.Any(IsState) ? [.. outputs.Where(IsState)]
            : outputs;
        return [.. names.Take(MostCurves).Select(name => (name, Expr.Symbol(name)))];
    }

    /// <summary>Grouped names split into their groups. Where all compartments would be too many, the infected are taken.</summary>
    /// <param name="model">The model.</param>
    /// <param name="chosen">The columns that were asked for, if any.</param>
    /// <param name="index">The index to split by, the others being added up; null for all of them.</param>
    private static List<(string Name, Expr Value)> ByGroup(Model model, List<(string Name, Expr Value)>? chosen, string? index)
    {
        IReadOnlyDictionary<string, GroupSet> indices = model.Parts.Indices;
        if (indices.Count == 0 || (index is not null && !indices.ContainsKey(index)))
        {
            throw new InputException(
                Code.BadIndex,
                indices.Count == 0 ? "The model has no groups to split by." : $"The model has no index {index}.",
                indices.Count == 0 ? $"Leave {Mention.By} out." : $"Its indices are {Printable.List(indices.Keys)}."
            );
        }

        List<(string Name, Expr Value)> Split(IEnumerable<(string Name, Expr Value)> columns) =>
            [
                .. columns.SelectMany(column =>
                    model.Parts.Families.TryGetValue(column.Name, out Family? family)
                        ? Members(family, index is null ? null : indices[index])
                        : [column]
                ),
            ];

        List<(string Name, Expr Value)> all = Split(chosen ?? Totals(model));
        if (
            chosen is null
            && all.Count > MostCurvesOfAllGroups
            && model.Infection.Infected.Select(Family.StemOf).LastOrDefault() is { } infected
        )
        {
            all = Split([(infected, Expr.Symbol(infected))]);
        }

        return all.Count <= MostCurves
            ? all
            : throw Limits.Exceeded(
                $"The plot would have {NumberText.Count(all.Count)} curves",
                $"{MostCurves} curves",
                $"Split by one index ({Mention.By.With("i")}), or name the groups with {Mention.Columns}."
            );
    }

    private static IEnumerable<(string Name, Expr Value)> Members(Family family, GroupSet? set)
    {
        int at = set is null ? -1 : Array.IndexOf(family.Sets, set);
        return set is not null && at < 0
            ? [(family.Name, Expr.Sum(family.Members.Values))]
            : family
                .Keys()
                .GroupBy(key => at < 0 ? family.Members[key].Name : $"{family.Name}[{set!.Spelt[family.Positions(key)[at]]}]")
                .Select(group => (group.Key, Expr.Sum(group.Select(key => family.Members[key]))));
    }
}
