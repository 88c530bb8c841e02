namespace Kermack.Ensembles;

/// <summary>
/// One result over many runs. Its statistics cover the runs in which it has a value, and are NaN where there are too few.
/// </summary>
public sealed record Distribution
{
    /// <summary>The runs in which it has a value.</summary>
    public long Count { get; init; }

    /// <summary>The runs that did not fail, but in which it has no finite value, as for a <c>when</c> that never holds.</summary>
    public long Undefined { get; init; }

    /// <summary>The mean, correctly rounded.</summary>
    public double Mean { get; init; }

    /// <summary>The standard deviation, with n - 1 as the divisor.</summary>
    public double StandardDeviation { get; init; }

    /// <summary>The least value.</summary>
    public double Min { get; init; }

    /// <summary>The 2.5% quantile.</summary>
    public double Q025 { get; init; }

    /// <summary>The lower quartile.</summary>
    public double Q25 { get; init; }

    /// <summary>The median.</summary>
    public double Median { get; init; }

    /// <summary>The upper quartile.</summary>
    public double Q75 { get; init; }

    /// <summary>The 97.5% quantile.</summary>
    public double Q975 { get; init; }

    /// <summary>The greatest value.</summary>
    public double Max { get; init; }

    /// <summary>No quantile is further than this from that of all the values. It is 0 unless there were too many to keep.</summary>
    public double QuantileError { get; init; }
}
