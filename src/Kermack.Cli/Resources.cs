namespace Kermack.Cli;

/// <summary>The texts that are built into the command: <c>examples</c> and <c>errors</c>.</summary>
internal static class Resources
{
    public static IEnumerable<string> Names(string folder) =>
        typeof(Resources)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(folder + "/", StringComparison.Ordinal))
            .Select(name => name[(folder.Length + 1)..])
            .Order(StringComparer.Ordinal);

    public static string? Text(string folder, string name)
    {
        using Stream? stream = typeof(Resources).Assembly.GetManifestResourceStream($"{folder}/{name}");
        return stream is null ? null : new StreamReader(stream).ReadToEnd();
    }
}
