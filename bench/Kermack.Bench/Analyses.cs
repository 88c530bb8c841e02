using System.Diagnostics;
using Kermack.Analysis;

namespace Kermack.Bench;

/// <summary>What an analysis costs beside a run of the same model, as whole processes, and what one R0 costs in a sweep.</summary>
internal static class Analyses
{
    private const int Calls = 30_000;

    public static void Run()
    {
        string[] examples = [.. Directory.GetFiles("examples", "*.epi").Order()];
        Harness.Table([
            ["Model", "run ms", "analyze ms", "analyze ÷ run", "One R0, µs"],
            .. examples.Select(path => Row(Path.GetFileNameWithoutExtension(path), path, rounds: 5).Append(Microseconds(path)).ToArray()),
        ]);
        Console.WriteLine();
        Harness.Table(
            ["Model", "run ms", "analyze ms", "analyze ÷ run"],
            Row("16 ages × 1,000 regions", LargeModels.Write(1000) + "/model.epi", rounds: 1)
        );
    }

    private static string[] Row(string name, string path, int rounds)
    {
        Finished[] runs = Harness.Race(rounds, [Harness.Tool, "run", path], [Harness.Tool, "analyze", path]);
        return
        [
            name,
            Harness.Figure(1000 * runs[0].Seconds),
            Harness.Figure(1000 * runs[1].Seconds),
            Harness.Figure(runs[1].Seconds / runs[0].Seconds),
        ];
    }

    private static string Microseconds(string path)
    {
        var model = Model.Parse(File.ReadAllText(path));
        double Timed()
        {
            long began = Stopwatch.GetTimestamp();
            for (int call = 0; call < Calls; call++)
            {
                Reproduction.Basic(model);
            }

            return Stopwatch.GetElapsedTime(began).TotalMicroseconds / Calls;
        }

        return Harness.Figure(Math.Min(Timed(), Timed()));
    }
}
