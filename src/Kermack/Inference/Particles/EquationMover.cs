using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack.Inference.Particles;

/// <summary>Solves the equations for each particle, with draws of its own.</summary>
internal sealed class EquationMover(int compartments, SimulationOptions options) : IParticleMover
{
    private Model _model = null!;
    private Integrator _unstarted = null!;
    private ParticleBlock _block = null!;
    private int _particle;

    public int StateSize => compartments;

    public int MemorySize => _unstarted.MemorySize;

    public void Use(Model model)
    {
        model.Values.RequireComplete();
        _model = model;
        _unstarted = NewSolver();
    }

    public void WriteStart(SavedRun particle) => _unstarted.Save(particle);

    public void Advance(ParticleBlock block, double from, double to)
    {
        // A solver remembers its last step, so each block has a new one, and no result depends on what this thread did before.
        Integrator solver = NewSolver();
        for ((_block, _particle) = (block, block.First); _particle < block.End; _particle++)
        {
            try
            {
                if (block.IsAlive(_particle))
                {
                    solver.Resume(block.Run(_particle), from, to);
                    solver.Save(block.Run(_particle));
                }
            }
            catch (KermackException failure)
            {
                block.Fail(_particle, failure);
                solver = NewSolver();
            }
        }
    }

    private Integrator NewSolver() =>
        Integrator.Unstarted(
            _model,
            options,
            new Field(_model, CompiledModel.Of(_model), options.IsFixedStep) { Draws = (_, _, _) => _block.Streams[_particle].NextNormal() }
        );
}
