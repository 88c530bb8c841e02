namespace Kermack.Inference;

/// <summary>What a model says of each row of a series.</summary>
internal sealed record FittedSeries(ObservedSeries Series, double[] Centres, double[] Spreads)
{
    /// <summary>The value that is drawn as the fit. Particles give their own, since no one centre stands for them.</summary>
    public double[] Expected { get; init; } = [.. Centres.Select((centre, row) => Noise.Expected(Series.Kind, centre, Spreads[row]))];

    public double[] Residuals { get; init; } = [.. Centres.Select((centre, row) => Series.Residual(row, centre, Spreads[row]))];
}
