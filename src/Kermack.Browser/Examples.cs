using Kermack.Web;

namespace Kermack.Browser;

/// <summary>The gallery, which the build has embedded.</summary>
internal static class Examples
{
    private const string Folder = "examples/";

    public static Offer[] All() =>
        [
            .. typeof(Examples)
                .Assembly.GetManifestResourceNames()
                .Where(path => path.StartsWith(Folder, StringComparison.Ordinal))
                .Select(path => path[Folder.Length..])
                .Order(StringComparer.Ordinal)
                .Select(name => new Offer(name, Text(Folder + name)!, Text($"data/{name}"))),
        ];

    private static string? Text(string path)
    {
        using Stream? stream = typeof(Examples).Assembly.GetManifestResourceStream(path);
        return stream is null ? null : new StreamReader(stream).ReadToEnd();
    }
}
