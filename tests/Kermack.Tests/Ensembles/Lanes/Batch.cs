using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Lanes;
using Kermack.Language.Reading;
using Kermack.Simulation;

namespace Kermack.Tests.Ensembles.Lanes;

/// <summary>Some runs of a model, with inputs spread over ranges in no order, so that neighbours differ.</summary>
internal sealed class Batch
{
    public const int Runs = 19;

    public Batch(Model model, string measures, params (string Name, double Low, double High)[] ranges)
    {
        Plan = new RunPlan(model, new SimulationOptions())
        {
            Inputs =
            [
                .. ranges.Select(range => new RunInput(
                    range.Name.Replace("(0)", ""),
                    range.Name.EndsWith("(0)", StringComparison.Ordinal)
                )),
            ],
            Measures = [.. measures.Split(';').Select(measure => Fragments.Measure(model, measure, "measure"))],
        };
        Inputs =
        [
            .. Enumerable
                .Range(0, Runs)
                .SelectMany(run =>
                    ranges.Select((range, at) => range.Low + ((range.High - range.Low) * (run * (7 + at) % Runs) / (Runs - 1)))
                ),
        ];
    }

    public RunPlan Plan { get; set; }

    public double[] Inputs { get; }

    /// <summary>Checks that all widths and blocks give the same bits, and that these are the scalar engine's results.</summary>
    /// <returns>The results, and how many runs left the lanes.</returns>
    public (double[] Results, long HandedOver) Verify(double relative = 2e-7, double absolute = 0)
    {
        LanePlan plan = Assert.IsType<LanePlan>(LanePlan.For(Plan));
        var widest = (LaneEngine)LaneWidth.Create(plan);
        (double[] results, string?[] failures) = Compute(widest, Runs);
        (double[] expected, string?[] expectedFailures) = Compute(new ScalarEngine(Plan), Runs);
        Assert.Equal(expectedFailures, failures);
        for (int at = 0; at < results.Length; at++)
        {
            Assert.True(
                expected[at].Equals(results[at]) || Math.Abs(results[at] - expected[at]) <= absolute + (relative * Math.Abs(expected[at])),
                $"Result {at % Plan.Width} of run {at / Plan.Width} is {results[at]:R} in lanes and {expected[at]:R} alone."
            );
        }

        foreach ((int lanes, int block) in new[] { (2, Runs), (4, 7), (8, 1) })
        {
            Assert.Equal(results, Compute(LaneWidth.Create(plan, lanes), block).Results);
        }

        return (results, widest.HandedOver);
    }

    private (double[] Results, string?[] Failures) Compute(IRunEngine engine, int block)
    {
        (int count, int width) = (Plan.Inputs.Count, Plan.Width);
        (double[] results, var failures) = (new double[Runs * width], new Diagnostic?[Runs]);
        for (int first = 0; first < Runs; first += block)
        {
            int runs = Math.Min(block, Runs - first);
            engine.Compute(
                first,
                Inputs.AsSpan(first * count, runs * count),
                results.AsSpan(first * width, runs * width),
                failures.AsSpan(first, runs)
            );
        }

        return (
            [.. results.Select((result, at) => failures[at / width] is null or { IsWarning: true } ? result : double.NaN)],
            [.. failures.Select(failure => failure?.Message)]
        );
    }
}
