using Kermack.Compilation;
using Kermack.Simulation.Methods;

namespace Kermack.Ensembles.Lanes;

/// <summary>The rows of a step's memory, each with a vector for every compartment.</summary>
internal static class Rows
{
    /// <summary>The slope of stage i is row i.</summary>
    public const int Slope = 0;
    public const int State = 16;
    public const int Next = 17;
    public const int FifthError = 18;
    public const int ThirdError = 19;

    /// <summary>The state at the last stage before the result.</summary>
    public const int LastPoint = 20;
    public const int Point = 21;

    /// <summary>Term i of the interpolant is this row + i.</summary>
    public const int Terms = 22;

    /// <summary>As in <see cref="Tolerance.RisesUntil"/>.</summary>
    public const int RisesUntil = 30;

    /// <summary>Its first entry is the length of the step.</summary>
    public const int Step = 31;
    public const int Zero = 32;
    public const int Count = 33;

    /// <summary>The distance between rows: room for whole fours, and odd, so that rows do not compete for the same cache lines.</summary>
    public static int Stride(int compartments) => ((compartments + 3) & ~3) + 1;
}

/// <summary>Row Target becomes step * (Weights · slopes), added to the state if it is a stage, whose slope is then taken too.</summary>
internal sealed record RowSum(Weights Weights, int Target, int? Stage = null, double Node = 0);

/// <summary>Part of a Runge-Kutta step as a list of sums. For a small model it is one tape, with the rates in each stage.</summary>
internal sealed class StepRecipe
{
    // Beyond this the JIT takes longer than a usual sweep gains.
    private const int LargestFusedRates = 160;

    private StepRecipe(RowSum[] sums, int[] kept, Routine rates, bool fusesLastSum)
    {
        Sums = sums;
        Fused = rates.Tape is { Size: <= LargestFusedRates } tape ? new StepFuser(tape, fusesLastSum).Fuse(sums, kept) : null;
    }

    public RowSum[] Sums { get; }

    public FusedStep? Fused { get; }

    /// <summary>The stages of a step, and under Dop853 its estimates of error.</summary>
    public static StepRecipe Attempt(Tableau tableau, Routine rates)
    {
        bool isAdaptive = tableau == Dop853Coefficients.Tableau;
        List<RowSum> sums = [];
        for (int stage = 1; stage <= tableau.Result; stage++)
        {
            int target =
                stage == tableau.Result ? Rows.Next
                : stage == tableau.Result - 1 ? Rows.LastPoint
                : Rows.Point;
            sums.Add(new RowSum(tableau.Rows[stage], target, stage, tableau.Nodes[stage]));
        }

        if (!isAdaptive)
        {
            // Euler's old value + rate * step should be the number that a calculator gives.
            return new StepRecipe([.. sums], [Rows.Next, tableau.Result], rates, fusesLastSum: false);
        }

        sums.Add(new RowSum(Dop853Coefficients.FifthOrderError, Rows.FifthError));
        sums.Add(new RowSum(Dop853Coefficients.ThirdOrderError, Rows.ThirdError));
        int[] kept = [5, 6, 7, 8, 9, 10, 11, 12, Rows.Next, Rows.LastPoint, Rows.FifthError, Rows.ThirdError];
        return new StepRecipe([.. sums], kept, rates, fusesLastSum: true);
    }

    /// <summary>The higher terms of Dop853's interpolant.</summary>
    public static StepRecipe Interpolant(Routine rates)
    {
        Tableau tableau = Dop853Coefficients.Tableau;
        List<RowSum> sums = [];
        for (int stage = tableau.Result + 1; stage < tableau.Rows.Length; stage++)
        {
            sums.Add(new RowSum(tableau.Rows[stage], Rows.Point, stage, tableau.Nodes[stage]));
        }

        int[] kept = [Rows.Terms + 4, Rows.Terms + 5, Rows.Terms + 6, Rows.Terms + 7];
        for (int i = 0; i < kept.Length; i++)
        {
            sums.Add(new RowSum(Dop853Coefficients.Dense[i], kept[i]));
        }

        return new StepRecipe([.. sums], kept, rates, fusesLastSum: true);
    }
}
