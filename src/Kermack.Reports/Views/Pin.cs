using Kermack.Diagnostics;
using Kermack.Reports.Charts;

namespace Kermack.Reports.Views;

/// <summary>A curve of a <see cref="Pin"/>. Null is a gap.</summary>
/// <param name="X">Its points across.</param>
/// <param name="Y">Its points up.</param>
/// <param name="Colour">The colour that it had.</param>
/// <param name="Below">Whether it was in the lower panel.</param>
public sealed record PinnedCurve(IReadOnlyList<double?> X, IReadOnlyList<double?> Y, int Colour = 0, bool Below = false);

/// <summary>The curves of an earlier result, kept to compare with.</summary>
/// <param name="Label">What tells them from the present ones.</param>
/// <param name="Curves">The curves.</param>
public sealed record Pin(string Label, IReadOnlyList<PinnedCurve> Curves)
{
    private static readonly Stroke[] Strokes = [Stroke.Dotted, Stroke.Dashed, Stroke.Faint];

    /// <summary>The chart with pins behind it.</summary>
    internal static Chart Behind(Chart chart, IReadOnlyList<Pin> pins)
    {
        if (pins.Any(pin => pin?.Label is null || pin.Curves?.All(curve => curve is { X: { } x, Y: { } y } && x.Count == y.Count) != true))
        {
            throw new InputException(Code.BadRequest, "A pin lacks its label, or a curve has unequal lists of x and y.", "Pin it again.");
        }

        Layer[] Layers(bool isBelow) => [.. pins.SelectMany((pin, at) => pin.Layers(at, pins.Count, isBelow))];
        if (pins.Count == 0 || chart.Layers is [HeatMap or RankedBars])
        {
            return chart;
        }

        // A pinned curve has its role's colour already, so the chart must take its own before the two meet.
        chart = chart.Coloured();
        Layer[] pinned = Layers(isBelow: false);
        Chart WithOwn(Chart panel) =>
            panel with
            {
                Layers = [.. pinned.Where(pin => panel.Layers.OfType<Line>().Any(line => line.Colour == pin.Colour)), .. panel.Layers],
            };
        return chart with
        {
            Layers = [.. pinned, .. chart.Layers],
            Below = chart.Below is { } below ? below with { Layers = [.. Layers(isBelow: true), .. below.Layers] } : null,
            Panels = [.. chart.Panels.Select(WithOwn)],
        };
    }

    private IEnumerable<Layer> Layers(int place, int count, bool isBelow)
    {
        static double[] Known(IReadOnlyList<double?> values) => [.. values.Select(value => value ?? double.NaN)];

        // Where the strokes run out, numbers tell the pins apart.
        bool isNumbered = count > Strokes.Length;
        foreach ((int at, PinnedCurve curve) in Curves.Where(curve => curve.Below == isBelow).Index())
        {
            (double[] x, double[] y) = (Known(curve.X), Known(curve.Y));
            yield return new Line(x, y, Strokes[place % Strokes.Length])
            {
                Colour = curve.Colour,
                Label = at == 0 && !isBelow ? Printable.Text(isNumbered ? $"{place + 1}: {Label}" : Label) : null,
            };
            if (isNumbered && x.Length > 0 && x.Length * (place + 1) / (count + 2) is var point)
            {
                yield return new Markers([x[point]], [y[point]], Filled: false, Text: $"{place + 1}") { Colour = curve.Colour };
            }
        }
    }
}
