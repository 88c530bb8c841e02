namespace Kermack.Reports.Charts;

/// <summary>The key to a panel. It stands to the right of the plot or above it, where it cannot cover the data.</summary>
internal sealed class Legend
{
    private const float Size = 13,
        Pitch = 20,
        Swatch = 30,
        Gap = 18;

    private readonly Chart _chart;
    private readonly Palette _palette;
    private readonly (Layer Layer, string Text)[] _entries;
    private readonly string _footer = "";

    public Legend(Chart chart, Palette palette, float height)
    {
        (_chart, _palette) = (chart, palette);
        Layer[] all = [.. chart.Layers.Where(layer => layer.Label is not null).DistinctBy(layer => (layer.Label, layer.Colour))];
        int room = (int)Math.Min(height / Pitch, _palette.IsRamp ? 12 : all.Length);
        if (all.Length > room + 1)
        {
            _footer = $"{room} of {all.Length} named";
            all = [.. Enumerable.Range(0, room).Select(index => all[index * (all.Length - 1) / (room - 1)])];
        }

        _entries =
        [
            .. all.Select(layer =>
                (layer, Lettering.Shortened(layer.Meaning is null ? layer.Label! : $"{layer.Label}: {layer.Meaning}", Size, 220))
            ),
        ];
    }

    public float Width =>
        _entries.Length == 0
            ? 0
            : Gap + Math.Max(Swatch + 8 + _entries.Max(entry => Lettering.Width(entry.Text, Size)), Lettering.Width(_footer, Size));

    public void Draw(Figure figure, float left, float top)
    {
        foreach ((int row, (Layer layer, string text)) in _entries.Index())
        {
            DrawEntry(figure, layer, text, left + Gap, top + 8 + row * Pitch);
        }

        if (_footer.Length > 0)
        {
            figure.Captions.Add(new(_footer, new(left + Gap, top + 8 + _entries.Length * Pitch), Size) { Colour = Palette.Muted });
        }
    }

    /// <summary>Sets the entries in lines, like words, and returns the lower edge.</summary>
    public float DrawAcross(Figure figure, float left, float top, float right)
    {
        (float x, float y) = (left, top + Pitch / 2);
        foreach ((Layer layer, string text) in _entries)
        {
            float width = Swatch + 8 + Lettering.Width(text, Size);
            (x, y) = x + width > right ? (left, y + Pitch) : (x, y);
            DrawEntry(figure, layer, text, x, y);
            x += width + Gap;
        }

        return y + Pitch / 2;
    }

    private void DrawEntry(Figure figure, Layer layer, string text, float left, float y)
    {
        Rgba colour = _palette.Colour(layer);
        if (layer is VerticalRule { IsMark: true })
        {
            figure.Stroke([new(left + Swatch / 2, y - 4), new(left + Swatch / 2, y + 4)], Palette.Muted, 1);
        }
        else if (layer is Line or Rule or DirectionField)
        {
            (float width, float[]? dashes) = layer is Line line
                ? (_palette.Width(line), _palette.Dashes(line))
                : (1, (layer as Rule)?.Dashes);
            figure.Stroke([new(left, y), new(left + Swatch, y)], layer is DirectionField ? Palette.Grey : colour, width, dashes);
        }
        else if (layer is Markers markers)
        {
            figure.Box(Rect.Sized(left + Swatch / 2 - 4, y - 4, 8, 8), markers.Filled ? colour : Rgba.White, colour, 4);
        }
        else
        {
            // A band is seen through those that it lies on, so its swatch is built up in the same way.
            int under = _chart.Layers.TakeWhile(other => other != layer).Count(other => other is Band && other.Colour == layer.Colour);
            for (int coat = layer is Band ? under : 0; coat >= 0; coat--)
            {
                figure.Box(Rect.Sized(left, y - 6, Swatch, 12), colour);
            }
        }

        figure.Captions.Add(new(text, new(left + Swatch + 8, y), Size));
    }
}
