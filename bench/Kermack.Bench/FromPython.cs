using System.Globalization;

namespace Kermack.Bench;

/// <summary>A warm SIRS run from Python with its data frame, beside solve_ivp with the same frame at equal error.</summary>
internal static class FromPython
{
    private static readonly string[] Errors = ["1e-6", "1e-8"];

    public static void Run()
    {
        foreach (string error in Errors)
        {
            Finished race = Harness.Execute(
                "env",
                $"KERMACK={Harness.Tool}",
                "PYTHONPATH=clients/python/src",
                Harness.Python,
                "bench/peers/sirs_client.py",
                error
            );
            string[][] lines = [.. race.Output.TrimEnd().Split('\n').Select(line => line.Split(' '))];
            static double[] Numbers(string[] line) => [.. line[1..].Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
            string[] Row(string[] line) =>
                [line[0], .. Numbers(line).Append(Numbers(line)[^1] / Numbers(lines[0])[^1]).Select(Harness.Figure)];
            Harness.Table([
                [$"Error at most {error}", "Tolerance", "Error", "ms a frame", "Time ÷ Kermack's"],
                .. lines.Select(Row),
            ]);
        }
    }
}
