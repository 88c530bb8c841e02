using System.Diagnostics;

namespace Kermack.Tests.Support;

/// <summary>What tests need beyond the build. Without it they skip, except in CI, where they fail.</summary>
internal static class Outside
{
    public const string Python = "/usr/bin/python3";

    /// <summary>A path in the checkout.</summary>
    public static string Project(string path) => Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../..", path));

    /// <summary>A file or folder of the shared material beside the checkout.</summary>
    public static string Shared(string path)
    {
        string whole = Project($"../shared/{path}");
        Require(Path.Exists(whole), $"{whole} is not there.");
        return whole;
    }

    public static void Require(bool isThere, string otherwise)
    {
        Assert.SkipUnless(isThere || Environment.GetEnvironmentVariable("CI") == "true", otherwise);
        Assert.True(isThere, otherwise);
    }

    /// <summary>Skips unless a command, such as an import of a Python module, succeeds.</summary>
    public static void RequireProgram(params string[] probe) =>
        Require(Execute(".", ["env", .. probe]).Status == 0, $"'{string.Join(' ', probe)}' does not work here.");

    public static Outcome Execute(string folder, params string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        process.StandardInput.Close();
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, error.Result);
    }
}
