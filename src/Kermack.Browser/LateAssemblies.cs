using System.Diagnostics.CodeAnalysis;
using System.IO.Compression;
using System.Runtime.Loader;

namespace Kermack.Browser;

/// <summary>Fetches an assembly at the moment when code first needs it, so that nothing has to foresee which request uses which.</summary>
internal static class LateAssemblies
{
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "These assemblies were trimmed together with the rest.")]
    public static void LoadWhenNeeded() =>
        AssemblyLoadContext.Default.Resolving += (context, wanted) =>
        {
            if (wanted.Name is null || Host.FetchAssembly(wanted.Name) is not { } bytes)
            {
                return null;
            }

            // Some hosts declare a .gz file as an encoding, and then the browser has unpacked it.
            using var file = new MemoryStream(bytes);
            using Stream content = bytes is [0x1f, 0x8b, ..] ? new GZipStream(file, CompressionMode.Decompress) : file;
            using var image = new MemoryStream();
            content.CopyTo(image);
            image.Position = 0;
            return context.LoadFromStream(image);
        };
}
