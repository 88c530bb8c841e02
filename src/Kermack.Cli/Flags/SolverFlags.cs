using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Simulation;

namespace Kermack.Cli.Flags;

/// <summary>The flags of every command that solves a model.</summary>
internal sealed class SolverFlags(KermackCommand command)
{
    private readonly Option<string?> _method = command.Flag<string?>(
        "--method",
        "auto (the default), dop853 or rodas; or with --step, euler, heun or rk4.",
        "NAME"
    );
    private readonly Option<string?> _step = command.Flag<string?>(
        "--step",
        command is RunCommand
            ? "The step of euler, heun and rk4. Several, as in 1,0.5,0.25, are compared."
            : "The step of euler, heun and rk4.",
        "H"
    );
    private readonly Option<string?> _relative = command.Flag<string?>("--rtol", "The relative error allowed in a step (1e-10).", "R");
    private readonly Option<string?> _absolute = command.Flag<string?>("--atol", "An absolute error allowed besides (none).", "A");
    private readonly Option<string?> _seed = command.Flag<string?>("--seed", "The seed, where chance is involved.", "S");
    private readonly Option<string?> _threads = command.Flag<string?>(
        "--threads",
        "The most threads to use. Results do not depend on it.",
        "N"
    );

    public T Applied<T>(ParseResult call, T request)
        where T : SolverRequest =>
        request with
        {
            Method = call.Choice<Method>(_method, "method", "auto", "euler", "heun", "rk4", "dop853", "rodas") ?? Method.Auto,
            Step = call.GetValue(_step),
            Rtol = call.GetValue(_relative),
            Atol = call.GetValue(_absolute),
            Seed = Seed(call),
            Threads = Threads(call),
        };

    private ulong? Seed(ParseResult call) =>
        call.GetValue(_seed) is not { } text ? null
        : ulong.TryParse(text, out ulong seed) ? seed
        : throw Fault.Input(Fault.BadOption, $"--seed needs a whole number from 0, but is given '{text}'.", "Try --seed 1.");

    private int? Threads(ParseResult call) =>
        call.GetValue(_threads) is not { } text ? null
        : int.TryParse(text, out int count) && count > 0 ? count
        : throw Fault.Input(
            Fault.BadOption,
            $"--threads needs a whole number from 1, but is given '{text}'.",
            "Leave it out to use every core."
        );
}
