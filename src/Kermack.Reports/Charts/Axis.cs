namespace Kermack.Reports.Charts;

internal readonly record struct Tick(double Value, string Text);

/// <summary>A range of values, never empty, and where in it each value falls.</summary>
internal sealed record Axis(double Low, double High, bool Log = false)
{
    /// <summary>0 at the low end and 1 at the high end; NaN for a value that the axis cannot show.</summary>
    public double Fraction(double value) =>
        !Shows(value, Log) ? double.NaN
        : Log ? (Math.Log10(value) - Math.Log10(Low)) / (Math.Log10(High) - Math.Log10(Low))
        : (value / 2 - Low / 2) / (High / 2 - Low / 2);

    /// <summary>The x axis that the chart's panels share. Time runs from edge to edge; points get a margin.</summary>
    public static Axis Horizontal(Chart chart)
    {
        Layer[] layers = [.. chart.Layers, .. chart.Below?.Layers ?? []];
        return chart.XRange is { } range
            ? Covering([range.Low, range.High], chart.LogX)
            : Covering(
                layers.SelectMany(Xs),
                chart.LogX,
                margin: layers.Any(layer => layer is Markers or RankedBars or Histogram) ? 0.025 : 0
            );
    }

    public static Axis Vertical(Chart chart, double margin)
    {
        if (chart.Layers.OfType<RankedBars>().FirstOrDefault() is { } bars)
        {
            return new Axis(-0.7, bars.Shown().Length - 0.3);
        }

        if (chart.YRange is { } range && Shows(range.Low, chart.LogY) && Shows(range.High, chart.LogY))
        {
            return Covering([range.Low, range.High], chart.LogY);
        }

        // The names of vertical rules stand at the top, and need room above the curves.
        Axis Padded(double by) => Covering(chart.Layers.SelectMany(Ys), chart.LogY, chart.Layers.Any(layer => layer is HeatMap) ? 0 : by);
        bool hasNames = margin > 0 && chart.Layers.Any(layer => layer is VerticalRule { Text: not null });
        return hasNames ? Padded(margin) with { High = Padded(margin + 0.08).High } : Padded(margin);
    }

    public static Axis Covering(IEnumerable<double> values, bool log = false, double margin = 0)
    {
        double low = double.PositiveInfinity,
            high = double.NegativeInfinity;
        foreach (double value in values.Where(value => Shows(value, log)))
        {
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }

        if (low > high)
        {
            return log ? new Axis(1, 10, true) : new Axis(0, 1);
        }

        // A total that is constant but for rounding must look constant.
        bool constant = high - low <= Math.Max(1e-9 * Math.Abs(high), log ? 0 : 1e-300);
        if (log)
        {
            double factor = constant ? 10 : Math.Pow(10, margin * (Math.Log10(high) - Math.Log10(low)));
            return new Axis(Math.Max(low / factor, double.Epsilon), Math.Min(high * factor, double.MaxValue), true);
        }

        double room =
            !constant ? margin * high - margin * low
            : Math.Abs(high) > 1e-290 ? Math.Abs(high) / 10
            : 1;
        return new Axis(Math.Max(low - room, double.MinValue), Math.Min(high + room, double.MaxValue));
    }

    private static bool Shows(double value, bool log) => double.IsFinite(value) && (!log || value > 0);

    private static IEnumerable<double> Xs(Layer layer) =>
        layer switch
        {
            Line line => line.X,
            Markers markers => markers.X,
            DirectionField field => field.X,
            Region region => region.X,
            Band band => band.X,
            Histogram histogram => histogram.Edges,
            HeatMap map => map.X,
            RankedBars bars => bars.Shown().SelectMany(bar => new[] { 0, bar.Value, bar.Interval?.Low ?? 0, bar.Interval?.High ?? 0 }),
            _ => [],
        };

    private static IEnumerable<double> Ys(Layer layer) =>
        layer switch
        {
            Line line => line.Y,
            Markers markers => markers.Y,
            DirectionField field => field.Y,
            Region region => region.Y,
            Band band => band.Low.Concat(band.High),
            Histogram histogram => histogram.Heights.Append(0),
            HeatMap map => map.Y,
            HorizontalRule rule => [rule.At],
            _ => [],
        };
}
