using System.CommandLine;

namespace Kermack.Cli.Commands;

/// <summary>A command reads its flags, calls the library and prints. It reports failure by throwing.</summary>
internal abstract class KermackCommand(string name, string description) : Command(name, description)
{
    /// <summary>Whole command lines for its help. A test runs them.</summary>
    public abstract string[] Examples { get; }

    public abstract void Execute(ParseResult call, Terminal terminal);

    /// <summary>The name of the first of these flags that the call has.</summary>
    protected static string? Given(ParseResult call, params Option[] flags) =>
        Array.Find(flags, flag => call.GetResult(flag) is { Implicit: false })?.Name;

    /// <summary>Declares a flag.</summary>
    public Option<T> Flag<T>(string flag, string help, string? valueName = null)
    {
        var option = new Option<T>(flag) { Description = help, HelpName = valueName };
        if (typeof(T) == typeof(bool))
        {
            option.Arity = ArgumentArity.Zero;
        }

        Options.Add(option);
        return option;
    }

    /// <summary>Declares an argument.</summary>
    public Argument<string?> Operand(string operand, string help, bool isOptional = false)
    {
        var argument = new Argument<string?>(operand)
        {
            Description = help,
            Arity = isOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        Arguments.Add(argument);
        return argument;
    }
}
