using Kermack.Algebra;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;

namespace Kermack.Inference;

/// <summary>A cost near one place, as g·δ + δ'Hδ/2 in small changes δ of some slots. Its methods change it in place.</summary>
/// <param name="Gradient">g.</param>
/// <param name="Curvature">H, row after row; empty where only g is wanted.</param>
internal sealed record Quadratic(double[] Gradient, double[] Curvature)
{
    public Quadratic(int size)
        : this(new double[size], new double[size * size]) { }

    public int Size => Gradient.Length;

    public static Quadratic Of(Point point) => new(point.Gradient, point.Curvature);

    public Span<double> Row(int slot) => Curvature.AsSpan(slot * Size, Size);

    /// <summary>Adds a row of data with Fisher's information, given the slopes of its centre and of its spread.</summary>
    public void Add(NoiseTerm term, ReadOnlySpan<double> centre, ReadOnlySpan<double> spread)
    {
        for (int i = 0; i < Size; i++)
        {
            Gradient[i] += (term.ByCentre * centre[i]) + (term.BySpread * spread[i]);
            AddToRow(i, (term.CentreInformation * centre[i]) + (term.CrossInformation * spread[i]), centre);
            AddToRow(i, (term.CrossInformation * centre[i]) + (term.SpreadInformation * spread[i]), spread);
        }
    }

    /// <summary>The same cost in earlier slots, given the slopes A of these by those, a row for each: A'g and A'HA.</summary>
    public Quadratic Before(double[] slopes)
    {
        (Quadratic half, Quadratic whole, int count) = (new(Size), new(Size), slopes.Length / Size);
        for (int slot = 0; slot < count; slot++)
        {
            ReadOnlySpan<double> row = slopes.AsSpan(slot * Size, Size);
            Vectors.Add(whole.Gradient, Gradient[slot], row);
            for (int other = 0; other < count; other++)
            {
                half.AddToRow(other, Curvature[(other * Size) + slot], row);
            }
        }

        for (int at = 0; at < slopes.Length; at++)
        {
            whole.AddToRow(at % Size, slopes[at], half.Row(at / Size));
        }

        return whole;
    }

    /// <summary>The change in a slot becomes a sum of changes in others, and a factor on the change in what now takes its place.</summary>
    public void Substitute(int slot, IEnumerable<SlotTerm> sum, double own)
    {
        foreach ((int other, double factor) in sum.Append(new SlotTerm(slot, own)))
        {
            double kept = other == slot ? 0 : 1;
            Gradient[other] = (kept * Gradient[other]) + (factor * Gradient[slot]);
            for (int i = 0; i < Size && Curvature.Length > 0; i++)
            {
                Curvature[(other * Size) + i] = (kept * Curvature[(other * Size) + i]) + (factor * Curvature[(slot * Size) + i]);
            }

            for (int i = 0; i < Size && Curvature.Length > 0; i++)
            {
                Curvature[(i * Size) + other] = (kept * Curvature[(i * Size) + other]) + (factor * Curvature[(i * Size) + slot]);
            }
        }
    }

    /// <summary>Lets one slot take its best change for any change of the rest, which leaves the Schur complement.</summary>
    public void Minimise(int slot)
    {
        (double[] row, double slope) = ([.. Row(slot)], Gradient[slot]);
        Vectors.Add(Gradient, -slope / row[slot], row);
        for (int i = 0; i < Size; i++)
        {
            AddToRow(i, -row[i] / row[slot], row);
            Curvature[(i * Size) + slot] = 0;
        }

        Row(slot).Clear();
        Gradient[slot] = 0;
    }

    /// <summary>The cost where only some slots change.</summary>
    public Quadratic Among(int[] slots) =>
        new(
            Array.ConvertAll(slots, slot => Gradient[slot]),
            Curvature.Length == 0 ? [] : [.. slots.SelectMany(row => slots.Select(column => Curvature[(row * Size) + column]))]
        );

    private void AddToRow(int row, double factor, ReadOnlySpan<double> vector)
    {
        if (factor != 0)
        {
            Vectors.Add(Row(row), factor, vector);
        }
    }
}
