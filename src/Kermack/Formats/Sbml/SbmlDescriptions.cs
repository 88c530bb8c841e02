using System.Xml.Linq;
using Kermack.Modeling;
using static Kermack.Formats.Sbml.SbmlDocument;

namespace Kermack.Formats.Sbml;

/// <summary>What an SBML file says for people: its title, its unit of time and the names behind its ids.</summary>
internal static class SbmlDescriptions
{
    /// <summary>The annotation that keeps the end of the run and the infected, for which SBML has no place.</summary>
    public static readonly XName OwnAnnotation = XName.Get("run", "urn:kermack:sbml");

    private static readonly string[] Units = ["seconds", "minutes", "hours", "days", "weeks", "months", "years"];

    public static string? Title(XElement model) => Optional(model, "name") is { Length: > 0 } name ? name : null;

    public static string? TimeUnit(SbmlDocument document)
    {
        string id = Optional(document.Model, "timeUnits") ?? "time";
        XElement? definition = Items(document.Model, "listOfUnitDefinitions").FirstOrDefault(each => Optional(each, "id") == id);
        if (Items(definition, "listOfUnits").ToArray() is not [var unit] || Optional(unit, "kind") != "second")
        {
            return id == "second" ? Units[0] : null;
        }

        // Years and months come in several lengths.
        double days = (document.Number(unit, "multiplier") ?? 1) * Math.Pow(10, document.Number(unit, "scale") ?? 0) / 86_400;
        return Array.Find(Units, name => Math.Abs((days / TimeUnits.InDays(name)!.Value) - 1) < 0.02);
    }

    /// <summary>The names of what has an id that a program made up, such as <c>species_3</c> or <c>mw4e1b_07</c>.</summary>
    public static Dictionary<string, string> Labels(List<Quantity> quantities)
    {
        static bool IsOpaque(string id) =>
            id[0] == '_' || (char.IsAsciiDigit(id[^1]) && !char.IsAsciiLetterUpper(id[0])) || id.Count(char.IsAsciiDigit) > 4;

        return quantities
            .Where(quantity =>
                Optional(quantity.Element, "name") is { Length: > 0 } name && name != quantity.Name && IsOpaque(quantity.Name)
            )
            .GroupBy(quantity => Diagnostics.Printable.Text(Optional(quantity.Element, "name")!))
            .SelectMany(same => same.Select(quantity => (quantity.Name, same.Skip(1).Any() ? $"{same.Key} ({quantity.Name})" : same.Key)))
            .ToDictionary();
    }
}
