using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Simulation;

/// <summary>A way to solve a model's equations.</summary>
public enum Method
{
    /// <summary><see cref="Dop853"/>, changing to <see cref="Rodas"/> and back as the equations turn stiff and cease to be.</summary>
    Auto,

    /// <summary>Euler's method at a fixed step, of order 1.</summary>
    Euler,

    /// <summary>Heun's method (improved Euler) at a fixed step, of order 2.</summary>
    Heun,

    /// <summary>The classical Runge-Kutta method at a fixed step, of order 4.</summary>
    Rk4,

    /// <summary>Dormand and Prince's explicit pair of order 8, with steps chosen to meet the tolerance.</summary>
    Dop853,

    /// <summary>Steinebach's Rosenbrock method Rodas5P for stiff equations, with steps chosen to meet the tolerance.</summary>
    Rodas,
}

/// <summary>How a model is solved. The defaults give six significant figures on ordinary models.</summary>
public sealed record SimulationOptions
{
    internal const double DefaultTolerance = 1e-10;
    private const double TightestTolerance = 1e-14;

    /// <summary>The end of the run; by default the model's own. An end before the start runs backward.</summary>
    public double? Until { get; init; }

    /// <summary>The method; by default <see cref="Method.Auto"/>.</summary>
    public Method Method { get; init; }

    /// <summary>The step, which the fixed-step methods need and the others do not take.</summary>
    public double? Step { get; init; }

    /// <summary>The error allowed in one step, as a fraction of each compartment; by default 1e-10.</summary>
    public double? RelativeTolerance { get; init; }

    /// <summary>An error in one step that is allowed besides. By default there is none, so even the smallest compartment keeps its figures.</summary>
    public double? AbsoluteTolerance { get; init; }

    /// <summary>Stops the run with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>What the events draw, in place of the model's own <see cref="ModelParts.Path"/>.</summary>
    internal DrawPath? Draws { get; init; }

    internal bool IsFixedStep => Method is Method.Euler or Method.Heun or Method.Rk4;

    /// <exception cref="InputException">The options do not fit each other or the model.</exception>
    internal void Check(Model model)
    {
        double end = Until ?? model.End;
        Require(double.IsFinite(end - model.Start), "The end of the run is not a finite number.", () =>
            $"Give one, as in {Mention.Until.With("365")}."
        );
        Require(Enum.IsDefined(Method), "There is no such method.", () => "Use auto, euler, heun, rk4, dop853 or rodas.");
        Require(
            RelativeTolerance is null or (>= TightestTolerance and <= 0.1),
            "The relative tolerance must lie between 1e-14 and 0.1.",
            () => $"Try {Mention.Rtol.With("1e-8")}."
        );
        Require(AbsoluteTolerance is null or (>= 0 and < double.PositiveInfinity), "The absolute tolerance must be zero or more.", () =>
            $"Try {Mention.Atol.With("1e-6")}."
        );
        Require(IsFixedStep || Step is null, "This method chooses its own steps.", () =>
            $"Add {Mention.Method.With("euler")}, heun or rk4, or use {Mention.Every} for the spacing of the output."
        );
        Require(!IsFixedStep || Step is > 0 and < double.PositiveInfinity, "A fixed-step method needs a step above zero.", () =>
            $"Give one, as in {Mention.Step.With("0.1")}."
        );
        Require(!IsFixedStep || (RelativeTolerance ?? AbsoluteTolerance) is null, "A fixed-step method has no tolerance.", () =>
            $"Choose a smaller {Mention.Step}, or leave {Mention.Method} out."
        );
        Require(end >= model.Start || model.Parts.Events.Count == 0, "A model with events cannot run backward.", () =>
            "Choose an end after the start."
        );
        if (Math.Abs(end - model.Start) / Step > Limits.FixedSteps * (1 + 1e-12))
        {
            throw Limits.Exceeded(
                $"The run would take {NumberText.Count(Math.Ceiling(Math.Abs(end - model.Start) / Step!.Value))} steps",
                $"{NumberText.Count(Limits.FixedSteps)} fixed steps",
                $"Choose a longer step, or leave {Mention.Method} out."
            );
        }
    }

    // Each run of a sweep is checked, so a mend is made only when it is needed.
    private static void Require(bool holds, string message, Func<string> mend)
    {
        if (!holds)
        {
            throw new InputException(Code.BadOption, message, mend());
        }
    }
}
