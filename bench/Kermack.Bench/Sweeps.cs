using System.Diagnostics;
using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Language.Reading;
using Kermack.Simulation;

namespace Kermack.Bench;

/// <summary>Whole sweeps of final(I) over b beside Boost.odeint at tolerance 1e-8. Kermack must be at least as accurate.</summary>
internal static class Sweeps
{
    private const double PeerTolerance = 1e-8;
    private const int Checked = 201;

    private const string Seasonal = """
        S -> E @ b*(1 + 0.2*cos(2*pi*t/365))*S*I/N
        E -> I @ 0.2*E
        I -> R @ 0.125*I
        R -> S @ 0.005*R
        b = 0.4, N = 1e6
        S(0) = N - 10, E(0) = 0, I(0) = 10, R(0) = 0
        at 60: b = 0.6*b
        until 730
        """;

    private const string Ages = """
        index i, j in 1..16
        C[i, j] = 1/(1 + (i - j)^2)
        N[i] = 1000*i
        S[i] -> E[i] @ b*S[i]*sum(j, C[i, j]*I[j]/N[j])
        E[i] -> I[i] @ 0.25*E[i]
        I[i] -> R[i] @ 0.2*I[i]
        b = 0.2
        S[i](0) = N[i] - 1, E[i](0) = 0, I[i](0) = 1, R[i](0) = 0
        until 120
        """;

    public static void RunSirs()
    {
        var work = new Work("sirs", "SIRS", File.ReadAllText("examples/sirs.epi"), 0.0006, 0.003, 400_000);
        Table(work);

        // Starting up takes a good part of the sweep above, and no second thread can share that.
        Work longer = work with { Runs = 4_000_000 };
        Finished[] runs = Harness.Race(1, Own(longer, PeerTolerance, threads: 1), Own(longer, PeerTolerance, threads: 2));
        double[] figures = [runs[0].Seconds, runs[1].Seconds, runs[0].Seconds / runs[1].Seconds];
        Harness.Table(["Runs", "One thread, s", "Two threads, s", "Gain"], ["4,000,000 SIRS", .. figures.Select(Harness.Figure)]);
    }

    public static void RunOthers() =>
        Table(
            new Work("seasonal", "seasonal SEIR with an event", Seasonal, 0.3, 0.6, 80_000),
            new Work("ages", "SEIR in 16 ages", Ages, 0.1, 0.3, 40_000)
        );

    private static void Table(params Work[] works)
    {
        string peer = Harness.Build("sweep_odeint.cpp");
        Harness.Table([
            ["Runs", "Error: odeint, Kermack", "`--rtol`", "odeint, s", "Kermack, s", "Ratio", "Gain of two threads", "Gain of lanes"],
            .. works.Select(work => Row(work, peer)),
        ]);
    }

    private static string[] Own(Work work, double tolerance, int threads)
    {
        string file = Harness.Scratch($"{work.Name}.epi");
        File.WriteAllText(file, work.Text);
        return
        [
            Harness.Tool,
            "sweep",
            file,
            "--vary",
            $"b={NumberText.Exact(work.Low)}..{NumberText.Exact(work.High)}:{work.Runs}",
            "--measure",
            "final(I)",
            "--rtol",
            NumberText.Exact(tolerance),
            "--threads",
            $"{threads}",
            "--json",
        ];
    }

    private static string[] Row(Work work, string peer)
    {
        string[] Peer(double tolerance, int runs) =>
            [peer, work.Name, .. new[] { tolerance, work.Low, work.High, runs }.Select(NumberText.Exact)];
        double[] truth = Harness.Execute([.. Peer(1e-14, Checked), "each"]).Numbers;
        double ErrorOf(double[] values) => truth.Select((exact, at) => Math.Abs((values[at] / exact) - 1)).Max();
        double peerError = ErrorOf(Harness.Execute([.. Peer(PeerTolerance, Checked), "each"]).Numbers);

        // A lucky loose tolerance does not count: every tighter one must reach the error too.
        (double tolerance, double error) = Enumerable
            .Range(0, 15)
            .Select(step => Math.Pow(10, (step / 2.0) - 12))
            .Select(each => (each, Error: ErrorOf(Compute(work, Engines.For(work.Plan(each), work.Runs)(), Checked))))
            .TakeWhile(each => each.Error <= peerError)
            .Last();

        Finished[] runs = Harness.Race(
            3,
            Peer(PeerTolerance, work.Runs),
            Own(work, tolerance, threads: 1),
            Own(work, tolerance, threads: 2)
        );
        double mean = JsonElement.Parse(runs[1].Output).GetProperty("measures").GetProperty("final(I)").GetProperty("mean").GetDouble();
        if (!(Math.Abs((mean / runs[0].Numbers[0]) - 1) <= 2 * peerError))
        {
            throw new InvalidOperationException($"The means of {work.Title} differ: {mean} and {runs[0].Numbers[0]}.");
        }

        RunPlan plan = work.Plan(tolerance);
        double[] figures =
        [
            tolerance,
            runs[0].Seconds,
            runs[1].Seconds,
            runs[0].Seconds / runs[1].Seconds,
            runs[1].Seconds / runs[2].Seconds,
            Seconds(work, new ScalarEngine(plan)) / Seconds(work, Engines.For(plan, work.Runs)()),
        ];
        return [$"{NumberText.Count(work.Runs)} {work.Title}", $"{peerError:0.0e0}, {error:0.0e0}", .. figures.Select(Harness.Figure)];
    }

    // The fastest block in a second, by when the JIT has finished.
    private static double Seconds(Work work, IRunEngine engine)
    {
        double least = double.PositiveInfinity;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 1;)
        {
            long began = Stopwatch.GetTimestamp();
            Compute(work, engine, Checked);
            least = Math.Min(least, Stopwatch.GetElapsedTime(began).TotalSeconds);
        }

        return least;
    }

    private static double[] Compute(Work work, IRunEngine engine, int runs)
    {
        double[] inputs = [.. Enumerable.Range(0, runs).Select(run => work.Low + ((work.High - work.Low) * run / (runs - 1)))];
        double[] results = new double[runs];
        engine.Compute(0, inputs, results, new Diagnostic?[runs]);
        return results;
    }

    private sealed record Work(string Name, string Title, string Text, double Low, double High, int Runs)
    {
        public RunPlan Plan(double tolerance)
        {
            var model = Model.Parse(Text);
            return new RunPlan(model, new SimulationOptions { RelativeTolerance = tolerance })
            {
                Inputs = [new RunInput("b")],
                Measures = [Fragments.Measure(model, "final(I)", "measure")],
            };
        }
    }
}
