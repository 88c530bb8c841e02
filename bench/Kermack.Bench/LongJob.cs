namespace Kermack.Bench;

/// <summary>
/// A sweep that writes every run to a file, beside one of a tenth the length: time must grow in proportion, and memory not at all.
/// </summary>
internal static class LongJob
{
    public static void Run()
    {
        string file = Harness.Scratch("rows.parquet");
        string[] Sweep(string runs) =>
            [
                Harness.Tool,
                "sweep",
                "sirs",
                "--vary",
                $"b=0.0006..0.003:{runs}",
                "--rtol",
                "1e-8",
                "--measure",
                "final(I)",
                "--threads",
                "1",
                "--out",
                file,
            ];
        Finished[] runs = Harness.Race(1, Sweep("1e6"), Sweep("1e7"));
        File.Delete(file);
        string[] Row(string name, Finished run) =>
            [name, Harness.Figure(run.Seconds), Harness.Figure(run.Seconds / runs[0].Seconds), Harness.Figure(run.Megabytes)];
        Harness.Table(["SIRS runs to Parquet", "s", "Time ÷ the first", "MB"], Row("1 million", runs[0]), Row("10 million", runs[1]));
    }
}
