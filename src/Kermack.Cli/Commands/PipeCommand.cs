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
}
