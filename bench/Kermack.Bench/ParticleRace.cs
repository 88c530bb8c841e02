using System.Text.Json;

namespace Kermack.Bench;

/// <summary>The particle filter beside one in C++ written for the one model, and the same leaps without a filter.</summary>
internal static class ParticleRace
{
    private const string Model = "../shared/cases/models/consett.epi";
    private const string Data = "../shared/data/outbreaks/consett_measles_1948.csv";
    private const string Particles = "400000";

    // Seven in each of 42 weeks, for each particle.
    private const double Leaps = 400_000.0 * 7 * 42;

    // Each log-likelihood has a standard error of about 0.01, so this is four of those of their difference.
    private const double Agreement = 0.06;

    public static void Run()
    {
        if (!File.Exists(Model) || !File.Exists(Data))
        {
            Console.WriteLine($"Skipped: it needs {Model} and {Data}.");
            return;
        }

        string[] leaps = ["--stochastic", "leap", "--step", "1/7", "--seed", "1", "--json"];
        string[] Fit(string threads) =>
            [Harness.Tool, "fit", Model, Data, .. leaps, "--evaluate", "--particles", Particles, "--threads", threads];
        Finished[] runs = Harness.Race(
            3,
            Fit("1"),
            Fit("2"),
            [Harness.Build("consett_filter.cpp"), Data, Particles, "1"],
            [
                Harness.Tool,
                "run",
                Model,
                .. leaps,
                "--runs",
                Particles,
                "--until",
                "42",
                "--every",
                "42",
                "--set",
                "I(0)=10",
                "--threads",
                "1",
            ]
        );
        static double Likelihood(Finished run) => JsonElement.Parse(run.Output).GetProperty("log_likelihood").GetDouble();
        (double own, double peer) = (Likelihood(runs[0]), runs[2].Numbers[0]);
        if (!(Math.Abs(own - peer) <= Agreement) || own != Likelihood(runs[1]))
        {
            throw new InvalidOperationException($"The log-likelihoods do not agree: {own} and {Likelihood(runs[1])}, and {peer} in C++.");
        }

        string[] Row(string name, Finished run) =>
            [
                name,
                .. new[] { run.Seconds, 1e9 * run.Seconds / Leaps, run.Megabytes, run.Seconds / runs[0].Seconds }.Select(Harness.Figure),
            ];
        Harness.Table(
            ["Measles in Consett, 400,000 particles", "s", "ns a leap", "MB", "Time ÷ Kermack's"],
            Row("Kermack, one thread", runs[0]),
            Row("Kermack, two threads", runs[1]),
            Row("C++ filter", runs[2]),
            Row("`run --stochastic leap`, as many runs, one thread", runs[3])
        );
    }
}
