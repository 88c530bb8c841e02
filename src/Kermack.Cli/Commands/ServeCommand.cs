using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;
using Kermack.Web;
using Kermack.Web.Hosting;

namespace Kermack.Cli.Commands;

internal sealed class ServeCommand : KermackCommand
{
    // A browser keeps drafts by port, and links name it, so it is always the same. The digits are the year of Kermack's paper.
    private const int UsualPort = 1927;

    private readonly Argument<string?> _model;
    private readonly Option<int?> _port;
    private readonly Option<bool> _noOpen;

    public ServeCommand()
        : base("serve", "Open the workbench in a browser: type equations, move sliders, and see everything at once.")
    {
        _model = Operand(
            "MODEL",
            "A model file, - for standard input, or an example. By default, what you last worked on.",
            isOptional: true
        );
        _port = Flag<int?>("--port", $"The port on this machine ({UsualPort}); 0 for any that is free.", "N");
        _noOpen = Flag<bool>("--no-open", "Print the address, and start no browser.");
    }

    public override string[] Examples => ["kermack serve  # until Ctrl-C", "kermack serve mine.epi --port 8080 --no-open  # your own file"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        if (call.GetValue(_port) is < 0 or > ushort.MaxValue)
        {
            throw Fault.Input(
                Fault.BadOption,
                $"There is no port {call.GetValue(_port)}.",
                "Give a number from 1024 to 65535, or 0 for any that is free."
            );
        }

        PageFiles.Require();
        Workbench workbench = Prepare(call.GetValue(_model), terminal);

        // The server stops work that outgrows its limit. This refuses what would pass it in a single allocation.
        AppContext.SetData("GCHeapHardLimit", (ulong)(2 * workbench.Limits.Memory));
        GC.RefreshMemoryLimit();

        using Server server = Start(workbench, call.GetValue(_port), terminal);
        terminal.Print($"The workbench is at {server.Address}\nPress Ctrl-C to stop it.\n");
        if (!call.GetValue(_noOpen))
        {
            OpenBrowser(server.Address, terminal);
        }

        server.WaitForShutdown();
    }

    /// <summary>The examples, and the named model with the files that it refers to as they are now.</summary>
    public static Workbench Prepare(string? path, Terminal terminal)
    {
        var workbench = new Workbench([
            .. Resources.Names("examples").Select(name => new Offer(name, Resources.Text("examples", name)!, Resources.Text("data", name))),
        ]);
        if (path is null)
        {
            return workbench;
        }

        var sources = new ModelSources(null);
        try
        {
            _ = ModelFiles.Read(path, terminal, sources);
        }
        catch (InputException error) when (sources.Files.ContainsKey("") && error.Diagnostics[0].Place is not null)
        {
            // The page is the place to mend it.
        }

        sources.Files.Remove("", out byte[]? bytes);
        var opened = new Offer(Path.GetFileNameWithoutExtension(path == "-" ? "model" : path), Words.Decoded(bytes!));
        return workbench with
        {
            Opened = workbench.Examples.FirstOrDefault(example => example.Text == opened.Text) ?? opened,
            Files = sources.Files,
        };
    }

    private static Server Start(Workbench workbench, int? port, Terminal terminal)
    {
        try
        {
            return new Server(workbench, port ?? UsualPort);
        }
        catch (InputException) when (port is null)
        {
            terminal.Tell($"Port {UsualPort} is taken, perhaps by another workbench. Your earlier drafts are kept under that port.\n");
            return new Server(workbench, 0);
        }
    }

    private static void OpenBrowser(Uri address, Terminal terminal)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address.ToString()) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            terminal.Tell("No browser could be started. Open the address yourself.\n");
        }
    }
}
