namespace Kermack.Reports.Charts;

/// <summary>How each layer of a chart is coloured and dashed.</summary>
internal sealed class Palette(IReadOnlyList<Layer> layers)
{
    /// <summary>The hues come round again in other shades, each with its own dashes.</summary>
    public const int Hues = 7,
        Shades = 3,
        Styles = Hues * Shades;

    public static readonly Rgba Ink = Rgba.Of(0x1F2328),
        Muted = Rgba.Of(0x57606A),
        Grey = Rgba.Of(0x8C959F),
        Grid = Rgba.Of(0xE8EAED);

    // Okabe and Ito (2008), without the yellow, which is too pale for a line on white.
    private static readonly Rgba[] Colours = Array.ConvertAll(
        [0x0072B2, 0xD55E00, 0x009E73, 0xE69F00, 0xCC79A7, 0x56B4E9, 0x000000],
        Rgba.Of
    );
    private static readonly float[]?[] Rounds = [null, [12, 5], [9, 4, 2, 4]];

    // Viridis, by van der Walt and Smith, at every tenth.
    private static readonly Rgba[] Viridis = Array.ConvertAll(
        [0x440154, 0x482475, 0x414487, 0x355F8D, 0x2A788E, 0x21918C, 0x22A884, 0x44BF70, 0x7AD151, 0xBDDF26, 0xFDE725],
        Rgba.Of
    );

    private readonly int _last = layers.Select(layer => layer.Colour).DefaultIfEmpty().Max();

    /// <summary>True where series outnumber the colours and dashes, and so take their colours in order from a ramp.</summary>
    public bool IsRamp => _last >= Styles;

    public static Rgba Ramp(double fraction)
    {
        double place = Math.Clamp(fraction, 0, 1) * (Viridis.Length - 1);
        int stop = Math.Min((int)place, Viridis.Length - 2);
        return Viridis[stop].Toward(Viridis[stop + 1], place - stop);
    }

    public static Rgba Shade(int style) =>
        (style / Hues) switch
        {
            0 => Colours[style],
            1 => Colours[style % Hues].Toward(Ink, 0.4),
            _ => Colours[style % Hues].Toward(Rgba.White, 0.3),
        };

    public Rgba Colour(Layer layer)
    {
        Rgba colour =
            layer.Colour < 0 ? (layer is Rule ? Muted : Grey)
            : IsRamp ? Ramp(0.9 * layer.Colour / _last)
            : Shade(layer.Colour);
        return colour.WithAlpha(
            layer switch
            {
                Line { Stroke: Stroke.Faint } => 90,
                Band => 56,
                Region => 26,
                Histogram => 200,
                _ => 255,
            }
        );
    }

    public float Width(Line line) =>
        line.Stroke == Stroke.Faint || IsRamp ? 1.1f
        : _last >= Hues ? 1.7f
        : 2.2f;

    public float[]? Dashes(Line line) =>
        line.Stroke switch
        {
            Stroke.Dashed => [7, 5],
            Stroke.Dotted => [2, 4],
            _ => IsRamp || line.Colour < 0 ? null : Rounds[line.Colour / Hues],
        };
}
