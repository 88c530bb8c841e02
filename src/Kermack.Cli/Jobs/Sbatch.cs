using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Jobs;

/// <summary>What <c>--slurm</c> and <c>--sbatch</c> ask for.</summary>
internal sealed record SlurmRequest(int Parts, string[] Options);

/// <summary>Talks to Slurm through its own commands. No shell comes between.</summary>
internal static class Sbatch
{
    private static readonly string[] OwnOptions = ["--array", "-a", "--wrap", "--chdir", "-D", "--test-only", "--quiet", "-Q"];

    /// <summary>The user's options as words for sbatch. One may be written with a blank, as in "-p short".</summary>
    public static string[] Options(string[] typed) =>
        [
            .. typed
                .Select(option => option.Trim())
                .SelectMany(option =>
                {
                    string name = option.Split('=', ' ')[0];
                    if (name is not ['-', _, ..] or "--" || OwnOptions.Contains(name))
                    {
                        throw Fault.Input(
                            Fault.BadSplit,
                            OwnOptions.Contains(name)
                                ? $"--slurm cannot pass {name} on, since it arranges the array itself."
                                : $"'{option}' is not an option of sbatch.",
                            "Give each option with its own dashes, as in --sbatch=--time=30 --sbatch=--partition=short"
                        );
                    }

                    return option[name.Length..] is [' ', .. var value] ? new[] { name, value.Trim() } : [option];
                }),
        ];

    /// <summary>A word that a POSIX shell takes as it stands.</summary>
    public static string Quoted(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Submits a command, which will run in a folder.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="options">For sbatch.</param>
    /// <param name="arguments">For this very program, as shell text.</param>
    /// <returns>The job's id.</returns>
    public static string Submit(string folder, IEnumerable<string> options, string arguments)
    {
        string program = Environment.ProcessPath!;
        string self =
            Quoted(program)
            + (
                Path.GetFileNameWithoutExtension(program) == "dotnet"
                    ? " " + Quoted(Path.Combine(AppContext.BaseDirectory, "Kermack.Cli.dll"))
                    : ""
            );
        (int status, string output, string error) = Execute(
            "sbatch",
            [.. options, "--parsable", $"--chdir={folder}"],
            $"#!/bin/sh\nexec {self} {arguments}\n"
        );

        // With --wait the status is the job's own, so only the lack of an id shows a refusal. A cluster's name may follow the id.
        return output.Split('\n').Select(line => line.Split(';')[0].Trim()).LastOrDefault(id => id.Length > 0 && id.All(char.IsAsciiDigit))
            ?? throw Fault.Computation(
                Fault.SlurmRefused,
                $"sbatch refused the job, with status {status}: {error.Trim()}",
                "Check the options after --sbatch."
            );
    }

    /// <summary>Those of some jobs that are waiting or running.</summary>
    public static string[] Unfinished(string[] ids)
    {
        if (ids.Length == 0)
        {
            return [];
        }

        // Asking by id is an error once Slurm has forgotten the job.
        (int status, string output, string error) = Execute(
            "squeue",
            ["--noheader", "--all", $"--user={Environment.UserName}", "--format=%F"],
            ""
        );
        return status == 0
            ? [.. ids.Intersect(output.Split('\n', StringSplitOptions.TrimEntries))]
            : throw Fault.Computation(
                Fault.SlurmRefused,
                $"squeue cannot tell whether the parts are still running: {error.Trim()}",
                "Try again when Slurm answers."
            );
    }

    private static (int Status, string Output, string Error) Execute(string program, string[] arguments, string input)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            try
            {
                process.StandardInput.BaseStream.Write(Encoding.UTF8.GetBytes(input));
                process.StandardInput.Close();
            }
            catch (IOException)
            {
                // It ended without reading, and its own message says why.
            }

            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, error.Result);
        }
        catch (Win32Exception)
        {
            throw Fault.Input(
                Fault.SlurmRefused,
                $"--slurm needs {program}, which is not on this machine.",
                "Run it on a cluster's login node, or use --shard K/N."
            );
        }
    }
}
