using System.Text;
using Kermack.Reports.FrontEnds;
using Kermack.Web.Routes;
using Microsoft.AspNetCore.Http;

namespace Kermack.Web.Hosting;

/// <summary>The page's files, which the build has embedded, and the headers that confine the page to them.</summary>
internal static class PageFiles
{
    /// <exception cref="ComputationException">The build had no Node.</exception>
    public static void Require()
    {
        if (Read("main.js") is null)
        {
            throw Fault.Computation(
                Fault.PageMissing,
                "This copy of Kermack has no workbench page, because Node.js or its packages were missing when it was built.",
                "Install Node.js 20 or later, check that 'npm ci' works in the source folder, and build again."
            );
        }
    }

    /// <summary>Returns the nonce, which the editor needs for the one style sheet that it makes.</summary>
    public static string Protect(HttpResponse response)
    {
        // Each of these holds 122 bits from the system's secure source. On Linux, RandomNumberGenerator would take them from
        // OpenSSL, and abort the process where that is not installed.
        string nonce = $"{Guid.NewGuid():N}{Guid.NewGuid():N}";
        IHeaderDictionary headers = response.Headers;
        headers.ContentSecurityPolicy =
            $"default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; font-src 'self'; "
            + "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        headers["Cross-Origin-Opener-Policy"] = "same-origin";
        return nonce;
    }

    public static Reply? Find(string path, string nonce) =>
        Read(path == "/" ? "index.html" : path[1..]) is not { } bytes
            ? null
            : Path.GetExtension(path) switch
            {
                ".js" => new Reply("text/javascript; charset=utf-8", bytes),
                ".css" => new Reply("text/css; charset=utf-8", bytes),
                ".svg" => new Reply("image/svg+xml", bytes),
                ".woff2" => new Reply("font/woff2", bytes),
                _ => new Reply(
                    "text/html; charset=utf-8",
                    Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(bytes).Replace("{nonce}", nonce))
                ),
            };

    private static byte[]? Read(string name)
    {
        using Stream? stream = typeof(PageFiles).Assembly.GetManifestResourceStream($"page/{name}");
        byte[]? bytes = stream is null ? null : new byte[stream.Length];
        stream?.ReadExactly(bytes);
        return bytes;
    }
}
