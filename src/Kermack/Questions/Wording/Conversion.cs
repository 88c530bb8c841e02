using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Formats.Writing;
using Kermack.Modeling;

namespace Kermack.Questions.Wording;

/// <summary>A format that a model can be written in.</summary>
/// <param name="Name">What <c>--to</c> calls it.</param>
/// <param name="Endings">The endings of its files, in lower case.</param>
/// <param name="Write">Writes a model, or refuses what the format cannot express.</param>
internal sealed record Conversion(string Name, string[] Endings, Func<Model, Written> Write)
{
    public static IReadOnlyList<Conversion> All { get; } =
    [
        new("epi", [".epi"], EpiWriter.Write),
        new("sbml", [".xml", ".sbml"], SbmlWriter.Write),
        new("xpp", [".ode"], XppWriter.Write),
        new("latex", [".tex"], Latex),
        new("scipy", [".py"], model => new SciPyWriter(model).Write()),
        new("desolve", [".r"], model => new DeSolveWriter(model).Write()),
    ];

    /// <exception cref="InputException">No format has this name, or this ending without its dot.</exception>
    public static Conversion Named(string name) =>
        All.FirstOrDefault(each =>
            each.Name.Equals(name, StringComparison.OrdinalIgnoreCase) || each.Endings.Contains($".{name.ToLowerInvariant()}")
        )
        ?? throw new InputException(
            Code.BadCall,
            $"There is no format '{Printable.Shortened(name)}'.",
            $"Use {Printable.List(All.Select(each => each.Name), "or")}."
        );

    // What "show --latex" prints, and then the events.
    private static Written Latex(Model model)
    {
        LatexPrinter printer = ModelLatex.Printer(model);
        string Maths(Expr value) => $"${printer.Print(value)}$";
        string Event(ModelEvent change)
        {
            string changes = string.Join(
                ", ",
                change.Assignments.Select(each =>
                    $@"${printer.Print(Expr.Symbol(each.Target))} \{(each.IsDraw ? "sim" : "leftarrow")} {printer.Print(each.Value * each.Factor)}$"
                )
            );
            return $@"  \item {change.Heading(Maths)}: {(change.Complaint is null ? changes : "a constraint is broken")}";
        }

        HashSet<string> used =
        [
            .. model
                .Layout.Rates.Concat(model.Parts.Definitions.Select(each => each.Value).OfType<Expr>())
                .SelectMany(value => value.Symbols()),
        ];
        string[] named =
        [
            .. model
                .Parts.Definitions.Where(each => each.Kind != DefinitionKind.Written && used.Contains(each.Name))
                .Select(each => $"  {printer.Print(Expr.Symbol(each.Name))} &= {printer.Print(each.Value!)}"),
        ];
        return new Written(
            Written.Paragraphs([
                [.. model.Title is null ? [] : new[] { $"% {Export.OneLine(model.Title)}" }, ModelLatex.Of(model).TrimEnd()],
                named.Length == 0 ? [] : [@"\begin{align*}", string.Join(" \\\\\n", named), @"\end{align*}"],
                model.Parts.Events.Count == 0 ? [] : [@"\begin{itemize}", .. model.Parts.Events.Select(Event), @"\end{itemize}"],
            ]),
            Export.Unwritten(model, "LaTeX")
        );
    }
}
