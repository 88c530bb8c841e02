using System.Text;
using System.Text.Json;
using Kermack.Cli;

namespace Kermack.Tests.Support;

internal sealed record Outcome(int Status, string Output, string Error)
{
    /// <summary>The output of a call that must have succeeded.</summary>
    public string Text => Status == 0 ? Output : throw new InvalidOperationException($"Exit status {Status}: {Error}");

    public JsonElement Json => JsonElement.Parse(Text);
}

/// <summary>Runs the command inside the tests' own process.</summary>
internal static class Command
{
    /// <summary>The built command, for tests that need a process of its own.</summary>
    public static string Program => Path.Combine(AppContext.BaseDirectory, "Kermack.Cli.dll");

    public static Outcome Run(params string[] args) => WithInput("", args);

    /// <summary>With a text, usually the model for <c>-</c>, on standard input.</summary>
    public static Outcome WithInput(string input, params string[] args)
    {
        using MemoryStream output = new(),
            error = new();
        int status = Application.Run(args, new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error, () => null));
        return new Outcome(status, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }
}
