namespace Kermack.Bench;

/// <summary>The installed workbench's answer to a slider, and the static site's, timed inside the browser by bench/browser.</summary>
internal static class Slider
{
    public static void Run()
    {
        Harness.Execute("npm", "ci", "--ignore-scripts");
        Harness.Execute("bash", "scripts/site.sh", "artifacts/site");
        string output = Harness.Execute("env", $"KERMACK={Harness.Tool}", "npx", "playwright", "test", "--project", "bench").Output;
        Console.WriteLine(string.Join('\n', output.Split('\n').Where(line => line.StartsWith('|'))));
    }
}
