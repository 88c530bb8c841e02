namespace Kermack.Ensembles.Sensitivities;

/// <summary>
/// Sobol's indices of one measure, from the runs of a <see cref="SaltelliDesign"/> as they come. The estimators are Saltelli's (2010)
/// for the first order and Jansen's (1999) for the total. Each is a ratio of two means, so its interval comes from the delta method.
/// </summary>
/// <param name="inputs">How many values are varied.</param>
/// <param name="measure">The measure's place among the job's.</param>
/// <param name="noise">The share of a value that may be the solver's error.</param>
internal sealed class SobolIndices(int inputs, int measure, double noise) : IRowSink
{
    /// <summary>The 97.5% point of the normal distribution.</summary>
    public const double NormalPoint = 1.959963984540054;

    private const int SamplesForCentre = 256;
    private const double MostLacking = 0.01;

    private readonly double[] _sample = new double[inputs + 2];
    private readonly Ratio[] _first = new Ratio[inputs];
    private readonly Ratio[] _total = new Ratio[inputs];

    // The first samples wait until they have given a centre and a scale, without which a large mean would drown the variance.
    private List<double[]>? _waiting = [];
    private double _centre;
    private double _scale;
    private double _sum;
    private double _squares;
    private double _fourths;
    private long _count;

    /// <summary>The samples that were left out, because one of their runs has no value.</summary>
    public long Lacking { get; private set; }

    public bool LacksTooMany => Lacking > MostLacking * (Lacking + _count);

    /// <summary>Whether the measure varies by more than its noise.</summary>
    public bool Varies => _count > 1 && Math.Sqrt(Variance) * _scale > noise * Math.Abs(_centre);

    private double Variance => (_squares / _count) - Math.Pow(_sum / _count, 2);

    public SampledValue? First(int input) => Estimate(_first[input]);

    public SampledValue? Total(int input) => Estimate(_total[input]);

    public void Take(RunBlock block)
    {
        int role = (int)(block.First % _sample.Length);
        for (int row = 0; row < block.Count; row++)
        {
            _sample[role++] = block.MeasuresOf(row)[measure];
            if (role == _sample.Length)
            {
                role = 0;
                TakeSample();
            }
        }
    }

    public void Finish()
    {
        if (_waiting is { Count: > 0 } waiting)
        {
            _centre = waiting.Average(sample => (sample[0] + sample[1]) / 2);
            _scale = waiting.Max(sample => Math.Abs(sample[0] - sample[1])) is > 0 and var spread ? spread : 1;
            waiting.ForEach(Add);
            _waiting = null;
        }
    }

    private void TakeSample()
    {
        if (!Array.TrueForAll(_sample, double.IsFinite))
        {
            Lacking++;
        }
        else if (_waiting is null)
        {
            Add(_sample);
        }
        else
        {
            _waiting.Add([.. _sample]);
            if (_waiting.Count == SamplesForCentre)
            {
                Finish();
            }
        }
    }

    private void Add(double[] sample)
    {
        (double a, double b) = ((sample[0] - _centre) / _scale, (sample[1] - _centre) / _scale);
        double square = ((a * a) + (b * b)) / 2;
        (_count, _sum, _squares, _fourths) = (_count + 1, _sum + ((a + b) / 2), _squares + square, _fourths + (square * square));
        for (int input = 0; input < inputs; input++)
        {
            double change = (sample[input + 2] - sample[0]) / _scale;
            _first[input].Add(b * change, square);
            _total[input].Add(change * change / 2, square);
        }
    }

    private SampledValue? Estimate(Ratio ratio)
    {
        if (LacksTooMany || !Varies)
        {
            return null;
        }

        double index = ratio.Sum / _count / Variance;
        double spread = Math.Max(0, ratio.Squares - (2 * index * ratio.Products) + (index * index * _fourths)) / (_count - 1);
        double margin = NormalPoint * Math.Sqrt(spread / _count) / Variance;
        return new SampledValue(index, index - margin, index + margin);
    }

    private struct Ratio
    {
        public double Sum,
            Squares,
            Products;

        public void Add(double top, double bottom) =>
            (Sum, Squares, Products) = (Sum + top, Squares + (top * top), Products + (top * bottom));
    }
}
