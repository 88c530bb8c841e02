using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack.Cli.Flags;

/// <summary>The flags of every command that solves a model.</summary>
internal sealed class SolverFlags(KermackCommand command)
{
    // In the order of the enumeration.
    private static readonly string[] Methods = ["auto", "euler", "heun", "rk4", "dop853", "rodas"];

    private readonly Option<string?> _method = command.Flag<string?>(
        "--method",
        "auto (the default), dop853 or rodas; or with --step, euler, heun or rk4.",
        "NAME"
    );
    private readonly Option<string?> _step = command.Flag<string?>("--step", "The step of euler, heun and rk4.", "H");
    private readonly Option<string?> _relative = command.Flag<string?>("--rtol", "The relative error allowed in a step (1e-10).", "R");
    private readonly Option<string?> _absolute = command.Flag<string?>("--atol", "An absolute error allowed besides (none).", "A");
    private readonly Option<string?> _seed = command.Flag<string?>("--seed", "The seed, where chance is involved.", "S");
    private readonly Option<string?> _threads = command.Flag<string?>(
        "--threads",
        "The most threads to use. Results do not depend on it.",
        "N"
    );

    public SimulationOptions Options(ParseResult call, Model model)
    {
        string name = call.GetValue(_method)?.ToLowerInvariant() ?? "auto";
        int method = Array.IndexOf(Methods, name);
        _ = (Seed(call), Threads(call));
        return new SimulationOptions
        {
            Method =
                method >= 0
                    ? (Method)method
                    : throw new InputException(Code.BadOption, $"There is no method '{name}'.", $"Use {Printable.List(Methods, "or")}."),
            Step = ModelFlags.Number(call, _step, model),
            RelativeTolerance = ModelFlags.Number(call, _relative, model),
            AbsoluteTolerance = ModelFlags.Number(call, _absolute, model),
        };
    }

    public ulong? Seed(ParseResult call) =>
        call.GetValue(_seed) is not { } text ? null
        : ulong.TryParse(text, out ulong seed) ? seed
        : throw new InputException(Code.BadOption, $"--seed needs a whole number from 0, but is given '{text}'.", "Try --seed 1.");

    public int Threads(ParseResult call) =>
        call.GetValue(_threads) is not { } text ? Environment.ProcessorCount
        : int.TryParse(text, out int count) && count > 0 ? count
        : throw new InputException(
            Code.BadOption,
            $"--threads needs a whole number from 1, but is given '{text}'.",
            "Leave it out to use every core."
        );
}
