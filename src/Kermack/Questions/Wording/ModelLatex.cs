using Kermack.Algebra;

namespace Kermack.Questions.Wording;

/// <summary>A model's equations and values as LaTeX that needs only amsmath, and that reads back as the model.</summary>
internal static class ModelLatex
{
    public static LatexPrinter Printer(Model model) => new() { TimeName = model.Parts.TimeName, StartText = model.Parts.Start.ToString() };

    public static string Of(Model model)
    {
        LatexPrinter printer = Printer(model);
        string Line(Expr left, Expr? right) => right is null ? "" : $"{printer.Print(left)} &= {printer.Print(right)}";

        return Align([
                .. model.Compartments.Select(
                    (name, at) =>
                        $@"\frac{{d{printer.Print(Expr.Symbol(name))}}}{{d{printer.Print(Expr.Time)}}} &= {printer.Print(model.Layout.Rates[at])}"
                ),
                .. Statements.Formulas(model).Select(formula => Line(Expr.Symbol(formula.Name), formula.Value)),
            ])
            + Align([
                .. model.Layout.Parameters.Select(Expr.Symbol).Select(name => Line(name, model.MeaningAtStart(name))),
                .. model.Parts.Compartments.Select(each => Line(Expr.Apply(Op.Initial, Expr.Symbol(each.Name)), each.Initial)),
            ]);
    }

    public static string Align(string[] lines) =>
        lines.All(line => line.Length == 0)
            ? ""
            : $"\\begin{{align*}}\n{string.Join(" \\\\\n", lines.Where(line => line.Length > 0).Select(line => "  " + line))}\n\\end{{align*}}\n";
}
