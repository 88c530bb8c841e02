using System.Numerics;

namespace Kermack.Stochastic.Rejection;

/// <summary>Weights that are changed and drawn from in logarithmic time. Each sum is made afresh from its two parts, so nothing drifts.</summary>
internal sealed class SumTree(int count)
{
    private readonly double[] _sums = new double[2 * BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, 1))];

    public double Total => _sums[1];

    public void Set(int item, double weight)
    {
        double[] sums = _sums;
        int node = (sums.Length / 2) + item;
        for (sums[node] = weight; node > 1; node /= 2)
        {
            sums[node / 2] = weight += sums[node ^ 1];
        }
    }

    /// <summary>The item on whose stretch a point below the total lies. The point is left as its distance into that stretch.</summary>
    public int Find(ref double point)
    {
        (double[] sums, int node, double rest) = (_sums, 1, point);
        while (node < sums.Length / 2)
        {
            // Without a branch, which could never be predicted. Rounding must not lead into a part with no weight.
            int turn = (rest >= sums[2 * node]) & (sums[(2 * node) + 1] > 0) ? 1 : 0;
            rest -= turn * sums[2 * node];
            node = (2 * node) + turn;
        }

        point = rest;
        return node - (sums.Length / 2);
    }
}
