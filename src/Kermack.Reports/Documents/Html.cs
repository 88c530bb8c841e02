using System.Text;
using System.Xml.Linq;
using Kermack.Analysis;

namespace Kermack.Reports.Documents;

/// <summary>Blocks as HTML with MathML. Fragments hold no style and no script; their classes are <c>equation</c> and <c>data</c>.</summary>
internal sealed class Html
{
    private const string Style = """
        @page { margin: 20mm }
        body { font: 11pt/1.5 Cambria, Georgia, serif; color: #1a1a1a; background: #fff; max-width: 46em; margin: 2em auto; padding: 0 1em }
        h1, h2, h3 { font-family: Inter, 'Segoe UI', Helvetica, Arial, sans-serif; line-height: 1.25; color: #17405c; break-after: avoid }
        h2 { margin-top: 1.8em; padding-bottom: .2em; border-bottom: 1px solid #c8d3db }
        h3 { font-size: 1.05em; margin: 1.4em 0 .3em }
        h1, p, td, pre { overflow-wrap: break-word }
        math { font-family: 'Cambria Math', 'STIX Two Math', 'Latin Modern Math', 'DejaVu Math TeX Gyre', math }
        .equation { margin: .5em 0 .5em 4em; text-indent: -2em; break-inside: avoid }
        .equation math { margin: .2em 0 }
        table { border-collapse: collapse; margin: 1em 0 1em 2em; font-variant-numeric: tabular-nums }
        th, td { padding: .2em .8em; text-align: left }
        tr, figure { break-inside: avoid }
        .data { margin: 1.2em auto; min-width: 50%; border-block: 1.5px solid #17405c }
        th { border-bottom: 1px solid #17405c }
        caption, figcaption { font-size: .9em; color: #444; padding: .3em; break-after: avoid }
        figure { margin: 1.2em 0; text-align: center }
        img { max-width: 100%; max-height: 200mm }
        pre { font-size: 9pt; white-space: pre-wrap; background: #f4f6f8; padding: .7em 1em }
        @media print { body { margin: 0; padding: 0; max-width: none } }
        """;

    private int _tables;
    private int _figures;

    /// <summary>A model's equations and formulas, as a fragment.</summary>
    public static string Equations(Model model) => Fragment(ModelBlocks.Equations(model));

    /// <summary>The worked solution, as a fragment whose headings are <c>h3</c>.</summary>
    public static string Analysis(ModelAnalysis analysis) => Fragment(BlockPage.Of(analysis, isOnScreen: true));

    public static void Write(string title, IEnumerable<Block> blocks, Stream stream) =>
        stream.Write(
            Encoding.UTF8.GetBytes(
                $"""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
                {new XElement("title", Prose.Plain(title))}
                <style>
                {Style}
                </style>
                </head>
                <body>
                <main>
                {Fragment(blocks)}
                </main>
                </body>
                </html>

                """
            )
        );

    private static string Fragment(IEnumerable<Block> blocks) =>
        string.Join("\n", blocks.SelectMany(new Html().Elements).Select(element => element.ToString(SaveOptions.DisableFormatting)));

    // The empty text keeps the end tag, which HTML needs.
    private static XElement Words(string tag, string prose) =>
        new(tag, "", Prose.Split<object>(prose, words => words, printed => Breakable(MathMl.Parse(printed), isDisplayed: false)));

    // Browsers break no line inside a math element, so each term gets its own.
    private static List<XElement> Breakable(IEnumerable<XElement> row, bool isDisplayed)
    {
        List<XElement> pieces = [];
        foreach (XElement element in row)
        {
            if (pieces.Count == 0 || (element.Name == "mo" && (element.Value == "=" || (string?)element.Attribute("form") == "infix")))
            {
                pieces.Add(new XElement("math", isDisplayed ? new XAttribute("displaystyle", true) : null));
            }

            pieces[^1].Add(element);
        }

        return pieces;
    }

    private static XElement Equation(IEnumerable<XElement> row) =>
        new("div", new XAttribute("class", "equation"), "", Breakable(row, isDisplayed: true));

    private IEnumerable<XElement> Elements(Block block) =>
        block switch
        {
            HeadingBlock heading => [Words($"h{heading.Level + 1}", heading.Text)],
            TextBlock text => [Words("p", text.Text)],
            EquationsBlock equations => equations.Rows.Select(row => Equation(MathMl.Parse(string.Join(" = ", row)))),
            MatrixBlock matrix => [Equation([.. MathMl.Parse(matrix.Name + " = "), MathMl.Matrix(matrix.Rows)])],
            TableBlock table => [Table(table)],
            PictureBlock picture => [Picture(picture)],
            _ => [new XElement("pre", string.Join("\n", ((ListingBlock)block).Lines))],
        };

    private XElement Table(TableBlock table)
    {
        static XElement Row(string tag, string[] cells) => new("tr", cells.Select(cell => Words(tag, cell)));
        string[][] rows = [.. table.Cells()];
        return table.Caption is null
            ? new XElement("table", rows.Select(row => Row("td", row)))
            : new XElement(
                "table",
                new XAttribute("class", "data"),
                Words("caption", $"Table {++_tables}. {table.Caption}"),
                new XElement("thead", Row("th", rows[0])),
                new XElement("tbody", "", rows.Skip(1).Select(row => Row("td", row)))
            );
    }

    // As an image of its own, a picture's ids cannot clash with another's.
    private XElement Picture(PictureBlock picture) =>
        new(
            "figure",
            new XElement(
                "img",
                new XAttribute("alt", Prose.Plain(picture.Description)),
                new XAttribute("src", "data:image/svg+xml;base64," + Convert.ToBase64String(picture.Figure.Svg()))
            ),
            Words("figcaption", $"Figure {++_figures}. {picture.Caption}")
        );
}
