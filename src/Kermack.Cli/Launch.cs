using System.Runtime.InteropServices;

namespace Kermack.Cli;

/// <summary>Opens the workbench for someone who has unpacked an archive and clicked on the program.</summary>
internal static class Launch
{
    /// <summary>The installed tool always prints its help, since scripts without a terminal may rely on that.</summary>
    public static string[] Arguments(string[] given) =>
        given.Length == 0 && AppContext.TryGetSwitch("Kermack.IsArchive", out bool isArchive) && isArchive && !HasTerminal()
            ? ["serve"]
            : given;

    private static bool HasTerminal()
    {
        // Explorer gives a program a console of its own. One that is started from a shell shares the shell's.
        if (OperatingSystem.IsWindows())
        {
            return GetConsoleProcessList(new uint[2], 2) > 1;
        }

        // This device opens only for a process with a controlling terminal, wherever its streams are sent.
        try
        {
            File.OpenHandle("/dev/tty", share: FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    [DllImport("kernel32")]
    private static extern uint GetConsoleProcessList([Out] uint[] processes, uint count);
}
