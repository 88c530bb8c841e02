using System.Xml.Linq;

namespace Kermack.Reports.Documents;

/// <summary>Turns <see cref="MathMl"/> into Word's equations (ECMA-376 part 1, 22.1).</summary>
internal static class Omml
{
    public static readonly XNamespace M = "http://schemas.openxmlformats.org/officeDocument/2006/math";

    public static XElement Of(IEnumerable<XElement> row) => new(M + "oMath", row.SelectMany(Convert));

    public static XElement Displayed(IEnumerable<XElement> row) =>
        new(M + "oMathPara", new XElement(M + "oMathParaPr", Setting("jc", "left")), Of(row));

    private static XElement Setting(string name, string value) => new(M + name, new XAttribute(M + "val", value));

    private static IEnumerable<XElement> Convert(XElement element)
    {
        XElement[] parts = [.. element.Elements()];
        XElement Part(string name, int at) => new(M + name, parts.Skip(at).Take(1).SelectMany(Convert));
        return element.Name.LocalName switch
        {
            "mrow" when parts is [var open, _, var close] && open.Attribute("fence") is not null =>
            [
                new XElement(M + "d", new XElement(M + "dPr", Setting("begChr", open.Value), Setting("endChr", close.Value)), Part("e", 1)),
            ],
            "mrow" or "mtd" => parts.SelectMany(Convert),
            "mfrac" => [new XElement(M + "f", Part("num", 0), Part("den", 1))],
            "msub" => [new XElement(M + "sSub", Part("e", 0), Part("sub", 1))],
            "msup" => [new XElement(M + "sSup", Part("e", 0), Part("sup", 1))],
            "msqrt" => [new XElement(M + "rad", new XElement(M + "radPr", Setting("degHide", "1")), new XElement(M + "deg"), Part("e", 0))],
            "mtable" =>
            [
                new XElement(
                    M + "m",
                    parts.Select(row => new XElement(M + "mr", row.Elements().Select(cell => new XElement(M + "e", Convert(cell)))))
                ),
            ],
            _ => [Run(element)],
        };
    }

    // Words are marked as text, or LibreOffice would take a name such as "in" for an operator.
    private static XElement Run(XElement token) =>
        new(
            M + "r",
            token.Name == "mtext" || (token.Name == "mi" && token.Value.Length > 1)
                ? new XElement(M + "rPr", new XElement(M + "nor"))
                : null,
            new XElement(WordStyles.W + "rPr", WordStyles.Font("Cambria Math")),
            new XElement(M + "t", new XAttribute(XNamespace.Xml + "space", "preserve"), token.Value)
        );
}
