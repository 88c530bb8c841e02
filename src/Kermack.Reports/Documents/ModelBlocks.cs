using Kermack.Algebra;
using Kermack.Language.Reading;
using Kermack.Questions.Wording;
using Kermack.Reports.Models;

namespace Kermack.Reports.Documents;

/// <summary>A model's equations and values, typeset.</summary>
internal static class ModelBlocks
{
    public const int MostRows = 60;

    private const int LongestFormula = 2000;

    public static IEnumerable<Block> Equations(Model model)
    {
        var printer = MathPrinter.For(model);
        yield return new EquationsBlock([
            .. model
                .Compartments.Take(MostRows)
                .Select((name, at) => new[] { printer.Derivative(name), Print(printer, model.Layout.Rates[at]) }),
        ]);
        var formulas = Statements.Formulas(model).ToList();
        if (formulas.Count > 0)
        {
            yield return new TextBlock("where");
            yield return new EquationsBlock([
                .. formulas
                    .Take(MostRows)
                    .Select(formula => new[] { printer.Print(Expr.Symbol(formula.Name)), Print(printer, formula.Value!) }),
            ]);
        }

        if (Math.Max(model.Compartments.Count - MostRows, 0) + Math.Max(formulas.Count - MostRows, 0) is > 0 and int rest)
        {
            yield return new TextBlock($"{NumberText.Count(rest)} more are left out for their length.");
        }
    }

    public static IEnumerable<Block> Values(Model model) =>
        [
            .. Table(model, "Parameters", [.. model.Layout.Parameters.Select(Expr.Symbol)], model.Values.Parameters),
            .. Table(
                model,
                "Initial values",
                [.. model.Compartments.Select(name => Expr.Apply(Op.Initial, Expr.Symbol(name)))],
                model.Values.State
            ),
        ];

    private static IEnumerable<Block> Table(Model model, string caption, Expr[] names, double[] values)
    {
        var printer = MathPrinter.For(model);
        var comments = new CommentLabels(model);
        string[] Row(Expr name, int at)
        {
            Expr symbol = name.Op == Op.Initial ? name.Args[0] : name;
            Expr? written = model.MeaningAtStart(symbol);
            string[] sides =
            [
                .. written is null ? [] : new[] { Print(printer, written) },
                .. written?.Literal is null && double.IsFinite(values[at]) ? [NumberText.Rounded(values[at])] : Array.Empty<string>(),
            ];
            string value =
                sides.Length > 0 ? Prose.Math(string.Join(" = ", sides))
                : model.Parts.Fitted.Any(fitted => fitted.Target == symbol.Name) ? "to be fitted"
                : "not given";
            return
            [
                Prose.Math(printer.Print(name)),
                value,
                .. (model.Parts.Labels.GetValueOrDefault(symbol.Name) ?? comments.OwnOf(symbol.Name)) is { } label
                    ? [Prose.Plain(label)]
                    : Array.Empty<string>(),
            ];
        }

        string[][] rows = [.. names.Take(MostRows).Select(Row)];
        string[] heading = Array.Exists(rows, row => row.Length > 2) ? ["Name", "Value", "Meaning"] : ["Name", "Value"];
        return rows.Length == 0
            ? []
            :
            [
                new TableBlock(
                    [heading, .. rows],
                    caption + (names.Length > MostRows ? $": the first {MostRows} of {NumberText.Count(names.Length)}." : ".")
                ),
            ];
    }

    private static string Print(MathPrinter printer, Expr expr) =>
        printer.Print(expr) is { Length: <= LongestFormula } printed
            ? printed
            : MathPrinter.Group(MathPrinter.Upright, "a formula too long to print");
}
