using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Stochastic;

namespace Kermack.Inference.Scoring;

/// <summary>One place at one past date, with all that a forecast then could have known.</summary>
/// <param name="Location">The place's label.</param>
/// <param name="Reference">The date.</param>
/// <param name="Data">The rows that are seen.</param>
/// <param name="Last">The time of the newest row that any place then had, from which horizons count.</param>
internal sealed record Origin(string Location, double Reference, Dataset Data, double Last)
{
    /// <summary>A seed of its own, so that the errors of sampling cancel over a backtest, whichever other places and dates that has.</summary>
    public ulong Seed(ulong seed) =>
        new RandomStream(Location.Aggregate(seed, (mixed, letter) => RandomStream.Branch(mixed, letter)), (long)Reference).NextBits();

    /// <summary>The forecasts of a column that are due, as yet without quantiles.</summary>
    public QuantileForecast[] Due(string target, Period period, int horizons) =>
        [
            .. Enumerable
                .Range(0, horizons)
                .Select(horizon => new QuantileForecast(
                    target,
                    Location,
                    Reference,
                    horizon,
                    period.After(Last, horizon + 1),
                    QuantileForecast.HubLevels,
                    []
                )),
        ];
}

/// <summary>One model's fit at one origin.</summary>
/// <param name="Model">Its name.</param>
/// <param name="Origin">The place and the date.</param>
/// <param name="Forecasts">Its forecasts, or the baseline's where it failed.</param>
/// <param name="Warnings">Those of the fit.</param>
/// <param name="Failure">Why it failed, if it did.</param>
internal sealed record Attempt(string Model, Origin Origin, QuantileForecast[] Forecasts, Diagnostic[] Warnings, KermackException? Failure)
{
    public Diagnostic? Cause => Failure?.Diagnostics.OrderBy(each => each.IsWarning).First();
}
