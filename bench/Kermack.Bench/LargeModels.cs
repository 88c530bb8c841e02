using System.Diagnostics;
using System.Text.Json;
using Kermack.Algebra;
using Kermack.Files;
using Kermack.Simulation;

namespace Kermack.Bench;

/// <summary>SEIR with 16 ages in more and more regions, beside vectorised NumPy. Both give the four totals on each of 366 days.</summary>
internal static class LargeModels
{
    private const int Ages = 16;
    private const double Error = 1e-6;

    private static readonly int[] Sizes = [10, 100, 1000];
    private static readonly double[] Tolerances = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

    public static void Run()
    {
        List<string[]> whole =
        [
            ["Whole process, regions", "Kermack s", "MB", "At the default tolerance, s", "MB", "NumPy s", "MB", "NumPy ÷ Kermack"],
        ];
        List<string[]> inside =
        [
            ["From the files to the result, regions", "Kermack s", "NumPy s", "NumPy ÷ Kermack"],
        ];
        foreach (int regions in Sizes)
        {
            string folder = Write(regions);
            string[] usual = [Harness.Tool, "run", $"{folder}/model.epi", "--columns", "S,E,I,R", "--json"];
            string[] Own(double tolerance) => [.. usual, "--rtol", NumberText.Exact(tolerance), "--atol", NumberText.Exact(tolerance)];
            string[] Peer(double tolerance) => [Harness.Python, "bench/peers/regions_numpy.py", folder, NumberText.Exact(tolerance)];

            // Each at the loosest tolerance at which every total is right to a millionth of that compartment's peak.
            double[] truth = Harness.Execute(Peer(1e-12)).Numbers[1..];
            bool IsRight(double[] totals) =>
                totals
                    .Chunk(366)
                    .Zip(truth.Chunk(366))
                    .All(pair => pair.First.Zip(pair.Second, (value, exact) => Math.Abs(value - exact)).Max() <= Error * pair.Second.Max());
            double own = Tolerances.First(tolerance => IsRight(Totals(Harness.Execute(Own(tolerance)))));
            double peer = Tolerances.First(tolerance => IsRight(Harness.Execute(Peer(tolerance)).Numbers[1..]));

            Finished[] runs = Harness.Race(regions < 1000 ? 7 : 3, Own(own), usual, Peer(peer));
            string[] Row(params IEnumerable<double> figures) => [NumberText.Count(regions), .. figures.Select(Harness.Figure)];
            whole.Add(Row([.. runs.SelectMany(run => new[] { run.Seconds, run.Megabytes }), runs[2].Seconds / runs[0].Seconds]));
            double seconds = InLibrary(folder, own, regions < 1000 ? 41 : 7);
            inside.Add(Row(seconds, runs[2].Numbers[0], runs[2].Numbers[0] / seconds));
        }

        Harness.Table(whole);
        Harness.Table(inside);
    }

    // The median time in a running program. Each round reads, compiles and solves afresh.
    private static double InLibrary(string folder, double tolerance, int rounds)
    {
        double Round()
        {
            long began = Stopwatch.GetTimestamp();
            Model
                .Parse(File.ReadAllText($"{folder}/model.epi"), files: new FolderResolver(folder))
                .Simulate(new SimulationOptions { RelativeTolerance = tolerance, AbsoluteTolerance = tolerance })
                .Sample(every: 1, "S, E, I, R");
            return Stopwatch.GetElapsedTime(began).TotalSeconds;
        }

        return Enumerable.Range(0, rounds).Select(_ => Round()).Order().ElementAt(rounds / 2);
    }

    private static double[] Totals(Finished run) =>
        [
            .. JsonElement
                .Parse(run.Output)
                .GetProperty("series")
                .EnumerateObject()
                .Skip(1)
                .SelectMany(column => column.Value.EnumerateArray().Select(value => value.GetDouble())),
        ];

    // Regions stand in a ring, and each is linked to its two neighbours and to two others drawn at random.
    public static string Write(int regions)
    {
        string folder = Directory.CreateDirectory(Harness.Scratch($"regions-{regions}")).FullName;
        var random = new Random(1);
        void Grid(string name, int rows, Func<int, int, double> value) =>
            File.WriteAllLines(
                $"{folder}/{name}",
                [
                    "," + string.Join(",", Enumerable.Range(1, Ages)),
                    .. Enumerable
                        .Range(1, rows)
                        .Select(row =>
                            $"{row}," + string.Join(",", Enumerable.Range(1, Ages).Select(age => NumberText.Rounded(value(row, age), 4)))
                        ),
                ]
            );

        Grid("contacts.csv", Ages, (own, other) => 0.3 + (3 * Math.Exp(-Math.Abs(own - other))));
        Grid("people.csv", regions, (_, _) => random.Next(2000, 20_000));
        File.WriteAllLines(
            $"{folder}/travel.csv",
            Enumerable
                .Range(0, regions)
                .SelectMany(from =>
                    new[] { from, (from + 1) % regions, (from + regions - 1) % regions, random.Next(regions), random.Next(regions) }
                        .Distinct()
                        .Select(to => $"{from + 1},{to + 1},{(to == from ? "0.96" : "0.01")}")
                )
                .Prepend("origin,destination,share")
        );
        File.WriteAllText(
            $"{folder}/model.epi",
            $"""
            until 365 days
            index a, b in 1..{Ages}
            index r, s in 1..{regions}
            C[a, b] = read("contacts.csv")
            N[r, a] = read("people.csv")
            M[r, s] = read("travel.csv")
            S[r, a] -> E[r, a] @ 0.04*S[r, a]*sum(s, M[r, s]*sum(b, C[a, b]*I[s, b]/N[s, b]))
            E[r, a] -> I[r, a] @ E[r, a]/3
            I[r, a] -> R[r, a] @ I[r, a]/5
            S[r, a](0) = N[r, a] - I[r, a](0), E[r, a](0) = 0, R[r, a](0) = 0
            I[r, a](0) = 0, I[1, a](0) = 10
            """
        );
        return folder;
    }
}
