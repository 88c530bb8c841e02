using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Reports.Charts;

/// <summary>Gives the curves of a model's compartments the colours of their roles.</summary>
internal static class RoleColours
{
    /// <summary>The role of the curve that has a label.</summary>
    public static Func<string, Role?> ByLabel(Model model)
    {
        Roles roles = Roles.Of(model);
        ILookup<string, Role?> labelled = model.Stems.ToLookup(model.LabelOf, stem => roles[stem]);
        return label => labelled[label].Concat(labelled[Family.StemOf(label)]).FirstOrDefault();
    }

    /// <summary>For <see cref="Chart.Colours"/>. It is empty where roles would not tell the curves apart.</summary>
    public static Dictionary<int, int> Of(Model model, IEnumerable<Layer> layers)
    {
        Func<string, Role?> roleOf = ByLabel(model);
        Line[] lines = [.. layers.OfType<Line>().Where(line => line is { Label: not null, Colour: >= 0 }).DistinctBy(line => line.Colour)];
        var roles = lines.OrderBy(line => line.Label != model.LabelOf("I")).GroupBy(line => roleOf(line.Label!)).ToArray();
        if (lines.Length > Palette.Styles || roles is [{ Key: null }] || (roles.Length == 1 && lines.Length > Palette.Shades))
        {
            return [];
        }

        Dictionary<int, int> colours = [];
        foreach (var same in roles.Where(same => same.Key is not null))
        {
            foreach ((int shade, Line line) in same.Take(Palette.Shades).Index())
            {
                colours[line.Colour] = (int)same.Key! + shade * Palette.Hues;
            }
        }

        // Amber is the hue next to vermilion, and one of the infected in blue or green would pass for healthy.
        foreach (Line line in roles.Where(same => same.Key is Role.Infectious).SelectMany(same => same.Skip(Palette.Shades)))
        {
            int[] ambers =
            [
                .. Enumerable.Range(0, Palette.Shades).Select(shade => (int)Role.Latent + shade * Palette.Hues).Except(colours.Values),
            ];
            if (ambers.Length > 0)
            {
                colours[line.Colour] = ambers[0];
            }
        }

        // The rest take first the hues of absent roles, and those from the far end, which are the least familiar.
        int[] free =
        [
            .. Enumerable
                .Range(0, Palette.Styles)
                .Except(colours.Values)
                .OrderBy(style =>
                    (colours.ContainsValue(style % Palette.Hues), style / Palette.Hues, style % Palette.Hues < (int)Role.InCare)
                ),
        ];
        foreach ((Line line, int style) in lines.ExceptBy(colours.Keys, line => line.Colour).ToArray().Zip(free))
        {
            colours[line.Colour] = style;
        }

        return colours;
    }
}
