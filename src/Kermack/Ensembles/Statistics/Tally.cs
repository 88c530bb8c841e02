namespace Kermack.Ensembles.Statistics;

/// <summary>All that is kept of one result over many runs. No bit of it depends on the order of the runs.</summary>
/// <param name="capacity">The quantiles are exact while there are no more different values than this.</param>
internal sealed class Tally(int capacity)
{
    private readonly Moments _moments = new();
    private readonly QuantileSketch _sketch = new(capacity);
    private long _undefined;

    /// <summary>The defined values, rising. While the quantiles are exact, each bucket holds one value and its count.</summary>
    public Bucket[] Buckets() => _sketch.Buckets();

    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            _moments.Add(value);
            _sketch.Add(value);
        }
        else
        {
            _undefined++;
        }
    }

    public void Absorb(Tally other)
    {
        _undefined += other._undefined;
        _moments.Absorb(other._moments);
        _sketch.Absorb(other._sketch);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_undefined);
        _moments.Write(writer);
        _sketch.Write(writer);
    }

    public void Absorb(BinaryReader reader)
    {
        _undefined += reader.ReadInt64();
        _moments.Absorb(reader);
        _sketch.Absorb(reader);
    }

    public Distribution Summarise()
    {
        (Bucket[] buckets, long count, double error) = (Buckets(), _moments.Count, 0);
        (int at, long before) = (0, 0);

        // Ranks are asked for in rising order, but for a step back. Within a bucket the values are taken as evenly spread.
        double Ranked(long rank)
        {
            for (; rank < before; before -= buckets[at].Count)
            {
                at--;
            }

            for (; rank >= before + buckets[at].Count; at++)
            {
                before += buckets[at].Count;
            }

            (double low, double high, long size) = buckets[at];
            long place = rank - before;
            error = place == 0 || place == size - 1 ? error : Math.Max(error, high - low);
            return place == size - 1 ? high : low + ((high - low) * place / (size - 1));
        }

        // Definition 7 of Hyndman and Fan (1996), the default of R and NumPy.
        double Quantile(int thousandths)
        {
            if (count == 0)
            {
                return double.NaN;
            }

            (long rank, long rest) = Math.DivRem((count - 1) * thousandths, 1000);
            double below = Ranked(rank);
            return rest == 0 ? below : below + ((Ranked(rank + 1) - below) * (rest / 1000.0));
        }

        return new Distribution
        {
            Count = count,
            Undefined = _undefined,
            Mean = _moments.Mean,
            StandardDeviation = _moments.Deviation,
            Min = Quantile(0),
            Q025 = Quantile(25),
            Q25 = Quantile(250),
            Median = Quantile(500),
            Q75 = Quantile(750),
            Q975 = Quantile(975),
            Max = Quantile(1000),
            QuantileError = error,
        };
    }
}
