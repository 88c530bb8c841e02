using Kermack.Diagnostics;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>Hands particles to any simulator of the jump process, as runs that are resumed and paused.</summary>
internal sealed class JumpMover : IParticleMover
{
    private readonly List<Realisation> _runs = [];
    private readonly ISimulator _simulator;
    private ParticleBlock _block = null!;
    private double _from;
    private double _to;
    private int _next;

    public JumpMover(JumpProcess process, SimulationOptions options, Func<Func<Realisation>, ISimulator> newSimulator)
    {
        StateSize = process.Size;
        _simulator = newSimulator(() =>
        {
            _runs.Add(new Realisation(process, options) { Observer = new Lane(this) });
            return _runs[^1];
        });
    }

    public int StateSize { get; }

    public int MemorySize => _runs[0].MemorySize;

    public void Use(Model model) => _runs.ForEach(run => run.Reset(model, new RandomStream(0, 0), (_, _, _) => run.Random.NextNormal()));

    public void WriteStart(SavedRun particle)
    {
        _runs[0].Save(particle);
        _runs[0].Model.Values.State.CopyTo(particle.State);
    }

    public void Advance(ParticleBlock block, double from, double to)
    {
        (_block, _from, _to, _next) = (block, from, to, block.First);
        _simulator.Simulate();
    }

    private sealed class Lane(JumpMover mover) : IPathObserver
    {
        private int _particle;

        public double Next => double.PositiveInfinity;

        public bool Begin(Realisation run)
        {
            ParticleBlock block = mover._block;
            while (mover._next < block.End)
            {
                if (!block.IsAlive(_particle = mover._next++))
                {
                    continue;
                }

                try
                {
                    run.Resume(block.Run(_particle), mover._from, mover._to, block.Streams[_particle]);
                    if (mover._to > mover._from)
                    {
                        return true;
                    }

                    Finish(run);
                }
                catch (KermackException failure)
                {
                    Fail(failure);
                }
            }

            return false;
        }

        public void See(Realisation run, double until) { }

        public void Finish(Realisation run)
        {
            run.Save(mover._block.Run(_particle));
            mover._block.Streams[_particle] = run.Random;
        }

        public void Fail(KermackException failure) => mover._block.Fail(_particle, failure);
    }
}
