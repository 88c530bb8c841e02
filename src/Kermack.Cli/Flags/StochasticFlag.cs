using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Stochastic;

namespace Kermack.Cli.Flags;

/// <summary>The flag that makes runs of chance events.</summary>
internal sealed class StochasticFlag
{
    private readonly Option<string?> _method;

    public StochasticFlag(KermackCommand command)
    {
        _method = command.Flag<string?>(
            "--stochastic",
            "Simulate chance: exact (the default), leap for large populations, or draws for the model's draws alone.",
            "METHOD"
        );
        _method.Arity = ArgumentArity.ZeroOrOne;
    }

    public Option Option => _method;

    /// <summary>Null where the runs are to be solved.</summary>
    public ChanceMethod? Method(ParseResult call) =>
        call.GetResult(_method) is null
            ? null
            : call.Choice<ChanceMethod>(_method, "stochastic method", "exact", "leap", "draws") ?? ChanceMethod.Exact;
}
