using System.Diagnostics;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Inference.Particles;

/// <summary>Reads one row off particles, and gives the density of its number. It belongs to one thread.</summary>
internal sealed class RowWeigher(ParticleModel model)
{
    // Particles hold whole counts, so most share their centre with another. This many densities are remembered for a row.
    private const int MemoBits = 12;

    private readonly Kernel<double>[] _kernels = Array.ConvertAll(model.Readings, reading => reading.Routine.CreateKernel());
    private readonly double[] _inputs = new double[model.Readings.Max(reading => reading.InputSize)];
    private readonly double[] _outputs = new double[2];
    private readonly Memo[] _memos = new Memo[1 << MemoBits];
    private ParticleModel.Row _row = null!;
    private ObservedSeries _series = null!;
    private double[] _shared = [];

    /// <summary>Whether a count above a mean of zero is impossible. Otherwise it is only very unlikely, which leaves a search a way to go.</summary>
    public bool IsStrict
    {
        get;
        set
        {
            Array.Clear(_memos, 0, field == value ? 0 : _memos.Length);
            field = value;
        }
    }

    /// <summary>Turns to a row.</summary>
    /// <param name="row">The row.</param>
    /// <param name="values">The model whose parameters the particles have, unless they have their own.</param>
    public void Take(ParticleModel.Row row, Model values)
    {
        (_row, _series, _shared) = (row, model.Readings[row.Series].Series, values.Values.Parameters is [] ? [0] : values.Values.Parameters);
        model.Readings[row.Series].WriteCommon(values, row.At, _inputs);
        Debug.Assert(model.Readings[row.Series].Routine.Fits(_inputs.Length, _shared.Length, _outputs.Length));
    }

    public (double Centre, double Spread) Read(Span<double> particle, ParticleShape shape)
    {
        for (int at = 0; at < shape.StateSize; at++)
        {
            _inputs[at] = particle[at];
        }

        for (int at = 0; at < _row.Kept.Length; at++)
        {
            _inputs[shape.StateSize + at] = particle[_row.Kept[at]];
        }

        ref double parameters = ref shape.SharesParameters ? ref _shared[0] : ref particle[shape.Parameters];
        _kernels[_row.Series](_series.Times[_row.At], ref _inputs[0], ref parameters, ref _outputs[0]);
        return (_outputs[0], _outputs[1]);
    }

    /// <summary>Adds the logarithm of the row's density at each particle of a block, without the row's constant.</summary>
    public void Weigh(ParticleBlock block, double[] logWeights)
    {
        for (int particle = block.First; particle < block.End; particle++)
        {
            (double centre, double spread) = Read(block[particle], block.Shape);
            ulong hash = (BitConverter.DoubleToUInt64Bits(centre) + (3 * BitConverter.DoubleToUInt64Bits(spread))) * 0x9E3779B97F4A7C15;
            ref Memo memo = ref _memos[hash >> (64 - MemoBits)];
            if (memo.Centre != centre || memo.Spread != spread || !ReferenceEquals(memo.Row, _row))
            {
                memo = new Memo(_row, centre, spread, LogDensity(centre, spread));
            }

            logWeights[particle] += block.IsAlive(particle) ? memo.LogDensity : double.NegativeInfinity;
        }
    }

    private double LogDensity(double centre, double spread)
    {
        bool isRuledOut =
            _series.Kind != NoiseKind.Normal
            && (
                (centre <= 0 && _series.IsPositive(_row.At))
                || (_series.Kind == NoiseKind.Binomial && centre >= 1 && (_series.Censored?[_row.At]?.AsCounts.High ?? _series.Values[_row.At]) < spread)
            );
        return !(IsStrict && isRuledOut) && -_series.Term(_row.At, centre, spread).Cost is var log && double.IsFinite(log)
            ? log
            : double.NegativeInfinity;
    }

    private readonly record struct Memo(ParticleModel.Row Row, double Centre, double Spread, double LogDensity);
}
