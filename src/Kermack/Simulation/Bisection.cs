namespace Kermack.Simulation;

internal static class Bisection
{
    // Enough to reach neighbouring numbers, except beside zero, where it would take a thousand.
    private const int MostHalvings = 64;

    /// <summary>
    /// The point at which a test turns true, given that it is false at one end and true at the other. The test holds at the
    /// result, which a root finder that returns the nearest point cannot promise, and events rely on it.
    /// </summary>
    public static double Edge<TContext>(double whereFalse, double whereTrue, TContext context, Func<TContext, double, bool> holds)
    {
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            double middle = whereFalse + ((whereTrue - whereFalse) / 2);
            if (middle == whereFalse || middle == whereTrue)
            {
                break;
            }

            (whereFalse, whereTrue) = holds(context, middle) ? (whereFalse, middle) : (middle, whereTrue);
        }

        return whereTrue;
    }
}
