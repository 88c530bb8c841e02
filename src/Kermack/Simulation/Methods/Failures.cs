using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Simulation.Methods;

/// <summary>Says which compartment stopped a run, when, and why.</summary>
internal static class Failures
{
    private const string UndefinedMend = "Look for a division by zero, or the root, power or logarithm of a negative number.";

    public static string When(Model model, double time) => $"{model.Parts.TimeName} = {NumberText.Rounded(time)}";

    /// <param name="model">The model.</param>
    /// <param name="time">The time that could not be passed.</param>
    /// <param name="state">The state there.</param>
    /// <param name="slope">The rates there.</param>
    /// <param name="attempt">The state that the last attempt reached.</param>
    public static ComputationException AtShortestStep(
        Model model,
        double time,
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> slope,
        ReadOnlySpan<double> attempt
    )
    {
        string[] names = model.Layout.Compartments;
        (int fastest, double pace, int largest) = (0, 0, 0);
        for (int i = 0; i < names.Length; i++)
        {
            double own = Math.Abs(slope[i]) / (Math.Abs(state[i]) + 1e-300);
            (fastest, pace) = own > 2 * pace && slope[i] * state[i] * (time - model.Start) > 0 ? (i, own) : (fastest, pace);
            largest = Math.Abs(state[i]) > Math.Abs(state[largest]) ? i : largest;
        }

        bool overflows = Math.Abs(state[largest]) > 1e150;
        if (
            overflows
            || (pace * Math.Abs(time - model.Start) > 1e9 && Math.Abs(state[fastest]) > 10 * Math.Abs(model.Values.State[fastest]))
        )
        {
            int culprit = overflows ? largest : fastest;
            return new ComputationException(
                Code.BlowUp,
                $"{names[culprit]} grows without bound near {When(model, time)}, where it has reached {NumberText.Rounded(state[culprit], 3)}.",
                $"Check the signs and the powers in its rate, or end the run earlier with {Mention.Until}."
            );
        }

        int undefined = FirstUndefined(slope) ?? FirstUndefined(attempt) ?? Steepest(slope[..names.Length]);
        return (FirstUndefined(slope) ?? FirstUndefined(attempt)) is null
            ? new ComputationException(
                Code.Stalled,
                $"{names[undefined]} changes too abruptly to be followed past {When(model, time)}.",
                UndefinedMend
            )
            : new ComputationException(
                Code.UndefinedRate,
                $"The rate of {names[undefined]} is not a finite number at {When(model, time)}.",
                UndefinedMend
            );
    }

    public static ComputationException AtFixedStep(Model model, double time, ReadOnlySpan<double> state, ReadOnlySpan<double> next)
    {
        int culprit = FirstUndefined(next)!.Value;
        string name = model.Layout.Compartments[culprit];
        return Math.Abs(state[Steepest(state)]) > 1e30
            ? new ComputationException(
                Code.BlowUp,
                $"{name} grows without bound, and overflows after {When(model, time)}.",
                $"The step may be too long for this model. Try a smaller {Mention.Step}, or leave {Mention.Method} out."
            )
            : new ComputationException(
                Code.UndefinedRate,
                $"The rate of {name} is not a finite number in the step from {When(model, time)}.",
                UndefinedMend
            );
    }

    public static ComputationException TooManySteps(Model model, double time, long steps, Method method) =>
        new(
            Code.Stalled,
            $"After {NumberText.Count(steps)} steps the run has only reached {When(model, time)}.",
            method == Method.Dop853
                ? $"The model may be stiff. Leave {Mention.Method} out."
                : $"End the run earlier, or allow more error with {Mention.Rtol} and {Mention.Atol}."
        );

    public static ComputationException EndlessSwitches(double time) =>
        new(
            Code.EndlessEvents,
            $"A rate jumps without end near t = {NumberText.Rounded(time)}, so that the run cannot go on.",
            "Look for a floor, mod or condition whose argument has a pole there, as 1/t has at 0."
        );

    private static int? FirstUndefined(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return i;
            }
        }

        return null;
    }

    private static int Steepest(ReadOnlySpan<double> values)
    {
        int steepest = 0;
        for (int i = 1; i < values.Length; i++)
        {
            steepest = Math.Abs(values[i]) > Math.Abs(values[steepest]) ? i : steepest;
        }

        return steepest;
    }
}
