using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Reports.Analyses;

/// <summary>Pieces of sentences that the parts of an analysis share.</summary>
internal static class Phrases
{
    /// <summary>A name, its formula and its number, without those that are missing or say the same.</summary>
    public static string[] Chain(this Page page, string left, Quantity quantity) =>
        [
            left,
            .. new[]
            {
                quantity.Formula is null ? null : page.Print(quantity.Formula),
                double.IsNaN(quantity.Value) ? null : page.Number(quantity.Value),
            }
                .OfType<string>()
                .Distinct()
                .Where(side => side != left),
        ];

    public static string Inline(this Page page, string left, Quantity quantity) =>
        page.Math(string.Join(" = ", page.Chain(left, quantity)));

    public static string Figure(this Page page, double value) => page.Math(page.Number(value));

    public static string Percent(double share) => NumberText.Rounded(100 * share, share is > 0.999 and < 1 ? 7 : 3) + "%";

    public static string Duration(this Page page, Model model, double time) => $"{page.Figure(time)} {model.TimeUnit ?? "units of time"}";

    /// <summary>Many groups are named by their stems.</summary>
    public static string Names(this Page page, IReadOnlyList<string> names) =>
        Printable.List(
            names.Count <= 6
                ? names.Select(page.Name)
                : names
                    .GroupBy(Family.StemOf)
                    .Select(stem => page.Name(stem.Key) + (stem.Count() > 1 ? $" ({NumberText.Count(stem.Count())} groups)" : "")),
            most: 16
        );

    /// <summary>A state as one number for each compartment, or for each stem where the groups are many. Counters are left out.</summary>
    public static IEnumerable<(string Name, double Value)> Shown(Model model, double[] state) =>
        model
            .Layout.Compartments.Zip(state)
            .Where(pair => !double.IsNaN(pair.Second))
            .GroupBy(pair => state.Length > 12 ? Family.StemOf(pair.First) : pair.First)
            .Select(stem => (stem.Key, stem.Sum(pair => pair.Second)));

    public static string State(this Page page, Model model, double[] state) =>
        Printable.List(
            Shown(model, state).Select(each => page.Inline(page.Print(Expr.Symbol(each.Name)), new Quantity(each.Value))),
            most: 16
        );
}
