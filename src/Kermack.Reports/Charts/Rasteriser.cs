using System.Diagnostics.CodeAnalysis;
using Kermack.Diagnostics;

namespace Kermack.Reports.Charts;

/// <summary>Turns pictures into pixels: with Skia, unless a front end supplies another way.</summary>
/// <remarks>
/// <para><see cref="Current"/> is given this JSON. Colours are <c>#rrggbbaa</c>, and areas are <c>[x, y, width, height]</c>.</para>
/// <code>
/// { width, height, scale, left, top, shapes: Shape[], captions: Caption[] }
/// Shape   = { path, fill?, stroke?, width?, dashes? }   SVG path data, filled and then stroked, with round joins
///         | { clip: area, shapes: Shape[] }
///         | { image: area, columns, rows, pixels }      RGBA in base64, stretched without smoothing
/// Caption = { text, x, y, size, weight, align, upright, fill }
/// </code>
/// <para>
/// Fill a canvas of width by height with white, scale it, translate it by (-left, -top), and draw the shapes and then the captions.
/// A caption is in Inter, with (x, y) on its baseline. An upright one is turned about that point to read from the bottom up.
/// </para>
/// </remarks>
public static class Rasteriser
{
    /// <summary>Takes the JSON, and gives red, green, blue and alpha for each pixel, in rows from the top. Null for Skia.</summary>
    public static Func<string, byte[]>? Current { get; set; }

    /// <summary>A trimmed program that turns this switch off is left without Skia and the typeface.</summary>
    [FeatureSwitchDefinition("Kermack.Reports.HasSkia")]
    internal static bool HasSkia => !AppContext.TryGetSwitch("Kermack.Reports.HasSkia", out bool isOn) || isOn;

    internal static byte[] Png(Figure figure) => Png(figure, Current);

    /// <summary>Two pixels to each of the SVG's, for print; fewer where that would pass 40 million.</summary>
    internal static byte[] Png(Figure figure, Func<string, byte[]>? draw)
    {
        float scale = Math.Min(2, MathF.Sqrt(40e6f / (figure.View.Width * figure.View.Height)));
        (int columns, int rows) = ((int)(figure.View.Width * scale), (int)(figure.View.Height * scale));
        byte[] pixels = draw is null ? BySkia(figure, columns, rows, scale) : draw(FigureJson.Of(figure, columns, rows, scale));
        return PngFile.Of(pixels, columns, rows);
    }

    private static byte[] BySkia(Figure figure, int columns, int rows, float scale)
    {
        try
        {
            return HasSkia ? SkiaPainter.Pixels(figure, columns, rows, scale) : throw new DllNotFoundException();
        }
        catch (Exception fault) when (IsFailureToLoad(fault))
        {
            throw new ComputationException(
                Code.NoRasteriser,
                "A PNG picture needs the Skia library, which is missing or cannot be loaded on this system.",
                "Use .svg for a picture and .html for a report, which need no library."
            );
        }
    }

    private static bool IsFailureToLoad(Exception fault) =>
        fault
            is DllNotFoundException
                or EntryPointNotFoundException
                or BadImageFormatException
                or FileNotFoundException
                or FileLoadException
                or TypeInitializationException;
}
