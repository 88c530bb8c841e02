using System.Diagnostics;
using System.Text.Json;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Search;
using Kermack.Simulation;

namespace Kermack.Bench;

/// <summary>The boarding-school fit beside SciPy: one search, the whole command, and the sampler.</summary>
internal static class Fitting
{
    private const string Peer = "bench/peers/school_scipy.py";

    public static void Run()
    {
        (double[] found, double seconds) = OneSearch();
        double[] peer = Harness.Execute(Harness.Python, Peer, "50").Numbers;
        if (Math.Abs((found[0] / peer[0]) - 1) > 1e-4 || Math.Abs((found[1] / peer[1]) - 1) > 1e-4)
        {
            throw new InvalidOperationException("The two searches found different optima.");
        }

        Finished[] runs = Harness.Race(
            9,
            [Harness.Tool, "fit", "boarding-school"],
            [Harness.Python, Peer],
            [Harness.Tool, "fit", "boarding-school", "--bayes", "--json"]
        );
        static string[] Row(string name, double own, double other) =>
            [name, Harness.Figure(1000 * own), Harness.Figure(1000 * other), Harness.Figure(other / own)];
        Harness.Table(
            ["Boarding school", "Kermack, ms", "SciPy, ms", "SciPy ÷ Kermack"],
            Row("One search from the same start", seconds, peer[2]),
            Row("Whole process: all starts and intervals, against one start", runs[0].Seconds, runs[1].Seconds)
        );

        double worth = JsonElement
            .Parse(runs[2].Output)
            .GetProperty("parameters")
            .EnumerateObject()
            .Min(each => each.Value.GetProperty("ess").GetDouble());
        Harness.Table(
            ["`--bayes`, whole process", "Seconds", "Least effective samples", "Each second"],
            ["4 chains of 1,000 draws", Harness.Figure(runs[2].Seconds), Harness.Figure(worth), Harness.Figure(worth / runs[2].Seconds)]
        );
    }

    // The first seconds let the JIT reach its last tier. Each search has a fresh likelihood, so that it reuses no run.
    private static (double[] Values, double Seconds) OneSearch()
    {
        using FileStream table = File.OpenRead("examples/boarding-school.csv");
        FitProblem problem = new DataBinding(Model.Parse(File.ReadAllText("examples/boarding-school.epi")), Dataset.Read(table)).Problem;
        var objective = new Objective(new Likelihood(problem, new SimulationOptions()));
        double[] start = [.. problem.Unknowns.Select(unknown => unknown.Coordinate(unknown.Guess))],
            found = start;
        List<double> seconds = [];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 3;)
        {
            long began = Stopwatch.GetTimestamp();
            found = objective.ForThread().Search(null).Minimise(start, objective.Box).At;
            seconds.Add(Stopwatch.GetElapsedTime(began).TotalSeconds);
        }

        return (objective.ValuesAt(found), seconds[^500..].Order().ElementAt(250));
    }
}
