namespace Kermack.Reports.Charts;

/// <summary>A place in the plot: (0, 0) is the bottom left corner and (1, 1) the top right.</summary>
internal readonly record struct Spot(double X, double Y)
{
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);

    public bool IsInside => X is > -1e-9 and < 1 + 1e-9 && Y is > -1e-9 and < 1 + 1e-9;

    public Spot Toward(Spot other, double share) => new(X + (other.X - X) * share, Y + (other.Y - Y) * share);
}

/// <summary>A series made ready to draw.</summary>
internal static class Trace
{
    /// <summary>
    /// The unbroken stretches of a line. Of successive points in one of <paramref name="columns"/> columns only the first, lowest, highest
    /// and last are kept, which draws the same picture (M4: Jugel and others, VLDB 2014).
    /// </summary>
    public static List<List<Spot>> Stretches(Line line, Axis x, Axis y, int columns)
    {
        Spot At(int index) => new(x.Fraction(line.X[index]), y.Fraction(line.Y[index]));
        List<List<Spot>> stretches =
        [
            [],
        ];
        for (int first = 0, next = 1; first < line.X.Count; first = next++)
        {
            if (!At(first).IsFinite)
            {
                if (stretches[^1].Count > 0)
                {
                    stretches.Add([]);
                }

                continue;
            }

            double column = Math.Floor(At(first).X * columns);
            int lowest = first,
                highest = first;
            for (; next < line.X.Count && At(next) is { IsFinite: true } spot && Math.Floor(spot.X * columns) == column; next++)
            {
                lowest = line.Y[next] < line.Y[lowest] ? next : lowest;
                highest = line.Y[next] > line.Y[highest] ? next : highest;
            }

            stretches[^1].AddRange(new[] { first, lowest, highest, next - 1 }.Distinct().Order().Select(At));
        }

        stretches.RemoveAll(stretch => stretch.Count == 0);
        return stretches;
    }

    /// <summary>The parts of a stretch that lie in the plot, each of at least two spots.</summary>
    public static List<List<Spot>> Visible(List<Spot> stretch)
    {
        List<List<Spot>> parts = [];
        foreach ((Spot start, Spot end) in stretch.Zip(stretch.Count == 1 ? stretch : stretch.Skip(1)))
        {
            if (Clip(start, end) is var (from, to))
            {
                if (parts.Count == 0 || !start.IsInside)
                {
                    parts.Add([from]);
                }

                parts[^1].Add(to);
            }
        }

        return parts;
    }

    // Liang and Barsky (1984).
    private static (Spot From, Spot To)? Clip(Spot from, Spot to)
    {
        double enter = 0,
            leave = 1;
        foreach ((double start, double change) in (ReadOnlySpan<(double, double)>)[(from.X, to.X - from.X), (from.Y, to.Y - from.Y)])
        {
            double atLow = (-1e-9 - start) / change,
                atHigh = (1 + 1e-9 - start) / change;
            (enter, leave) = (Math.Max(enter, Math.Min(atLow, atHigh)), Math.Min(leave, Math.Max(atLow, atHigh)));
        }

        return enter <= leave ? (from.Toward(to, enter), from.Toward(to, leave)) : null;
    }
}
