using System.CommandLine;
using System.Text;
using Kermack.Cli.Pipe;

namespace Kermack.Cli.Commands;

internal sealed class PipeCommand()
    : KermackCommand("pipe", "Answer requests as lines of JSON on standard input and output, for other programs.")
{
    public override string[] Examples => ["kermack pipe < requests.jsonl  # your own file, with a request on each line"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        // A client that is killed cannot end its request, which might go on for days. The end of input is no sign, since a file has one too.
        if (terminal.SoleOutput is PipedOutput)
        {
            new Thread(ExitOnceUnread) { IsBackground = true }.Start();
        }

        var conversation = new Conversation(terminal);
        using var lines = new StreamReader(terminal.Input, Encoding.UTF8, bufferSize: 1 << 16);
        while (lines.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                conversation.Answer(line);
            }
        }
    }

    // The thread is its own, since the work may hold all those of the pool.
    private static void ExitOnceUnread()
    {
        while (!PipedOutput.IsClosed())
        {
            Thread.Sleep(TimeSpan.FromSeconds(0.5));
        }

        Environment.Exit(0);
    }
}
