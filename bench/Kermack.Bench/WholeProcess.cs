namespace Kermack.Bench;

/// <summary>The installed command beside the script that a SciPy user would write, from start to exit.</summary>
internal static class WholeProcess
{
    public static void Run()
    {
        Finished[] runs = Harness.Race(21, [Harness.Tool, "run", "sirs", "--json"], [Harness.Python, "bench/peers/sirs_script.py"]);
        string[] Row(string name, Finished run) =>
            [name, Harness.Figure(1000 * run.Seconds), Harness.Figure(run.Megabytes), Harness.Figure(run.Seconds / runs[0].Seconds)];
        Harness.Table(
            ["Whole process", "ms", "MB", "Time ÷ Kermack's"],
            Row("`kermack run sirs --json`", runs[0]),
            Row("SciPy script", runs[1])
        );
    }
}
