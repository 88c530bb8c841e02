using System.Text;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;
using Kermack.Modeling;
using Kermack.Scheduling;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Bench;

/// <summary>Fits outbreaks whose true values are known, and counts how often the 95% intervals hold them.</summary>
internal static class Coverage
{
    private const int Outbreaks = 500;
    private const string Sir =
        "infection: S -> I @ beta*S*I/N\nI -> R @ gamma*I\nS(0) = N - I(0), R(0) = 0\nbeta = 1, gamma = 0.3, rho = 0.5\n";

    private static readonly Design[] Designs =
    [
        new("Poisson, number ill, 14 days", "N = 763, I(0) = 1\nfit beta, gamma\nobserve y ~ poisson(I)", NoiseKind.Poisson, 0, 14, day =>
            $"I({day})"
        ),
        new(
            "Least squares, number ill, 14 days",
            "N = 763, I(0) = 1\nfit beta, gamma\nobserve y ~ normal(I)",
            NoiseKind.Normal,
            15,
            14,
            day => $"I({day})"
        ),
        new(
            "Negative binomial, reported cases, 40 days",
            "N = 1e6, I(0) = 20\nfit beta, gamma, rho\nobserve y ~ negbin(rho*new(infection))",
            NoiseKind.NegBin,
            10,
            40,
            day => $"rho*total(infection, {day - 1}, {day})"
        ),
    ];

    public static void Run()
    {
        string[] names = ["beta", "gamma", "R0()"];
        double[][] shares =
        [
            .. Designs.Select(
                (design, at) =>
                {
                    bool[][] held = Workers.Map(
                        Outbreaks,
                        Environment.ProcessorCount,
                        () => Model.Parse(Sir + design.Lines),
                        (model, run) => Holds(design, model, names, new RandomStream((ulong)at + 1, run))
                    );
                    return names.Select((_, k) => 100.0 * held.Count(each => each[k]) / Outbreaks).ToArray();
                }
            ),
        ];
        Harness.Table([
            [$"{Outbreaks} outbreaks each", .. names],
            .. Designs.Zip(shares, (design, row) => (string[])[design.Name, .. row.Select(share => $"{Harness.Figure(share)}%")]),
        ]);
        if (shares.SelectMany(row => row).Any(share => share is < 92 or > 98))
        {
            throw new InvalidOperationException("Some intervals cover the truth less than 92% or more than 98% of the time.");
        }
    }

    private static bool[] Holds(Design design, Model model, string[] names, RandomStream random)
    {
        double gamma = 0.35 + (0.2 * random.NextUniform()),
            beta = gamma * (2.5 + (1.5 * random.NextUniform()));
        Trajectory truth = model.With("beta", beta).With("gamma", gamma).Simulate(design.Days);
        var table = new StringBuilder("day,y\n");
        for (int day = 1; day <= design.Days; day++)
        {
            table
                .Append(day)
                .Append(',')
                .Append(Prediction.Observe(ref random, design.Kind, truth.Measure(design.Mean(day)), design.Spread))
                .Append('\n');
        }

        FitResult fit = model.Fit(
            Dataset.Read(new MemoryStream(Encoding.UTF8.GetBytes(table.ToString()))),
            new FitOptions { Measures = [names[2]], Threads = 1 }
        );
        Estimate[] estimates = [fit.Parameters[names[0]], fit.Parameters[names[1]], fit.Measures[names[2]]];

        // An open end counts as a miss, so that a profile that fails cannot flatter the result.
        return [.. estimates.Zip([beta, gamma, beta / gamma], (estimate, value) => estimate.Lower <= value && value <= estimate.Upper)];
    }

    private sealed record Design(string Name, string Lines, NoiseKind Kind, double Spread, int Days, Func<int, string> Mean);
}
