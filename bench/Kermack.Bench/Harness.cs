using System.Diagnostics;
using System.Globalization;

namespace Kermack.Bench;

/// <summary>A finished process: what it printed, how long it took from start to exit, and its peak memory.</summary>
internal sealed record Finished(string Output, double Seconds, double Megabytes)
{
    public double[] Numbers =>
        [
            .. Output
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                .Select(word => double.Parse(word, CultureInfo.InvariantCulture)),
        ];
}

/// <summary>What all benchmarks share: running programs, building peers and printing tables.</summary>
internal static class Harness
{
    public const string Tool = "artifacts/tool/kermack";
    public const string Python = "/usr/bin/python3";

    /// <summary>A path for a file that a benchmark makes.</summary>
    public static string Scratch(string name) => Path.Combine(Directory.CreateDirectory("artifacts/bench").FullName, name);

    public static Finished Execute(params string[] command)
    {
        string usage = Scratch("usage.txt");
        var start = new ProcessStartInfo("/usr/bin/time", ["--format=%M", $"--output={usage}", .. command])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Where these are set for old builds of OpenBLAS, they slow NumPy down.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        long began = Stopwatch.GetTimestamp();
        using Process process = Process.Start(start)!;
        Task<string> warnings = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        return process.ExitCode == 0
            ? new Finished(output, seconds, double.Parse(File.ReadAllText(usage), CultureInfo.InvariantCulture) / 1024)
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed with status {process.ExitCode}.\n{warnings.Result}");
    }

    /// <summary>The median run of each command. They take turns, so that a slow spell of the machine falls on all alike.</summary>
    public static Finished[] Race(int rounds, params string[][] commands)
    {
        Finished[][] runs = [.. Enumerable.Range(0, rounds).Select(_ => commands.Select(Execute).ToArray())];
        return [.. commands.Select((_, at) => runs.Select(round => round[at]).OrderBy(run => run.Seconds).ElementAt(rounds / 2))];
    }

    /// <summary>Builds a peer in bench/peers for this very processor, and returns the program's path.</summary>
    public static string Build(string source, params string[] libraries)
    {
        string program = Scratch(Path.GetFileNameWithoutExtension(source));
        Execute([
            source.EndsWith(".c", StringComparison.Ordinal) ? "gcc" : "g++",
            "-O3",
            "-march=native",
            "-DNDEBUG",
            $"bench/peers/{source}",
            "-o",
            program,
            .. libraries,
        ]);
        return program;
    }

    public static string Figure(double value) => Algebra.NumberText.Rounded(value, 3);

    /// <summary>Prints a Markdown table, whose first row is its heading.</summary>
    public static void Table(params IEnumerable<string[]> rows)
    {
        foreach ((int at, string[] row) in rows.Index())
        {
            Console.WriteLine($"| {string.Join(" | ", row)} |" + (at == 0 ? $"\n|{string.Concat(row.Select(_ => "---|"))}" : ""));
        }

        Console.WriteLine();
    }
}
