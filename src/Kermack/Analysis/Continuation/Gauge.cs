namespace Kermack.Analysis.Continuation;

/// <summary>
/// Measures lengths by relative change, so that a handful of infected among ten million, or the first decade of six, gets its
/// share of the steps. Each coordinate has a floor, below which its changes count absolutely, so that it can reach zero.
/// </summary>
/// <param name="Floors">One for each coordinate of a place.</param>
/// <param name="Low">The lowest varied value.</param>
/// <param name="High">The highest.</param>
internal sealed record Gauge(double[] Floors, double Low, double High)
{
    // The whole range is at least this long.
    private const double RangeLength = 8;

    public static double[] Between(double[] from, double[] to, double share) =>
        [.. from.Zip(to, (a, b) => a == b ? a : double.Lerp(a, b, share))];

    public static double[] Difference(double[] to, double[] from) => [.. to.Zip(from, (a, b) => a - b)];

    public static double[] Moved(double[] place, double[] direction, double length) =>
        [.. place.Zip(direction, (a, d) => a + (length * d))];

    /// <summary>The change in a coordinate that has length 1 at a place.</summary>
    public double Unit(double[] place, int at) =>
        1 / ((1 / (Math.Abs(place[at]) + Floors[at])) + (at == place.Length - 1 ? RangeLength / (High - Low) : 0));

    /// <summary>The end of the range that a place has all but reached. The equations may be singular there, as when a rate becomes zero.</summary>
    public double? EndNear(double[] place) =>
        (1e-6 * Unit(place, place.Length - 1)) is var reach && place[^1] - Low < reach ? Low
        : High - place[^1] < reach ? High
        : null;

    public double Dot(double[] place, double[] one, double[] other)
    {
        double sum = 0;
        for (int i = 0; i < place.Length; i++)
        {
            double unit = Unit(place, i);
            sum += one[i] / unit * (other[i] / unit);
        }

        return sum;
    }

    public double Length(double[] place, double[] direction) => Math.Sqrt(Dot(place, direction, direction));

    public double Distance(double[] from, double[] to) => Length(from, Difference(to, from));

    public double[] Normalised(double[] place, double[] direction)
    {
        double length = Length(place, direction);
        return Array.ConvertAll(direction, part => part / length);
    }
}
