namespace Kermack.Simulation;

/// <summary>
/// Evenly spaced times from a start to an end, the last gap being shorter where the spacing does not fit. Times do not
/// drift: with decimal spacings they are worked out in whole numbers, so the third of 0.1 is 0.3 and not 0.30000000000000004.
/// </summary>
internal sealed class Grid
{
    private const double LargestWhole = 1e15;

    private readonly double _end;
    private readonly double _first;
    private readonly double _gap;
    private readonly double _scale = 1;

    /// <param name="start">The first time.</param>
    /// <param name="end">The last time, which may be before the first.</param>
    /// <param name="spacing">Above zero.</param>
    public Grid(double start, double end, double spacing)
    {
        (_end, _first, _gap) = (end, start, Math.CopySign(spacing, end - start));
        double gaps = Math.Abs(end - start) / spacing,
            nearest = Math.Round(gaps);
        double slack = (1e-13 * gaps) + (4e-16 * Math.Max(Math.Abs(start), Math.Abs(end)) / spacing);
        IsEven = Math.Abs(gaps - nearest) <= slack && (nearest > 0 || start == end);
        Gaps = (long)Math.Min(IsEven ? nearest : Math.Ceiling(gaps), LargestWhole);
        for (double scale = 1; (Math.Abs(start) + Math.Abs(end) + spacing) * scale < LargestWhole && scale <= 1e22; scale *= 10)
        {
            if (Math.Round(start * scale) / scale == start && Math.Round(spacing * scale) / scale == spacing)
            {
                (_first, _gap, _scale) = (Math.Round(start * scale), Math.Round(_gap * scale), scale);
                break;
            }
        }
    }

    /// <summary>One less than the number of times.</summary>
    public long Gaps { get; }

    /// <summary>Whether the last gap is a whole one.</summary>
    public bool IsEven { get; }

    public double this[long index] => index >= Gaps ? _end : (_first + (index * _gap)) / _scale;

    /// <summary>The largest power of ten that cuts a span into at least 100 gaps.</summary>
    public static double DefaultSpacing(double span)
    {
        double exponent = span == 0 ? 0 : Math.Max(-300, Math.Floor(Math.Log10(Math.Abs(span)) + 1e-9) - 2);
        return exponent < 0 ? 1 / Math.Pow(10, -exponent) : Math.Pow(10, exponent);
    }
}
