using Kermack.Diagnostics;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>A way to carry particles forward in time. It belongs to one thread.</summary>
internal interface IParticleMover
{
    /// <summary>The numbers in a particle's state. The model's compartments come first.</summary>
    int StateSize { get; }

    /// <summary>The length of a particle's <see cref="SavedRun.Memory"/>, once a model has been given.</summary>
    int MemorySize { get; }

    /// <summary>Takes the model of the next filter.</summary>
    /// <exception cref="KermackException">Its values allow no run.</exception>
    void Use(Model model);

    /// <summary>Writes that model's run as it is before anything has happened.</summary>
    void WriteStart(SavedRun particle);

    /// <summary>
    /// Advances each living particle, through the events of the later time. The first call has the start for both times, and makes the
    /// counts whole and the events of the start.
    /// </summary>
    void Advance(ParticleBlock block, double from, double to);
}

/// <summary>Where the parts of a particle lie among its numbers. The state comes first, and then the totals that are put by.</summary>
/// <param name="StateSize">The numbers in its state.</param>
/// <param name="Parameters">Where its parameters begin. It has none where all particles share the model's own.</param>
/// <param name="Memory">Where the memory of its events begins.</param>
/// <param name="Coordinates">Where its own coordinates begin, which it has in iterated filtering.</param>
/// <param name="Width">Its numbers in all.</param>
internal sealed record ParticleShape(int StateSize, int Parameters, int Memory, int Coordinates, int Width)
{
    public bool SharesParameters => Memory == Parameters;
}

/// <summary>Some particles that lie one after another, few enough to stay in the processor's cache. Each place has a stream of its own.</summary>
internal sealed class ParticleBlock
{
    public required ParticleShape Shape { get; init; }

    /// <summary>A stream stays at its place when particles are copied, so that copies part ways.</summary>
    public required RandomStream[] Streams { get; init; }

    public double[] Data { get; set; } = [];

    public int First { get; set; }

    public int End { get; set; }

    /// <summary>Why the first particle that failed did so.</summary>
    public KermackException? Failure { get; private set; }

    public Span<double> this[int particle] => Data.AsSpan(particle * Shape.Width, Shape.Width);

    public bool IsAlive(int particle) => !double.IsNaN(Data[particle * Shape.Width]);

    public SavedRun Run(int particle) =>
        this[particle] is var own
            ? new(own[..Shape.StateSize], own[Shape.Parameters..Shape.Memory], own[Shape.Memory..Shape.Coordinates])
            : default;

    /// <summary>Marks a particle whose run cannot go on. It has no weight from then on.</summary>
    public void Fail(int particle, KermackException failure) => (Data[particle * Shape.Width], Failure) = (double.NaN, Failure ?? failure);
}
