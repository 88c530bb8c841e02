using System.Diagnostics;
using System.Runtime.CompilerServices;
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
    private double[] _read = [];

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
        (_row, _series, _shared) = (
            row,
            model.Readings[row.Series].Series,
            values.Values.Parameters is [] ? [0] : values.Values.Parameters
        );
        model.Readings[row.Series].WriteCommon(values, row.At, _inputs);
        Debug.Assert(model.Readings[row.Series].Routine.Fits(_inputs.Length, _shared.Length, _outputs.Length));
    }

    public (double Centre, double Spread) Read(Span<double> particle, ParticleShape shape)
    {
        Gather(particle, shape.StateSize, _row.Kept, _inputs);
        ref double parameters = ref shape.SharesParameters ? ref _shared[0] : ref particle[shape.Parameters];
        _kernels[_row.Series](_series.Times[_row.At], ref _inputs[0], ref parameters, ref _outputs[0]);
        return (_outputs[0], _outputs[1]);
    }

    /// <summary>Adds the logarithm of the row's density at each particle of a block, without the row's constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(ParticleBlock block, double[] logWeights)
    {
        // All are read before any is looked up, so that one particle's work overlaps the next one's.
        Span<double> logs = logWeights.AsSpan(block.First, block.End - block.First);
        Span<double> read = (_read = _read.Length < 2 * logs.Length ? new double[2 * logs.Length] : _read).AsSpan(0, 2 * logs.Length);
        (ParticleShape shape, ParticleModel.Row row, double[] inputs, Memo[] memos) = (block.Shape, _row, _inputs, _memos);
        (Kernel<double> kernel, double time, int width) = (_kernels[row.Series], _series.Times[row.At], shape.Width);
        Span<double> particles = block.Data.AsSpan(block.First * width, logs.Length * width);
        for (int at = 0; at < logs.Length; at++)
        {
            Span<double> particle = particles.Slice(at * width, width);
            Gather(particle, shape.StateSize, row.Kept, inputs);
            kernel(time, ref inputs[0], ref shape.SharesParameters ? ref _shared[0] : ref particle[shape.Parameters], ref read[2 * at]);
        }

        for (int at = 0; at < logs.Length; at++)
        {
            (double centre, double spread) = (read[2 * at], read[(2 * at) + 1]);
            ulong hash = (BitConverter.DoubleToUInt64Bits(centre) + (3 * BitConverter.DoubleToUInt64Bits(spread))) * 0x9E3779B97F4A7C15;
            ref Memo memo = ref memos[hash >> (64 - MemoBits)];
            if (memo.Centre != centre || memo.Spread != spread || !ReferenceEquals(memo.Row, row))
            {
                memo = new Memo(row, centre, spread, LogDensity(centre, spread));
            }

            logs[at] += double.IsNaN(particles[at * width]) ? double.NegativeInfinity : memo.LogDensity;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(ReadOnlySpan<double> particle, int stateSize, int[] kept, Span<double> inputs)
    {
        ReadOnlySpan<double> state = particle[..stateSize];
        Span<double> first = inputs[..state.Length];
        for (int at = 0; at < state.Length; at++)
        {
            first[at] = state[at];
        }

        for (int at = 0; at < kept.Length; at++)
        {
            inputs[stateSize + at] = particle[kept[at]];
        }
    }

    private double LogDensity(double centre, double spread)
    {
        bool isRuledOut =
            _series.Kind != NoiseKind.Normal
            && (
                (centre <= 0 && _series.IsPositive(_row.At))
                || (
                    _series.Kind == NoiseKind.Binomial
                    && centre >= 1
                    && (_series.Censored?[_row.At]?.AsCounts.High ?? _series.Values[_row.At]) < spread
                )
            );
        return !(IsStrict && isRuledOut) && -_series.Term(_row.At, centre, spread).Cost is var log && double.IsFinite(log)
            ? log
            : double.NegativeInfinity;
    }

    private readonly record struct Memo(ParticleModel.Row Row, double Centre, double Spread, double LogDensity);
}
