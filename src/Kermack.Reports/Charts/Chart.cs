namespace Kermack.Reports.Charts;

/// <summary>What to plot, free of any drawing library. Layers are painted in order.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<Layer> Layers)
{
    /// <summary>Values that are not positive become gaps.</summary>
    public bool LogY { get; init; }

    public bool LogX { get; init; }

    public Interval? XRange { get; init; }

    public Interval? YRange { get; init; }

    /// <summary>Where given, x counts days from this date and the axis shows dates.</summary>
    public DateOnly? DayZero { get; init; }

    public string? Note { get; init; }

    /// <summary>A lower panel, such as residuals. It takes its title, note and x axis from this chart.</summary>
    public Chart? Below { get; init; }

    /// <summary>A second, smaller chart in the same picture, with a title and axes of its own.</summary>
    public Chart? Sequel { get; init; }

    /// <summary>Small panels side by side beneath, which share the x axis and the legend. Each is named by its title.</summary>
    public IReadOnlyList<Chart> Panels { get; init; } = [];

    /// <summary>Named panels that take the place of the plot. They have this chart's x axis, and its layers are only their key.</summary>
    public IReadOnlyList<Facet> Facets { get; init; } = [];

    /// <summary>The palette index that takes the place of a layer's own, here and in the panels, so that marks follow their curves.</summary>
    public IReadOnlyDictionary<int, int> Colours { get; init; } = new Dictionary<int, int>();

    /// <summary>The chart as it is drawn, with <see cref="Colours"/> put into its layers.</summary>
    public Chart Coloured() => Colours.Count == 0 ? this : Coloured(Colours) with { Colours = new Dictionary<int, int>() };

    private Chart Coloured(IReadOnlyDictionary<int, int> colours) =>
        this with
        {
            Layers = [.. Layers.Select(layer => layer with { Colour = colours.GetValueOrDefault(layer.Colour, layer.Colour) })],
            Below = Below?.Coloured(colours),
            Panels = [.. Panels.Select(panel => panel.Coloured(colours))],
        };
}

/// <summary>One of a chart's named panels.</summary>
/// <param name="Chart">Its title is the name, and its note a remark that stands beside that where there is room.</param>
/// <param name="Across">How many such panels fill a row.</param>
internal sealed record Facet(Chart Chart, int Across)
{
    /// <summary>Whether it is low, as for residuals.</summary>
    public bool IsMinor { get; init; }
}

internal readonly record struct Interval(double Low, double High);

internal enum Stroke
{
    Solid,
    Dashed,
    Dotted,
    Faint,
}

internal abstract record Layer
{
    /// <summary>The entry in the legend; none if null.</summary>
    public string? Label { get; init; }

    /// <summary>What the model's author says the curve is, which the legend adds to the label.</summary>
    public string? Meaning { get; init; }

    /// <summary>An index into the palette, from 0; negative for grey.</summary>
    public int Colour { get; init; }
}

/// <summary>A curve through the points in order. A value that is not finite leaves a gap.</summary>
internal sealed record Line(IReadOnlyList<double> X, IReadOnlyList<double> Y, Stroke Stroke = Stroke.Solid, bool Dots = false) : Layer;

/// <summary>Separate points, with <paramref name="Text"/> beside the first.</summary>
internal sealed record Markers(IReadOnlyList<double> X, IReadOnlyList<double> Y, bool Filled = true, string? Text = null) : Layer;

/// <summary>A line across the plot, such as an event or a threshold. Text that finds no room is left out.</summary>
internal abstract record Rule(double At, string? Text) : Layer
{
    public Stroke Stroke { get; init; } = Stroke.Dashed;

    public float[]? Dashes =>
        Stroke == Stroke.Dashed ? [4, 4]
        : Stroke == Stroke.Dotted ? [1, 3]
        : null;
}

internal sealed record VerticalRule(double At, string? Text = null) : Rule(At, Text)
{
    /// <summary>Whether it shrinks to a mark along the top, as one of many that would hide the curves.</summary>
    public bool IsMark { get; init; }
}

internal sealed record HorizontalRule(double At, string? Text = null) : Rule(At, Text);

/// <summary>Arrows of equal length at (X, Y), pointing along (Dx, Dy).</summary>
internal sealed record DirectionField(IReadOnlyList<double> X, IReadOnlyList<double> Y, IReadOnlyList<double> Dx, IReadOnlyList<double> Dy)
    : Layer;

/// <summary>A lightly shaded polygon.</summary>
internal sealed record Region(IReadOnlyList<double> X, IReadOnlyList<double> Y) : Layer;

/// <summary>Shading between two curves. Give nested bands widest first.</summary>
internal sealed record Band(IReadOnlyList<double> X, IReadOnlyList<double> Low, IReadOnlyList<double> High) : Layer;

/// <summary>Bins, with one edge more than heights.</summary>
internal sealed record Histogram(IReadOnlyList<double> Edges, IReadOnlyList<double> Heights) : Layer;

internal sealed record Bar(string Name, double Value, Interval? Interval = null);

/// <summary>Horizontal bars, largest in size on top. Their names take the place of the y axis.</summary>
internal sealed record RankedBars(IReadOnlyList<Bar> Bars) : Layer
{
    public const int MostShown = 30;

    /// <summary>The bars that are drawn, from the bottom up.</summary>
    public Bar[] Shown() => [.. Bars.OrderByDescending(bar => Math.Abs(bar.Value)).Take(MostShown).Reverse()];
}

/// <summary>Values[i, j] at (X[i], Y[j]). Contours are at round values unless <paramref name="Levels"/> are given.</summary>
internal sealed record HeatMap(
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    double[,] Values,
    string ValueLabel,
    IReadOnlyList<double>? Levels = null
) : Layer;
