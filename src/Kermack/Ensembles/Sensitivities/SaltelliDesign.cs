using Kermack.Ensembles.Sweeps;
using Kermack.Modeling;

namespace Kermack.Ensembles.Sensitivities;

/// <summary>
/// For each sample, k + 2 runs: at a point A, at an independent point B, and at A with each of its k values in turn taken from B
/// (Saltelli et al. 2010, Comput. Phys. Commun. 181:259). A and B are the two halves of one Sobol point.
/// </summary>
internal sealed class SaltelliDesign(Prior[] priors, long samples, ulong seed) : IDesign
{
    private readonly UnitSample _sample = UnitSample.Of(Sampling.Sobol, 2 * priors.Length, samples, seed);

    public void Fill(long first, Span<double> inputs)
    {
        int count = priors.Length;
        Span<double> both = stackalloc double[2 * count];
        for (int start = 0; start < inputs.Length; start += count)
        {
            (long sample, long role) = Math.DivRem(first++, count + 2);
            if (start == 0 || role == 0)
            {
                _sample.Fill(sample, both);
                for (int at = 0; at < both.Length; at++)
                {
                    both[at] = priors[at % count].Quantile(both[at]);
                }
            }

            both.Slice(role == 1 ? count : 0, count).CopyTo(inputs[start..]);
            if (role >= 2)
            {
                inputs[start + (int)role - 2] = both[count + (int)role - 2];
            }
        }
    }
}
