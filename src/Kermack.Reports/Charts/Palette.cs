using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>How each layer of a chart is coloured and dashed.</summary>
internal sealed class Palette(IReadOnlyList<Layer> layers)
{
    public static readonly SKColor Ink = new(0xFF1F2328),
        Muted = new(0xFF57606A),
        Grey = new(0xFF8C959F),
        Grid = new(0xFFE8EAED);

    // Okabe and Ito (2008), without the yellow, which is too pale for a line on white.
    private static readonly SKColor[] Colours = [0xFF0072B2, 0xFFD55E00, 0xFF009E73, 0xFFE69F00, 0xFFCC79A7, 0xFF56B4E9, 0xFF000000];
    private static readonly float[]?[] Rounds = [null, [12, 5], [9, 4, 2, 4]];
    private static readonly ScottPlot.Colormaps.Viridis Viridis = new();

    private readonly int _last = layers.Select(layer => layer.Colour).DefaultIfEmpty().Max();

    /// <summary>True where series outnumber the colours and dashes, and so take their colours in order from a ramp.</summary>
    public bool IsRamp => _last >= Colours.Length * Rounds.Length;

    public static SKColor Ramp(double fraction) => Viridis.GetColor(Math.Clamp(fraction, 0, 1)).ToSKColor();

    public SKColor Colour(Layer layer)
    {
        SKColor colour =
            layer.Colour < 0 ? Grey
            : IsRamp ? Ramp(0.9 * layer.Colour / _last)
            : Colours[layer.Colour % Colours.Length];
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
        : _last >= Colours.Length ? 1.7f
        : 2.2f;

    public float[]? Dashes(Line line) =>
        line.Stroke switch
        {
            Stroke.Dashed => [7, 5],
            Stroke.Dotted => [2, 4],
            _ => IsRamp || line.Colour < 0 ? null : Rounds[line.Colour / Colours.Length],
        };
}
