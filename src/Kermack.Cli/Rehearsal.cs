using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Cli;

/// <summary>
/// Most of a short command's time goes to the runtime's loading of types and code. While the flags are read, a spare core runs a tiny
/// model and throws the result away, so that this is done by the time it is needed.
/// </summary>
internal static class Rehearsal
{
    private const string Text = "until 1 days\nS' = -bSI, I' = bSI - kI\nb = 1/2, k = 1, S(0) = 3, I(0) = 1";

    public static void Begin(string[] args)
    {
        int threads = Array.IndexOf(args, "--threads");
        bool isOneThread = args.Contains("--threads=1") || (threads >= 0 && threads + 1 < args.Length && args[threads + 1] == "1");
        if (Environment.ProcessorCount > 1 && args.Length > 1 && !isOneThread)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        Model model = Model.Parse(Text);
        var run = RunSpan.Checked(model, new SimulationOptions());
        var request = new RunRequest(run, TimeSeries.GridOf(run, 1), TimeSeries.AllColumns(model)) { WantsSeries = true };
        var result = new RunResult(request);
        JsonReport.Write(Stream.Null, result.Warnings, json => RunJson.Write(json, result));
    }
}
