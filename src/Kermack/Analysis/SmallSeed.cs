using Kermack.Compilation;

namespace Kermack.Analysis;

/// <summary>A few infected in the real equations, as a test of F and V that does not rest on them.</summary>
internal sealed class SmallSeed(InfectionCode code, double[] inputs)
{
    // A seed must be small against every scale of the model, yet 1 - exp(-kI) rounds to zero for the smallest. One size must fit.
    private static readonly double[] Sizes = [1e-30, 1e-6, 1e-9, 1e-12, 1e-100];

    // What is left of the second-order terms and of rounding, as a share of the gains and losses.
    private const double Agreement = 1e-4;

    // Where nothing is gained or lost in proportion to the seed, the second-order terms of the smallest must pass for zero.
    private const double Negligible = 1e-40;

    // The mix of a seed has settled when no share moves by more than this in a step.
    private const double Settled = 1e-13;
    private const int MostSteps = 200_000;

    private readonly int[] _infected = code.Linear.Infected;
    private readonly Kernel<double> _kernel = code.InfectedRates.CreateKernel();
    private readonly double[] _rates = new double[code.Linear.Infected.Length + 1];
    private readonly double[] _state = new double[code.Linear.Moves.StateCount];

    /// <summary>A mix of the infected in no special proportion, by multiples of the golden ratio.</summary>
    public double[] Mix { get; } = [.. code.Linear.Infected.Select((_, at) => 0.5 + ((at + 1) * 0.6180339887498949 % 1))];

    /// <summary>Whether <see cref="Mix"/> changes at the given rates, in a state with nobody else infected.</summary>
    /// <param name="time">The time at which rates are held.</param>
    /// <param name="free">The state.</param>
    /// <param name="expected">For each infected compartment.</param>
    /// <param name="gross">The size of the gains and losses that make up each.</param>
    public bool ChangesAs(double time, double[] free, double[] expected, double[] gross)
    {
        foreach (double size in Sizes)
        {
            RatesOf(time, free, Mix, size);
            int row = 0;
            while (row < expected.Length && Math.Abs(_rates[row] - expected[row]) <= (Agreement * gross[row]) + Negligible)
            {
                row++;
            }

            if (row == expected.Length)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The rate at which a seed grows once its mix has settled. Rates such as XY/(X + Y) have no derivative at zero, but double
    /// with the seed, so that it still grows exponentially. NaN where it does not.
    /// </summary>
    public double GrowthRate(double time, double[] free)
    {
        double[] mix = [.. Mix];
        double fastest = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            RatesOf(time, free, mix, Sizes[0]);
            double growth = _rates[..mix.Length].Sum() / mix.Sum(),
                moved = 0;
            fastest = Math.Max(fastest, mix.Select((share, row) => share > Settled ? Math.Abs((_rates[row] / share) - growth) : 0).Max());
            for (int row = 0; row < mix.Length && fastest > 0; row++)
            {
                double change = (_rates[row] - (growth * mix[row])) / (2 * fastest);
                (mix[row], moved) = (Math.Max(mix[row] + change, 0), Math.Max(moved, Math.Abs(change)));
            }

            if (!(moved > Settled))
            {
                RatesOf(time, free, mix, Sizes[^1]);
                return Math.Abs((_rates[..mix.Length].Sum() / mix.Sum()) - growth) <= Agreement * Math.Abs(growth) ? growth : double.NaN;
            }
        }

        return double.NaN;
    }

    private void RatesOf(double time, double[] free, double[] mix, double size)
    {
        free.CopyTo(_state, 0);
        for (int row = 0; row < mix.Length; row++)
        {
            _state[_infected[row]] = size * mix[row];
        }

        _kernel(time, ref _state[0], ref inputs[0], ref _rates[0]);
        for (int row = 0; row < mix.Length; row++)
        {
            _rates[row] /= size;
        }
    }
}
