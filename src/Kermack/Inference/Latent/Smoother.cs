using Kermack.Inference.Gradients;

namespace Kermack.Inference.Latent;

/// <summary>
/// Takes the draws out of the cost of a recorded run, from the last to the first. This is the Riccati recursion of an iterated Kalman
/// smoother (Bell 1994, SIAM J. Optim. 4:626). It never forms the curvature in all scores, so its time grows as the run's length does.
/// </summary>
internal static class Smoother
{
    /// <summary>Returns the cost in the unknowns, where the draws take their best scores.</summary>
    /// <param name="run">Holds the run.</param>
    /// <param name="terms">Each row's cost.</param>
    /// <param name="drawn">Takes one drawn value out of a cost in the slots.</param>
    public static Quadratic Sweep(RecordedSolver run, NoiseTerm[][] terms, Action<DrawEntry, RecordedDraw, Quadratic> drawn)
    {
        Stack<double[]> crossings = [];
        Tangents slopes = run.RowSlopesByStage(
            (entry, tangents) =>
            {
                if (entry is DrawEntry)
                {
                    crossings.Push([.. tangents.Matrix]);
                }
            }
        );
        (Quadratic cost, int width) = (new(slopes.Width), slopes.Width);
        foreach (RunEntry entry in Enumerable.Reverse(run.Entries))
        {
            if (entry is DrawEntry draws)
            {
                Array.ForEach([.. Enumerable.Reverse(draws.Draws)], draw => drawn(draws, draw, cost));
                cost = cost.Before(crossings.Pop());
            }
            else if (entry is StepEntry step)
            {
                for (int stop = step.FirstStop; stop < step.EndStop; stop++)
                {
                    foreach ((int series, int row) in run.Code.Stops[stop].Rows)
                    {
                        ReadOnlySpan<double> both = slopes.Rows[series].AsSpan(2 * row * width);
                        cost.Add(terms[series][row], both, both[width..]);
                    }
                }
            }
        }

        return cost.Among([.. Enumerable.Range(run.Code.Slots.States, run.Code.Plain.System.UnknownCount)]);
    }
}
