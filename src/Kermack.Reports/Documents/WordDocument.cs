using System.Xml.Linq;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using static Kermack.Reports.Documents.WordStyles;

namespace Kermack.Reports.Documents;

/// <summary>Blocks as a Word document on A4.</summary>
internal sealed class WordDocument
{
    // In twentieths of a point. One of them is 635 of a drawing's units, and a pixel is 15 of them.
    private const int PageWidth = 11906,
        PageHeight = 16838,
        Margin = 1247,
        TextWidth = PageWidth - (2 * Margin);

    private static readonly XNamespace R = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Placing = "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing";
    private static readonly XNamespace A = "http://schemas.openxmlformats.org/drawingml/2006/main";
    private static readonly XNamespace Pic = "http://schemas.openxmlformats.org/drawingml/2006/picture";

    private readonly MainDocumentPart _main;
    private int _tables;
    private int _figures;

    private WordDocument(MainDocumentPart main) => _main = main;

    public static void Write(string title, IEnumerable<Block> blocks, Stream stream)
    {
        // A package must be able to seek and to read, which a pipe or a response cannot.
        using var buffer = new MemoryStream();
        using (var package = WordprocessingDocument.Create(buffer, WordprocessingDocumentType.Document))
        {
            package.PackageProperties.Title = Prose.Plain(title);
            MainDocumentPart main = package.AddMainDocumentPart();
            FooterPart footer = main.AddNewPart<FooterPart>();
            Save(footer, new XElement(W + "ftr", new XAttribute(XNamespace.Xmlns + "w", W), Paragraph("Footer", Field("PAGE", 1))));
            Save(main.AddNewPart<StyleDefinitionsPart>(), All());
            Save(
                main.AddNewPart<DocumentSettingsPart>(),
                new XElement(
                    W + "settings",
                    new XAttribute(XNamespace.Xmlns + "w", W),
                    new XElement(
                        W + "compat",
                        Tag(
                            "compatSetting",
                            ("name", "compatibilityMode"),
                            ("uri", "http://schemas.microsoft.com/office/word"),
                            ("val", 15)
                        )
                    )
                )
            );
            var section = new XElement(
                W + "sectPr",
                new XElement(
                    W + "footerReference",
                    new XAttribute(W + "type", "default"),
                    new XAttribute(R + "id", main.GetIdOfPart(footer))
                ),
                Tag("pgSz", ("w", PageWidth), ("h", PageHeight)),
                Tag(
                    "pgMar",
                    ("top", Margin),
                    ("right", Margin),
                    ("bottom", Margin),
                    ("left", Margin),
                    ("header", 600),
                    ("footer", 600),
                    ("gutter", 0)
                )
            );
            Save(
                main,
                new XElement(
                    W + "document",
                    new[] { ("w", W), ("m", Omml.M), ("r", R), ("wp", Placing), ("a", A), ("pic", Pic) }.Select(each => new XAttribute(
                        XNamespace.Xmlns + each.Item1,
                        each.Item2
                    )),
                    new XElement(W + "body", blocks.SelectMany(new WordDocument(main).Elements), section)
                )
            );
        }

        buffer.WriteTo(stream);
    }

    private static void Save(OpenXmlPart part, XElement root)
    {
        using Stream stream = part.GetStream(FileMode.Create);
        root.Save(stream, SaveOptions.DisableFormatting);
    }

    private static XElement Paragraph(string style, params object[] content) =>
        new(W + "p", new XElement(W + "pPr", Setting("pStyle", style)), content);

    private static XElement Run(string text) =>
        new(W + "r", new XElement(W + "t", new XAttribute(XNamespace.Xml + "space", "preserve"), text));

    private static XElement Field(string instruction, int shown) =>
        new(W + "fldSimple", new XAttribute(W + "instr", instruction), Run($"{shown}"));

    private static IEnumerable<XElement> Words(string prose) => Prose.Split(prose, Run, printed => Omml.Of(MathMl.Parse(printed)));

    private static XElement Caption(string kind, int number, string text) =>
        Paragraph("Caption", Run(kind + " "), Field($@"SEQ {kind} \* ARABIC", number), Words(". " + text));

    // Each column is as wide as its longest cell needs. Where the page is too narrow for that, the widest give way.
    private static int[] Widths(string[][] rows)
    {
        const int Letter = 125,
            Padding = 300,
            Narrowest = 1400,
            Formula = 3000;
        int[] wanted =
        [
            .. rows[0]
                .Select(
                    (_, at) => rows.Max(row => Prose.HasMath(row[at]) ? Formula : Math.Max(Narrowest, Padding + (Letter * row[at].Length)))
                ),
        ];
        int widest = TextWidth;
        while (wanted.Sum(width => Math.Min(width, widest)) > TextWidth)
        {
            widest -= 1 + (widest / 100);
        }

        return Array.ConvertAll(wanted, width => Math.Min(width, widest));
    }

    private IEnumerable<XElement> Elements(Block block) =>
        block switch
        {
            HeadingBlock heading => [Paragraph(heading.Level == 0 ? "Title" : $"Heading{heading.Level}", Words(heading.Text))],
            TextBlock text => [Paragraph("Normal", Words(text.Text))],
            EquationsBlock equations => equations.Rows.Select(row =>
                Paragraph("Equation", Omml.Displayed(MathMl.Parse(string.Join(" = ", row))))
            ),
            MatrixBlock matrix =>
            [
                Paragraph("Equation", Omml.Displayed([.. MathMl.Parse(matrix.Name + " = "), MathMl.Matrix(matrix.Rows)])),
            ],
            TableBlock table => Table(table),
            PictureBlock picture => Picture(picture),
            _ =>
            [
                Paragraph(
                    "Listing",
                    ((ListingBlock)block).Lines.SelectMany(line => new[] { new XElement(W + "r", Tag("br")), Run(line) }).Skip(1)
                ),
            ],
        };

    private IEnumerable<XElement> Table(TableBlock table)
    {
        if (table.Caption is not null)
        {
            XElement caption = Caption("Table", ++_tables, table.Caption);
            caption.Element(W + "pPr")!.Add(Tag("keepNext"));
            yield return caption;
        }

        string[][] rows = [.. table.Cells()];
        int[] columns = Widths(rows);

        // Word centres a formula that stands alone in its paragraph, hence the space of no width.
        XElement Row(string[] cells, bool isHeading) =>
            new(
                W + "tr",
                new XElement(W + "trPr", Tag("cantSplit"), isHeading ? Tag("tblHeader") : null),
                cells.Select(cell => new XElement(
                    W + "tc",
                    Paragraph(isHeading ? "CellHeading" : "Cell", Words(Prose.HasMath(cell) ? cell + '\u200B' : cell))
                ))
            );
        yield return new XElement(
            W + "tbl",
            new XElement(
                W + "tblPr",
                table.Caption is null ? null : Setting("tblStyle", "Data"),
                Tag("tblW", ("w", columns.Sum()), ("type", "dxa")),
                Setting("jc", "center")
            ),
            new XElement(W + "tblGrid", columns.Select(column => Tag("gridCol", ("w", column)))),
            rows.Select((row, at) => Row(row, at == 0 && table.Caption is not null))
        );
        yield return Paragraph("Cell");
    }

    private XElement[] Picture(PictureBlock picture)
    {
        ImagePart image = _main.AddImagePart(ImagePartType.Png);
        using (var png = new MemoryStream(picture.Figure.Png()))
        {
            image.FeedData(png);
        }

        (int number, double width, double height) = (++_figures, picture.Figure.View.Width, picture.Figure.View.Height);
        double scale = 635 * Math.Min(12, Math.Min(TextWidth / width, 0.7 * PageHeight / height));
        XElement Size(XName name) => new(name, new XAttribute("cx", (long)(width * scale)), new XAttribute("cy", (long)(height * scale)));
        XElement Named(XName name) =>
            new(
                name,
                new XAttribute("id", number),
                new XAttribute("name", $"Figure {number}"),
                new XAttribute("descr", Prose.Plain(picture.Description))
            );
        var drawn = new XElement(
            Pic + "pic",
            new XElement(Pic + "nvPicPr", Named(Pic + "cNvPr"), new XElement(Pic + "cNvPicPr")),
            new XElement(
                Pic + "blipFill",
                new XElement(A + "blip", new XAttribute(R + "embed", _main.GetIdOfPart(image))),
                new XElement(A + "stretch", new XElement(A + "fillRect"))
            ),
            new XElement(
                Pic + "spPr",
                new XElement(A + "xfrm", Size(A + "ext")),
                new XElement(A + "prstGeom", new XAttribute("prst", "rect"))
            )
        );
        var inline = new XElement(
            Placing + "inline",
            Size(Placing + "extent"),
            Named(Placing + "docPr"),
            new XElement(A + "graphic", new XElement(A + "graphicData", new XAttribute("uri", Pic), drawn))
        );
        return
        [
            Paragraph("Figure", new XElement(W + "r", new XElement(W + "drawing", inline))),
            Caption("Figure", number, picture.Caption),
        ];
    }
}
