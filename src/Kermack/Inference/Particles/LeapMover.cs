using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Simulation;
using Kermack.Stochastic;
using Kermack.Stochastic.Leaping;

namespace Kermack.Inference.Particles;

/// <summary>Makes a <see cref="LeapMover{T, TLanes}"/> for a width.</summary>
internal sealed class LeapMover(LeapScheme scheme, SimulationOptions options) : IForLanes<IParticleMover>
{
    /// <summary>Null where events call for a run for each particle, or lanes do not pay.</summary>
    public static Func<IParticleMover>? For(JumpProcess process, Model model, SimulationOptions options, int? lanes = null) =>
        new LeapScheme(process, options.Step) is { SuitsLanes: true } scheme && model.Parts.Events.Count == 0
            ? () => LaneWidth.Create(new LeapMover(scheme, options), lanes)
            : null;

    public IParticleMover Create<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T> => new LeapMover<T, TLanes>(scheme, options);
}

/// <summary>
/// Leaps particles in step, by one clock, with the same results as a <see cref="JumpMover"/>. It leaves to one of those the start, and any
/// batch in which a particle fails or has its own times for switches.
/// </summary>
internal sealed unsafe class LeapMover<T, TLanes> : IParticleMover
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    // A batch of a small model stays in the nearest cache.
    private const int Vectors = 32;

    private readonly JumpProcess _process;
    private readonly SimulationOptions _options;
    private readonly JumpMover _general;
    private readonly LeapBlock<T, TLanes> _batch;
    private readonly LeapClock _clock;
    private readonly int[] _timing;
    private readonly int[] _particles = new int[Vectors * Lanes.Count<T>()];
    private Model _model = null!;
    private double[] _shared = [];
    private TimeSwitches? _switches;
    private bool _holdsShared;

    public LeapMover(LeapScheme scheme, SimulationOptions options)
    {
        (_process, _options, _clock) = (scheme.Process, options, new LeapClock(scheme));
        _batch = new LeapBlock<T, TLanes>(scheme, Vectors);
        _timing =
        [
            .. _process
                .Switches.TimeTapes.SelectMany(tape => tape.Code)
                .Where(each => each.Opcode == Opcode.Parameter && each.A < _process.Layout.Parameters.Length)
                .Select(each => each.A),
        ];

        // Unless a switch can be fitted, it has too little to do to repay lanes.
        _general = new JumpMover(_process, options, scheme.Simulators(_timing.Length == 0 ? 1 : Width));
    }

    public int StateSize => _general.StateSize;

    public int MemorySize => _general.MemorySize;

    private static int Width => Lanes.Count<T>();

    private double End => _options.Until ?? _model.End;

    public void Use(Model model)
    {
        _general.Use(model);
        (_model, _shared, _holdsShared) = (model, _process.Switches.NewParameters(model), false);
        _switches =
            _process.Switches.TimeTapes.Count == 0
                ? null
                : new TimeSwitches(_process.Switches, _shared, model.Start, End, watchesTurns: false);
    }

    public void WriteStart(SavedRun particle) => _general.WriteStart(particle);

    public void Advance(ParticleBlock block, double from, double to)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        (int first, int end) = (block.First, block.End);
        for (block.End = first; block.End < end;)
        {
            (block.First, block.End) = (block.End, Math.Min(block.End + _particles.Length, end));
            if (from == to || !SharesTimes(block) || !TryAdvance(block, from, to))
            {
                _general.Advance(block, from, to);
            }
        }

        block.First = first;
    }

    private bool SharesTimes(ParticleBlock block)
    {
        foreach (int slot in block.Shape.SharesParameters ? [] : _timing)
        {
            for (int particle = block.First; particle < block.End; particle++)
            {
                if (block[particle][block.Shape.Parameters + slot] != _shared[slot])
                {
                    return false;
                }
            }
        }

        return true;
    }

    // Where a particle fails, all are left as they were.
    private bool TryAdvance(ParticleBlock block, double from, double to)
    {
        int count = Load(block);
        _clock.Begin(_model, End);
        for (double time = from; time < to;)
        {
            if (_switches is not null)
            {
                _switches.MoveTo(time, afresh: time == from);
                Share(_process.Layout.Parameters.Length);
            }

            double stop = Math.Min(to, _switches?.Next ?? to);
            if (!TryLeap(time, stop))
            {
                return false;
            }

            time = stop;
        }

        Store(block, count);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLeap(double time, double stop)
    {
        for (int vector = 0; vector < _batch.Vectors; vector++)
        {
            _batch.CourseOf(vector)->Time = TLanes.Broadcast(time);
        }

        while (time < stop)
        {
            _options.Cancellation.ThrowIfCancellationRequested();
            time = Math.Min(_clock.After(time), stop);
            _batch.AimAll(time);
            if (!_batch.ReadRates())
            {
                return false;
            }

            if (!_batch.IsAnyLeaping)
            {
                break;
            }

            _batch.Draw();
            _batch.Hold();
            if (!_batch.Apply())
            {
                return false;
            }
        }

        // Those in which nothing could happen have stayed behind.
        for (int vector = 0; _process.Accumulate is not null && vector < _batch.Vectors; vector++)
        {
            LeapBlock<T, TLanes>.Course* course = _batch.CourseOf(vector);
            (course->Until, course->Leaps) = (TLanes.Broadcast(stop), course->IsBusy);
        }

        _batch.Hold();
        return true;
    }

    // Gives every lane the model's own parameters, from a slot on.
    private void Share(int first)
    {
        for (int vector = 0; vector < Vectors; vector++)
        {
            T* parameters = _batch.Parameters(vector);
            for (int slot = first; slot < _shared.Length; slot++)
            {
                parameters[slot] = TLanes.Broadcast(_shared[slot]);
            }
        }
    }

    // Puts the living particles into the lanes, and tells how many they are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Load(ParticleBlock block)
    {
        ParticleShape shape = block.Shape;
        if (!_holdsShared)
        {
            Share(0);
            _holdsShared = true;
        }

        (int width, int size, int owned) = (shape.Width, shape.StateSize, shape.Memory - shape.Parameters);
        (double[] data, RandomStream[] streams, int[] particles) = (block.Data, block.Streams, _particles);
        LeapBlock<T, TLanes> batch = _batch;
        int count = 0;
        for (int particle = block.First, end = block.End; particle < end; particle++)
        {
            ReadOnlySpan<double> own = data.AsSpan(particle * width, width);
            if (!double.IsNaN(own[0]))
            {
                (int vector, int lane) = (count >> int.Log2(Width), count & (Width - 1));
                LeapBlock<T, TLanes>.Spread(own[..size], batch.State(vector), lane);
                if (owned > 0)
                {
                    LeapBlock<T, TLanes>.Spread(own.Slice(shape.Parameters, owned), batch.Parameters(vector), lane);
                }

                batch.Random(vector)[lane] = streams[particle];
                particles[count++] = particle;
            }
        }

        _batch.Vectors = (count + Width - 1) / Width;
        for (int vector = 0; vector < _batch.Vectors; vector++)
        {
            _batch.CourseOf(vector)->IsBusy = TLanes.Broadcast(OneLane.Mask(true));
        }

        for (int place = count; place % Width != 0; place++)
        {
            Lanes.At(ref _batch.CourseOf(place / Width)->IsBusy, place % Width) = 0;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(ParticleBlock block, int count)
    {
        (int width, int size, double[] data, RandomStream[] streams) = (
            block.Shape.Width,
            block.Shape.StateSize,
            block.Data,
            block.Streams
        );
        LeapBlock<T, TLanes> batch = _batch;
        ReadOnlySpan<int> particles = _particles.AsSpan(0, count);
        for (int place = 0; place < particles.Length; place++)
        {
            (int vector, int lane) = (place >> int.Log2(Width), place & (Width - 1));
            LeapBlock<T, TLanes>.Gather(batch.State(vector), lane, data.AsSpan(particles[place] * width, size));
            streams[particles[place]] = batch.Random(vector)[lane];
        }
    }
}
