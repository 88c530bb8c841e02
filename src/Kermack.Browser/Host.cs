using System.Runtime.InteropServices.JavaScript;

namespace Kermack.Browser;

/// <summary>What the worker's script, Workers/engine.ts, does for the engine.</summary>
internal static partial class Host
{
    private const string Module = "host";

    [JSImport("tell", Module)]
    public static partial void Tell([JSMarshalAs<JSType.MemoryView>] Span<byte> progress);

    [JSImport("send", Module)]
    public static partial void Send(string type, [JSMarshalAs<JSType.MemoryView>] Span<byte> reply, bool isRefusal);

    [JSImport("writeNumbers", Module)]
    public static partial byte[] WriteNumbers([JSMarshalAs<JSType.MemoryView>] Span<double> numbers);

    [JSImport("rasterise", Module)]
    public static partial byte[] Rasterise(string figure);

    /// <summary>The file of an assembly that was left out at the start; null if the site has none of that name.</summary>
    [JSImport("fetchAssembly", Module)]
    public static partial byte[]? FetchAssembly(string name);
}
