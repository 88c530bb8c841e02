using System.Text;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;
using Kermack.Reports.Models;
using Kermack.Reports.Output;

namespace Kermack.Reports.Analyses;

/// <summary>Prose with formulas, set as plain text or as LaTeX. Formulas pass through <see cref="Math"/> before they join a sentence.</summary>
internal abstract class Page(ExprPrinter printer)
{
    protected StringBuilder Text { get; } = new();

    /// <summary>The symbol of the basic reproduction number.</summary>
    public abstract string R0 { get; }

    public abstract string PlusMinus { get; }

    public string Print(Expr expr) => printer.Print(expr);

    public string Name(string name) => Math(Print(Expr.Symbol(name)));

    public virtual string Number(double value) => NumberText.Rounded(value);

    /// <summary>Marks printed formulas for use in a sentence.</summary>
    public abstract string Math(string printed);

    public abstract void Title(string title);

    public abstract void Heading(string heading);

    public abstract void Say(string sentences);

    /// <summary>Words on what to type next. They are empty in a document, whose reader can type nothing.</summary>
    public virtual string Advice(string sentences) => sentences;

    /// <summary>Sets rows of equal things, each printed already: a name, then perhaps a formula and a number.</summary>
    public abstract void Equations(IEnumerable<string[]> rows);

    public abstract void Matrix(string name, string[][] rows);

    /// <summary>Sets rows of words and formulas, as sentences hold them.</summary>
    public abstract void Table(IEnumerable<string[]> rows);

    public override string ToString() => Text.ToString();
}

internal sealed class TextPage(Model model) : Page(model.Printer)
{
    private const int Width = 100;
    private const char Glue = '\u00A0';

    public override string R0 => "R0";

    public override string PlusMinus => "±";

    public override string Math(string printed) => printed.Replace(' ', Glue);

    public override void Title(string title) => Text.Append(Printable.Text(title)).Append('\n');

    public override void Heading(string heading) => Text.Append('\n').Append(heading).Append('\n');

    public override void Say(string sentences)
    {
        int column = 0;
        foreach (string word in Printable.Text(sentences).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            string gap =
                column == 0 ? "  "
                : column + word.Length >= Width ? "\n  "
                : " ";
            Text.Append(gap).Append(word.Replace(Glue, ' '));
            column = (gap == " " ? column + 1 : 2) + word.Length;
        }

        Text.Append('\n');
    }

    public override void Equations(IEnumerable<string[]> rows)
    {
        foreach (string[] row in rows)
        {
            Text.Append("    ").Append(Printable.Text(string.Join(" = ", row))).Append('\n');
        }
    }

    public override void Matrix(string name, string[][] rows)
    {
        string[] lines = TextTable.Format(rows, textColumns: int.MaxValue, indent: 0).TrimEnd('\n').Split('\n');
        int width = lines.Max(line => line.Length);
        Equations(
            lines.Select((line, at) => new[] { $"{(at == 0 ? name + " =" : new string(' ', name.Length + 2))} [ {line.PadRight(width)} ]" })
        );
    }

    public override void Table(IEnumerable<string[]> rows) =>
        Text.Append(
            TextTable.Format(
                rows.Select(row => Array.ConvertAll(row, cell => cell.Replace(Glue, ' '))),
                textColumns: int.MaxValue,
                indent: 4
            )
        );
}

/// <summary>LaTeX that needs only amsmath.</summary>
internal sealed class LatexPage(Model model) : Page(ModelLatex.Printer(model))
{
    // No text of a model can hold it, since control characters are replaced on the way in.
    private const char Fence = '\u0001';

    public override string R0 => @"\mathcal{R}_0";

    public override string PlusMinus => @"\pm";

    public override string Number(double value) => double.IsPositiveInfinity(value) ? @"\infty" : LatexPrinter.Number(base.Number(value));

    public override string Math(string printed) => Fence + printed + Fence;

    public override void Title(string title) => Text.Append(@"\section*{").Append(LatexPrinter.Escape(Printable.Text(title))).Append("}\n");

    public override void Heading(string heading) => Text.Append("\n\\subsection*{").Append(Prose(heading)).Append("}\n");

    public override void Say(string sentences) => Text.Append(Prose(sentences)).Append('\n');

    public override void Equations(IEnumerable<string[]> rows) =>
        Environment("align*", "", rows.Select(row => row[0] + (row.Length > 1 ? " &= " : "") + string.Join(" = ", row.Skip(1))));

    public override void Matrix(string name, string[][] rows)
    {
        Text.Append(@"\[ ").Append(name).Append(" =\n");
        Environment("pmatrix", "", rows.Select(row => string.Join(" & ", row)));
        Text.Append("\\]\n");
    }

    public override void Table(IEnumerable<string[]> rows)
    {
        Text.Append("\\begin{center}\n");
        Environment("tabular", "{lll}", rows.Select(row => "{}" + string.Join(" & ", row.Select(Prose))));
        Text.Append("\\end{center}\n");
    }

    private static string Prose(string text) =>
        string.Concat(text.Split(Fence).Select((part, at) => at % 2 == 0 ? LatexPrinter.Escape(Printable.Text(part)) : $"${part}$"));

    private void Environment(string name, string options, IEnumerable<string> lines) =>
        Text.Append(@"\begin{")
            .Append(name)
            .Append('}')
            .Append(options)
            .Append("\n  ")
            .AppendJoin(" \\\\\n  ", lines)
            .Append("\n\\end{")
            .Append(name)
            .Append("}\n");
}
