using System.Text.Json;
using Kermack.Algebra;

namespace Kermack.Bench;

/// <summary>Exact stochastic runs beside a C++ direct method written for the one model, and the cost of an event in other models.</summary>
internal static class ChanceRaces
{
    private const string Runs = "60000";

    private const string Sir = """
        until 1000
        infection: S -> I @ beta*S*I/N
        recovery: I -> R @ gamma*I
        N = S + I + R, beta = 0.5, gamma = 0.2
        S(0) = 9990, I(0) = 10, R(0) = 0
        """;

    private const string Seasonal = """
        until 365
        infection: S -> I @ 0.5*(1 + 0.3cos(2πt/365))*S*I/10000
        recovery: I -> R @ 0.2I
        S(0) = 9990, I(0) = 10, R(0) = 0
        """;

    public static void Run()
    {
        string peer = Harness.Build("sir_direct.cpp");
        string[] Own(string threads) => [.. Call(Sir, "exact", Runs, threads), "--measure", "final(R)", "--measure", "peak(I)"];
        Finished[] own = Harness.Race(5, Own("1"), Own("2")),
            peers = Harness.Race(1, [peer, Runs, "twister"], [peer, Runs, "xoshiro"]);
        (double mean, double error, double events) = (peers[1].Numbers[0], peers[1].Numbers[1], peers[1].Numbers[3]);
        if (Math.Abs(Mean(own[0], "final(R)") - mean) > 4 * Math.Sqrt(2) * error || own[0].Output != own[1].Output)
        {
            throw new InvalidOperationException("The programs do not agree.");
        }

        string[] Row(string name, Finished run) =>
            [name, .. new[] { run.Seconds, 1e9 * run.Seconds / events, run.Seconds / own[0].Seconds }.Select(Harness.Figure)];
        Harness.Table(
            ["60,000 exact SIR runs, 10,000 people", "s", "ns an event", "Time ÷ Kermack's"],
            Row("Kermack, one thread", own[0]),
            Row("Kermack, two threads", own[1]),
            Row("C++ direct method, `std::mt19937_64`", peers[0]),
            Row("C++ direct method, xoshiro256++", peers[1])
        );
        Harness.Table(
            ["One thread", "Runs", "s", "ns an event"],
            Other("Seasonal SIR, exact", Seasonal, "exact", 1000),
            Other("16 ages, exact", Groups(1), "exact", 1000),
            Other("16 ages × 100 regions, exact", Groups(100), "exact", 1),
            Other("16 ages × 100 regions, leap", Groups(100), "leap", 1)
        );
    }

    // A thousand people in each group. Every region is linked to every other.
    private static string Groups(int regions) =>
        $"""
            until 365
            index a, b in 1..16
            index r, s in 1..{regions}
            C[a, b] = if(a = b, 3, 0.4)
            M[r, s] = 0.002*exp(-abs(r - s)/10)
            P[r] = sum(a, I[a, r])/16000
            infection[a, r]: S[a, r] -> I[a, r] @ 0.05*S[a, r]*(sum(b, C[a, b]*I[b, r])/1000 + sum(s, M[r, s]*P[s]))
            recovery[a, r]: I[a, r] -> R[a, r] @ I[a, r]/5
            I[a, r](0) = 0, I[1, 1](0) = 20, R[a, r](0) = 0, S[a, r](0) = 1000 - I[a, r](0)
            """;

    private static string[] Other(string name, string model, string method, int runs)
    {
        const string Events = "total(infection + recovery)";
        Finished run = Harness.Execute([.. Call(model, method, NumberText.Exact(runs), "1"), "--measure", Events]);
        return [name, NumberText.Count(runs), Harness.Figure(run.Seconds), Harness.Figure(1e9 * run.Seconds / runs / Mean(run, Events))];
    }

    private static string[] Call(string model, string method, string runs, string threads)
    {
        string path = Harness.Scratch("chance.epi");
        File.WriteAllText(path, model);
        return
        [
            Harness.Tool,
            "run",
            path,
            "--stochastic",
            method,
            "--runs",
            runs,
            "--seed",
            "1",
            "--threads",
            threads,
            "--every",
            "1000",
            "--columns",
            "R",
            "--json",
        ];
    }

    private static double Mean(Finished run, string measure) =>
        JsonElement.Parse(run.Output).GetProperty("measures").GetProperty(measure).GetProperty("mean").GetDouble();
}
