using MathNet.Numerics.Distributions;

namespace Kermack.Tests.Inference;

/// <summary>The exact likelihood of a small SIR outbreak, from the chance of every state (S, I), by uniformisation.</summary>
internal static class MasterEquation
{
    /// <param name="people">How many there are. One of them starts infected.</param>
    /// <param name="beta">Gives the rate of contact on each day, from 0.</param>
    /// <param name="gamma">The rate of recovery.</param>
    /// <param name="density">That of a day's row, from 0, given the new infections of the day and the number ill at its end.</param>
    /// <param name="days">How many rows there are.</param>
    public static double LogLikelihood(int people, Func<int, double> beta, double gamma, Func<int, int, int, double> density, int days)
    {
        (double[,] now, double log) = (new double[people, people + 1], 0);
        now[people - 1, 1] = 1;
        for (int day = 0; day < days; day++)
        {
            double[,] next = new double[people, people + 1];
            for (int before = 0; before < people; before++)
            {
                double[,] moved = new double[people, people + 1];
                for (int ill = 0; ill <= people; ill++)
                {
                    moved[before, ill] = now[before, ill];
                }

                moved = OneDay(moved, beta(day) / people, gamma);
                Each(moved, (left, ill) => next[left, ill] += left > before ? 0 : moved[left, ill] * density(day, before - left, ill));
            }

            double total = next.Cast<double>().Sum();
            Each(next, (left, ill) => next[left, ill] /= total);
            (now, log) = (next, log + Math.Log(total));
        }

        return log;
    }

    private static void Each(double[,] chances, Action<int, int> visit)
    {
        for (int left = 0; left < chances.GetLength(0); left++)
        {
            for (int ill = 0; left + ill <= chances.GetLength(0); ill++)
            {
                visit(left, ill);
            }
        }
    }

    private static double[,] OneDay(double[,] from, double contact, double gamma)
    {
        int people = from.GetLength(0);
        double fastest = (contact * people * people / 4) + (gamma * people);
        double[,] sum = new double[people, people + 1];
        for (int jumps = 0; jumps < fastest + (8 * Math.Sqrt(fastest)) + 8; jumps++)
        {
            (double weight, double[,] next) = (Poisson.PMF(fastest, jumps), new double[people, people + 1]);
            Each(from, (left, ill) =>
            {
                (double here, double infects, double recovers) = (from[left, ill], contact * left * ill / fastest, gamma * ill / fastest);
                sum[left, ill] += weight * here;
                next[left, ill] += here * (1 - infects - recovers);
                next[Math.Max(left - 1, 0), Math.Min(ill + 1, people)] += here * infects;
                next[left, Math.Max(ill - 1, 0)] += here * recovers;
            });
            from = next;
        }

        return sum;
    }
}
