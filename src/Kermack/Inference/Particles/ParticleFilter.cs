using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>What one pass of particles through the data found, for each stop.</summary>
/// <param name="Conditionals">The log-likelihood of its rows given the earlier ones; minus infinity where every particle missed.</param>
/// <param name="Effective">The effective number of particles there.</param>
/// <param name="Failure">Why the first particle that failed did so.</param>
internal sealed record FilterPass(double[] Conditionals, double[] Effective, KermackException? Failure)
{
    public double LogLikelihood => Conditionals.Sum();
}

/// <summary>Takes part in a pass of the filter.</summary>
internal interface IFilterObserver
{
    /// <summary>The numbers that it keeps in each particle. With any, each particle has parameters of its own.</summary>
    int Coordinates => 0;

    /// <summary>A block is about to move on to a stop. At stop 0 its particles are new, and it may give them log-weights.</summary>
    void Moving(ParticleBlock block, int stop, double[] logWeights) { }

    /// <summary>All particles are at a stop, and have their weights if it has rows. Where those are not empty, offspring follow.</summary>
    void Arrived(ParticleBlock all, int stop, ReadOnlySpan<double> weights, int[] ancestors);
}

/// <summary>
/// The bootstrap particle filter (Gordon, Salmond and Smith 1993, IEE Proc. F 140:107). Runs of the model go from row to row, where each
/// is weighed by the density of what was seen, and they are drawn again by weight. The product of the mean weights estimates the
/// likelihood without bias (Del Moral 2004, Feynman-Kac Formulae, section 7.4). It belongs to one thread.
/// </summary>
internal sealed class ParticleFilter(ParticleModel model)
{
    // A block is copied, moved and weighed while it is in the cache.
    private const int BlockSize = 256;

    private readonly IParticleMover _mover = model.NewMover();
    private readonly Kernel<double> _totals = model.Totals.CreateKernel();
    private readonly double[] _sums = new double[model.Totals.OutputCount];
    private double[] _data = [];
    private double[] _parents = [];
    private double[] _weights = [];
    private int[] _ancestors = [];
    private RandomStream[] _streams = [];

    public ParticleModel Model => model;

    public RowWeigher Weigher { get; } = new(model);

    /// <summary>The model with the values of the last pass.</summary>
    public Model Values { get; private set; } = null!;

    /// <summary>Is told of each stop, so that progress can be shown.</summary>
    public Action? Stepping { get; init; }

    // A kernel needs something to refer to, even if the model has no parameters.
    private double[] Shared => Values.Values.Parameters is [_, ..] parameters ? parameters : _sums;

    /// <summary>Where every particle misses a row, they go on as they are.</summary>
    /// <param name="values">The unknowns.</param>
    /// <param name="count">How many particles.</param>
    /// <param name="seed">Decides all chance.</param>
    /// <param name="isStrict">As <see cref="RowWeigher.IsStrict"/>.</param>
    /// <param name="observer">Takes part.</param>
    /// <exception cref="KermackException">The values allow no run.</exception>
    public FilterPass Run(double[] values, int count, ulong seed, bool isStrict = true, IFilterObserver? observer = null)
    {
        _mover.Use(Values = model.At(model.Moved, values));
        Weigher.IsStrict = isStrict;
        ParticleBlock block = Start(count, seed, observer?.Coordinates ?? 0);
        (var offsets, bool isResampled) = (new RandomStream(seed, -1), false);
        (double[] conditionals, double[] effective) = (new double[model.Stops.Length], new double[model.Stops.Length]);
        foreach ((int stop, ParticleModel.Stop here) in model.Stops.Index())
        {
            (_data, _parents) = isResampled ? (_parents, _data) : (_data, _parents);
            for ((block.Data, block.End) = (_data, 0); block.End < count;)
            {
                Interruption.Check();
                (block.First, block.End) = (block.End, Math.Min(block.End + BlockSize, count));
                if (isResampled)
                {
                    Inherit(block);
                }

                PutBy(block, stop > 0 ? model.Stops[stop - 1] : null);
                observer?.Moving(block, stop, _weights);
                _mover.Advance(block, model.Times[Math.Max(stop - 1, 0)], here.Time);
                foreach (ParticleModel.Row row in here.Observed)
                {
                    Weigher.Take(row, Values);
                    Weigher.Weigh(block, _weights);
                }
            }

            Span<double> weights = here.Observed.Length > 0 ? _weights.AsSpan(0, count) : [];
            (conditionals[stop], effective[stop]) = weights.IsEmpty ? (0, count) : Resampler.Normalise(weights);
            conditionals[stop] -= here.Observed.Sum(row => model.Readings[row.Series].Series.Constant(row.At));
            isResampled = !weights.IsEmpty && effective[stop] > 0;
            if (isResampled)
            {
                Resampler.Resample(weights, offsets.NextUniform(), _ancestors);
            }

            block.First = 0;
            observer?.Arrived(block, stop, isResampled ? weights : [], _ancestors);
            weights.Clear();
            Stepping?.Invoke();
        }

        return new FilterPass(conditionals, effective, block.Failure);
    }

    /// <summary>The log-likelihood; minus infinity where the values allow no run, or every particle misses a row.</summary>
    public double LogLikelihood(double[] values, int count, ulong seed)
    {
        try
        {
            return Run(values, count, seed).LogLikelihood;
        }
        catch (KermackException)
        {
            return double.NegativeInfinity;
        }
    }

    /// <summary>Each of the model's totals in a particle. The numbers hold until the next call.</summary>
    public ReadOnlySpan<double> TotalsOf(Span<double> particle, ParticleShape shape)
    {
        AddUp(particle, shape, Shared);
        return _sums.AsSpan(0, _sums.Length - 1);
    }

    private ParticleBlock Start(int count, ulong seed, int coordinates)
    {
        int parameters = model.StateSize + model.Open.Count,
            memory = parameters + (coordinates > 0 || Values.Parts.Events.Count > 0 ? Values.Layout.Parameters.Length : 0);
        var shape = new ParticleShape(
            model.StateSize,
            parameters,
            memory,
            memory + _mover.MemorySize,
            memory + _mover.MemorySize + coordinates
        );
        if (_ancestors.Length != count + 1 || _data.Length != (long)count * shape.Width)
        {
            if ((long)count * shape.Width > Limits.ParticleNumbers)
            {
                throw Limits.Exceeded(
                    $"The particles would hold {Algebra.NumberText.Count((long)count * shape.Width)} numbers",
                    Algebra.NumberText.Count(Limits.ParticleNumbers),
                    $"Ask for fewer with {Mention.Particles}."
                );
            }

            (_data, _parents) = (new double[count * shape.Width], new double[count * shape.Width]);
            (_weights, _ancestors, _streams) = (new double[count], new int[count + 1], new RandomStream[count]);
        }

        var block = new ParticleBlock
        {
            Shape = shape,
            Streams = _streams,
            Data = _data,
        };
        block[0].Clear();
        _mover.WriteStart(block.Run(0));
        Array.Clear(_weights);
        for (int particle = 0; particle < count; particle++)
        {
            block[0].CopyTo(block[particle]);
            _streams[particle] = new RandomStream(seed, particle);
        }

        return block;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Inherit(ParticleBlock block)
    {
        (int width, double[] parents) = (block.Shape.Width, _parents);
        Span<double> offspring = block.Data.AsSpan(block.First * width);
        foreach (int ancestor in _ancestors.AsSpan(block.First..block.End))
        {
            parents.AsSpan(ancestor * width, width).CopyTo(offspring);
            offspring = offspring[width..];
        }
    }

    // It waits until the particles leave a stop, since all that reads a row there needs what was put by before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PutBy(ParticleBlock block, ParticleModel.Stop? left)
    {
        (ParticleShape shape, (int Slot, int Total)[] kept, double[] shared) = (block.Shape, left?.Kept ?? [], Shared);
        (int width, double[] data) = (shape.Width, block.Data);
        for (int particle = block.First, end = kept.Length > 0 ? block.End : 0; particle < end; particle++)
        {
            Span<double> own = data.AsSpan(particle * width, width);
            AddUp(own, shape, shared);
            foreach ((int slot, int total) in kept)
            {
                own[slot] = _sums[total];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddUp(Span<double> particle, ParticleShape shape, double[] shared) =>
        _totals(0, ref particle[0], ref shape.SharesParameters ? ref shared[0] : ref particle[shape.Parameters], ref _sums[0]);
}
