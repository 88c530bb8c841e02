using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis.Scaling;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Questions.Json;

namespace Kermack.Questions.Wording;

/// <summary>A dimensionless model as text that runs, as LaTeX and as JSON.</summary>
internal static class DimensionlessText
{
    /// <summary>The model in its own language, with the scales in comments.</summary>
    public static string Text(Dimensionless form, string title)
    {
        Model original = form.Original;
        var printer = new ExprPrinter { TimeName = form.Time.Name };
        string Meaning(Rescaled each) => $"{each.Name} = {original.Printer.Print(each.Meaning)}";
        string Valued(Rescaled each) => double.IsFinite(each.Value) ? $"{each.Name} = {Number(each.Value)}" : $"parameters {each.Name}";

        string start = Number(double.IsFinite(form.Time.Value) ? form.Time.Value : 0);
        string span =
            double.IsFinite(form.Time.Unit) && IsChanged(form.Time, original.Parts.TimeName)
                ? $"   (one unit is {NumberText.Rounded(form.Time.Unit)} {original.TimeUnit ?? $"of {original.Parts.TimeName}"})"
                : "";
        string[] scales =
        [
            .. IsChanged(form.Time, original.Parts.TimeName) ? [Meaning(form.Time) + span] : Array.Empty<string>(),
            .. form.Compartments.Where((each, at) => IsChanged(each, original.Compartments[at])).Select(Meaning),
            .. form.Totals.Select(each =>
                Meaning(each)
                + (double.IsFinite(each.Value) && each.Meaning.Literal is null ? $" = {NumberText.Rounded(each.Value, 10)}" : "")
            ),
        ];
        int width = form.Parameters.Select(each => Valued(each).Length).DefaultIfEmpty().Max();
        bool hasStart = Array.TrueForAll(form.Compartments, each => double.IsFinite(each.Value));
        IEnumerable<string>[] sections =
        [
            [$"# {title}, without dimensions: {Summary(form, scales.Length > 0)}", .. scales.Select(scale => "#   " + scale)],
            form.Compartments.Select((each, at) => $"d{each.Name}/d{form.Time.Name} = {printer.Print(form.Rates[at])}"),
            form.Parameters.Select(each =>
                IsChanged(each, each.Name) && each.Meaning.Literal is null
                    ? $"{Valued(each).PadRight(width)}   # {original.Printer.Print(each.Meaning)}"
                    : Valued(each)
            ),
            form.Events.Select(change =>
                $"{Trigger(change.Trigger, printer)}: "
                + string.Join(", ", change.Assignments.Select(each => $"{each.Target} {each.Sign} {printer.Print(each.Value)}"))
            ),
            [
                .. form.Compartments.Where(each => hasStart).Select(each => $"{each.Name}({start}) = {Number(each.Value)}"),
                .. form.Shares.Where(sum => !hasStart).Select(sum => $"{printer.Print(sum)} = 1"),
                .. original.Parts.Infected is { } infected
                    ?
                    [
                        "infected "
                            + string.Join(
                                ", ",
                                infected.Select(name => form.Compartments[original.Layout[name].Index].Name).DefaultIfEmpty("none")
                            ),
                    ]
                    : Array.Empty<string>(),
                .. double.IsFinite(original.End / form.Time.Unit)
                    ? [$"until {Number(original.End / form.Time.Unit)}"]
                    : Array.Empty<string>(),
            ],
        ];
        return string.Join(
            "\n",
            sections
                .Select(lines => string.Concat(lines.Select(line => Printable.Text(line.ReplaceLineEndings(" ")) + "\n")))
                .Where(section => section.Length > 0)
        );
    }

    /// <summary>The new equations and values, and then what the new names stand for.</summary>
    public static string Latex(Dimensionless form, Model rescaled)
    {
        LatexPrinter printer = ModelLatex.Printer(form.Original);
        string[] lines =
        [
            .. form
                .Compartments.Prepend(form.Time)
                .Concat(form.Parameters)
                .Concat(form.Totals)
                .Where(each => IsChanged(each, each.Name))
                .Select(each => $"{printer.Print(Expr.Symbol(each.Name))} &= {printer.Print(each.Meaning)}"),
        ];
        string latex = ModelLatex.Of(rescaled) + (lines.Length == 0 ? "" : "where\n" + ModelLatex.Align(lines));
        return form
            .Compartments.Concat(form.Parameters)
            .Select(each => each.Name)
            .Where(name => name.EndsWith("_hat", StringComparison.Ordinal))
            .OrderByDescending(name => name.Length)
            .Aggregate(latex, (text, name) =>
                text.Replace(
                    printer.Print(Expr.Symbol(name)),
                    $@"\hat{{{printer.Print(Expr.Symbol(name[..^4]))}}}",
                    StringComparison.Ordinal
                )
            );
    }

    public static void Write(Utf8JsonWriter json, Dimensionless form, string title) => json.WriteObject("dimensionless", () =>
        {
            void WriteOne(Rescaled each)
            {
                json.WriteString("name", each.Name);
                json.WriteString("formula", form.Original.Printer.Print(each.Meaning));
                json.WriteValue("unit", each.Unit);
                json.WriteValue("value", each.Value);
            }

            json.WriteObject("time", () => WriteOne(form.Time));
            json.WriteObjects("compartments", form.Compartments, WriteOne);
            json.WriteObjects("parameters", form.Parameters, WriteOne);
            json.WriteObjects("totals", form.Totals, WriteOne);
            json.WriteString("model", Text(form, title));
        });

    // Fifteen figures keep the value and drop the rounding of the division.
    private static string Number(double value) => NumberText.Rounded(value, 15);

    private static bool IsChanged(Rescaled each, string name) => each.Meaning != Expr.Time && each.Meaning != Expr.Symbol(name);

    private static string Summary(Dimensionless form, bool hasScales) =>
        !hasScales && !form.Parameters.Any(each => IsChanged(each, each.Name))
            ? "no rescaling makes it simpler."
            : form.Parameters.Length switch
            {
                0 => "no parameter is left.",
                1 => $"a system in {form.Parameters[0].Name} alone.",
                int count => $"a system in {count} parameters.",
            };

    private static string Trigger(Trigger trigger, ExprPrinter printer) =>
        trigger switch
        {
            Modeling.Trigger.At at => "at " + string.Join(", ", at.Moments.Select(printer.Print)),
            Modeling.Trigger.Every(var period, var from, var until) =>
                $"every {printer.Print(period)}{(from is null ? "" : " from " + printer.Print(from))}{(until is null ? "" : " until " + printer.Print(until))}",
            _ => "when " + printer.Print(((Trigger.When)trigger).Condition),
        };
}
