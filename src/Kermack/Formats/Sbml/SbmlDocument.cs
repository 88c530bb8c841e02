using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Formats.Sbml;

/// <summary>The XML of an SBML file, with the means to read its values and to point into it.</summary>
internal sealed class SbmlDocument
{
    private readonly SourceText _source;
    private readonly Problems _problems;
    private readonly string[] _lines;

    public SbmlDocument(SourceText source, Problems problems)
    {
        (_source, _problems, _lines) = (source, problems, source.Text.Split('\n'));
        Root = Load();
        if (Root.Name.LocalName != "sbml")
        {
            throw Error(
                Root,
                $"This is XML, but no SBML: it starts with <{Root.Name.LocalName}>.",
                "Export the model as SBML, level 2 or 3."
            );
        }

        Level = Text(Root, "level") switch
        {
            "2" => 2,
            "3" => 3,
            var other => throw Unsupported(Root, $"SBML level {other} is not supported.", "Convert the file to level 2 or 3."),
        };
        Model = Child(Root, "model") ?? throw Error(Root, "The file holds no <model>.");
    }

    public XElement Root { get; }

    public XElement Model { get; }

    public int Level { get; }

    public static XElement? Child(XElement? parent, string name) => parent?.Element(parent.Name.Namespace + name);

    /// <summary>The members of a list such as <c>listOfRules</c>.</summary>
    public static IEnumerable<XElement> Items(XElement? parent, string list) =>
        Child(parent, list)?.Elements().Where(item => item.Name.Namespace == parent!.Name.Namespace && !IsRemark(item)) ?? [];

    public static bool IsRemark(XElement element) => element.Name.LocalName is "notes" or "annotation";

    public static string? Optional(XElement element, string attribute) => element.Attribute(attribute)?.Value.Trim();

    public string Text(XElement element, string attribute) =>
        Optional(element, attribute) ?? throw Error(element, $"<{element.Name.LocalName}> lacks its attribute '{attribute}'.");

    public bool Flag(XElement element, string attribute, bool otherwise) =>
        Optional(element, attribute) switch
        {
            null => otherwise,
            "true" or "1" => true,
            "false" or "0" => false,
            var other => throw Error(
                element.Attribute(attribute)!,
                $"'{attribute}' must be true or false, but is '{Printable.Shortened(other)}'."
            ),
        };

    public double? Number(XElement element, string attribute) =>
        element.Attribute(attribute) is { } found ? Number(found.Value, found) : null;

    public double Number(string text, XObject at) =>
        text.Trim() switch
        {
            "INF" or "+INF" or "inf" => double.PositiveInfinity,
            "-INF" or "-inf" => double.NegativeInfinity,
            var digits when double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) => value,
            var other => throw Error(
                at,
                $"'{Printable.Shortened(other)}' is not a number.",
                "Write it with a decimal point, as in 0.5 or 1e-3."
            ),
        };

    public Place PlaceOf(XObject at) =>
        PlaceAt(
            ((IXmlLineInfo)at).LineNumber,
            ((IXmlLineInfo)at).LinePosition,
            ((at as XElement)?.Name ?? (at as XAttribute)?.Name)?.LocalName.Length ?? 1
        );

    public InputException Error(
        XObject at,
        string message,
        string mend = "Mend the file, or export it again from the program that made it."
    ) => new(Code.InvalidSbml, message, mend, PlaceOf(at));

    public InputException Unsupported(XObject at, string message, string mend) => new(Code.UnsupportedSbml, message, mend, PlaceOf(at));

    public void Warn(XObject at, string code, string message, string? mend = null) =>
        _problems.Add(Diagnostic.Warning(code, message, mend, PlaceOf(at)));

    private Place PlaceAt(int line, int column, int length) =>
        new(_source.Name, Math.Max(line, 1), Math.Max(column, 1), length, _lines[Math.Clamp(line, 1, _lines.Length) - 1]);

    private XElement Load()
    {
        // The text is decoded already. Blanking the declaration forgives empty lines before it, and keeps every place.
        string text = _source.Text;
        int start = text.Length - text.AsSpan().TrimStart().Length,
            end = text.IndexOf("?>", StringComparison.Ordinal) + 2;
        if (text.AsSpan(start).StartsWith("<?xml ") && end > start)
        {
            text = string.Concat(text[..end].Select(letter => letter == '\n' ? letter : ' ')) + text[end..];
        }

        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreWhitespace = true,
        };
        try
        {
            using (var scout = XmlReader.Create(new StringReader(text.TrimEnd('\u001A')), settings))
            {
                while (scout.Read())
                {
                    if (scout.Depth > Limits.Nesting && scout is IXmlLineInfo at)
                    {
                        throw Limits.Exceeded(
                            "The XML is nested too deeply",
                            "1,000 levels",
                            "Give parts of the formula names.",
                            PlaceAt(at.LineNumber, at.LinePosition, 1)
                        );
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(text.TrimEnd('\u001A')), settings);
            return XDocument.Load(reader, LoadOptions.SetLineInfo).Root!;
        }
        catch (XmlException broken)
        {
            int dtd = text.IndexOf("<!DOCTYPE", StringComparison.Ordinal);
            throw dtd >= 0 && broken.Message.Contains("DTD", StringComparison.Ordinal)
                ? _source.Error(
                    new Span(dtd, dtd + 9),
                    Code.BrokenXml,
                    "The file has a DTD, which is never read.",
                    "SBML needs none: remove the <!DOCTYPE ...>. If this is a web page, download the model's own file."
                )
                : new InputException(
                    Code.BrokenXml,
                    $"The XML is not well formed: {Printable.Shortened(broken.Message.Split(" Line ")[0], 200)}",
                    "The file may have been cut short. Download or export it again.",
                    PlaceAt(broken.LineNumber, broken.LinePosition, 1)
                );
        }
    }
}
