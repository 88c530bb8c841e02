using System.Diagnostics;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Simulation.Methods;

namespace Kermack.Stochastic;

/// <summary>The ways in which a stochastic run fails, in words.</summary>
internal static class ChanceFailures
{
    /// <summary>Finds the rate that cannot be used at the run's present point, or in its present state at another time.</summary>
    public static ComputationException BadRate(Realisation run, double? time = null)
    {
        double[] rates = new double[run.Process.Reactions.Length + 1];
        Debug.Assert(run.Process.Rates.Fits(run.State.Length, run.Parameters.Length, rates.Length));
        run.Process.Rates.CreateKernel()(time ?? run.Time, ref run.State[0], ref run.Parameters[0], ref rates[0]);
        return BadRate(run, rates);
    }

    public static ComputationException BadRate(Realisation run, double[] rates)
    {
        int bad = Array.FindIndex(rates, rate => !JumpProcess.IsUsable(rate));
        int culprit = bad >= 0 ? bad : Array.IndexOf(rates, rates.Max());
        string rate = $"the rate of '{run.Process.Reactions[culprit].Flow.Label}' is {NumberText.Rounded(rates[culprit])}";
        return rates[culprit] < 0
            ? new ComputationException(
                Code.NegativeRate,
                $"At {When(run)} {rate}, and events cannot happen at a negative rate.",
                "Write what goes each way as a flow of its own, or keep the rate at zero with max(0, ...)."
            )
            : new ComputationException(
                Code.UndefinedRate,
                bad >= 0 ? $"At {When(run)} {rate}." : $"Just after {When(run)} the rates have no finite bound; there {rate}.",
                "Look for a division by zero, an overflow, or the root or logarithm of a negative number."
            );
    }

    public static ComputationException Explosion(Realisation run, int slot, bool isExact) =>
        new(
            Code.Explosion,
            $"{Name(run, slot)} explodes: it has reached {NumberText.Rounded(run.State[slot], 3)} at {When(run)}.",
            $"Look for growth that nothing limits, or end the run sooner with {Mention.Until}."
                + (isExact ? $" For large numbers use {Mention.Stochastic.With("leap")}." : "")
        );

    public static ComputationException TooManyJumps(Realisation run) =>
        new(
            Code.Explosion,
            $"By {When(run)} one run has taken {NumberText.Count(run.Jumps)} events, which is the limit.",
            $"Use {Mention.Stochastic.With("leap")}, which takes many events at a time, or end the run sooner with {Mention.Until}."
        );

    public static ComputationException AfterEvent(Realisation run, string label, int slot) =>
        new(
            run.State[slot] < 0 ? Code.NegativeCount : Code.Explosion,
            $"At {When(run)} the event '{label}' makes {Name(run, slot)} {NumberText.Rounded(run.State[slot])}, which is no number of individuals.",
            $"Move no more than there are, as in min({Name(run, slot)}, 100)."
        );

    public static ComputationException Overdrawn(Realisation run, int slot) =>
        new(
            Code.NegativeCount,
            $"By {When(run)} a flow has taken {Name(run, slot)} down to {NumberText.Rounded(run.State[slot])}.",
            "A flow's rate must be zero when there are too few for it: one that takes two of X needs a factor such as X*(X - 1)."
        );

    private static string Name(Realisation run, int slot) => run.Model.Layout.Compartments[slot];

    private static string When(Realisation run) => Failures.When(run.Model, run.Time);
}
