using System.Xml.Linq;

namespace Kermack.Reports.Documents;

/// <summary>The styles of a Word report. Lengths are in twentieths of a point, and sizes of type in half points.</summary>
internal static class WordStyles
{
    public static readonly XNamespace W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";

    private const string Blue = "17405C";

    public static XElement Tag(string name, params (string Name, object Value)[] attributes) =>
        new(W + name, attributes.Select(attribute => new XAttribute(W + attribute.Name, attribute.Value)));

    public static XElement Setting(string name, object value) => Tag(name, ("val", value));

    public static XElement Font(string name) => Tag("rFonts", ("ascii", name), ("hAnsi", name));

    public static XElement All() =>
        new(
            W + "styles",
            new XAttribute(XNamespace.Xmlns + "w", W),
            new XElement(
                W + "docDefaults",
                new XElement(W + "rPrDefault", new XElement(W + "rPr", Font("Cambria"), Setting("sz", 22), Setting("lang", "en-GB")))
            ),
            Style("Normal", "Normal", [Spacing(0, 120)], []),
            Style("Title", "Title", [Tag("keepNext"), Spacing(0, 240)], Heavy(44)),
            Style("Heading1", "heading 1", [Tag("keepNext"), Spacing(360, 120), Setting("outlineLvl", 0)], Heavy(30)),
            Style("Heading2", "heading 2", [Tag("keepNext"), Spacing(240, 80), Setting("outlineLvl", 1)], Heavy(24)),
            Style("Caption", "caption", [Spacing(120, 120), Setting("jc", "center")], [Setting("color", "444444"), Setting("sz", 20)]),
            Style("Figure", "Figure", [Tag("keepNext"), Spacing(120, 0), Setting("jc", "center")], []),
            Style("Equation", "Equation", [Tag("ind", ("left", 480))], []),
            Style("Cell", "Cell", [Spacing(40, 40)], [Setting("sz", 20)]),
            Style("CellHeading", "Cell Heading", [Tag("keepNext"), Spacing(40, 40)], Heavy(20)),
            Style("Listing", "Listing", [Tag("shd", ("val", "clear"), ("fill", "F4F6F8"))], [Font("Consolas"), Setting("sz", 18)]),
            Style("Footer", "footer", [Setting("jc", "center")], [Setting("sz", 18)]),
            new XElement(
                W + "style",
                new XAttribute(W + "type", "table"),
                new XAttribute(W + "styleId", "Data"),
                Setting("name", "Data"),
                new XElement(
                    W + "tblPr",
                    new XElement(W + "tblBorders", Rule("top", 8, Blue), Rule("bottom", 8, Blue), Rule("insideH", 2, "C8D3DB"))
                )
            )
        );

    private static XElement Rule(string side, int eighths, string colour) =>
        Tag(side, ("val", "single"), ("sz", eighths), ("color", colour));

    private static XElement Spacing(int before, int after) => Tag("spacing", ("before", before), ("after", after));

    private static XElement[] Heavy(int size) => [Font("Calibri"), Tag("b"), Setting("color", Blue), Setting("sz", size)];

    private static XElement Style(string id, string name, XElement[] paragraph, XElement[] type) =>
        new(
            W + "style",
            new XAttribute(W + "type", "paragraph"),
            new XAttribute(W + "styleId", id),
            id == "Normal" ? new XAttribute(W + "default", 1) : null,
            Setting("name", name),
            id == "Normal" ? null : Setting("basedOn", "Normal"),
            Tag("qFormat"),
            new XElement(W + "pPr", paragraph.AsEnumerable()),
            new XElement(W + "rPr", type.AsEnumerable())
        );
}
