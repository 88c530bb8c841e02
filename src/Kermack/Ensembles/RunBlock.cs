using System.Buffers;
using Kermack.Diagnostics;

namespace Kermack.Ensembles;

/// <summary>Takes a job's runs in the order of their numbers. What it makes must not depend on where the blocks are cut.</summary>
internal interface IRowSink
{
    /// <summary>Work that needs no order, and so is done on the thread that computed the block.</summary>
    void Prepare(RunBlock block) { }

    /// <summary>Called for one block at a time. The block is used again afterwards.</summary>
    void Take(RunBlock block);

    /// <summary>Called after the last block.</summary>
    void Finish() { }
}

/// <summary>Consecutive runs, with their inputs and results.</summary>
internal sealed class RunBlock(RunPlan plan, int capacity, int width)
{
    private readonly int _inputCount = plan.Inputs.Count;
    private readonly int _measureCount = plan.Measures.Count;
    private readonly double[] _inputs = new double[capacity * plan.Inputs.Count];
    private readonly double[] _results = new double[capacity * width];
    private readonly Diagnostic?[] _failures = new Diagnostic?[capacity];

    public long First { get; set; }

    public int Count { get; set; }

    public Span<double> Inputs => _inputs.AsSpan(0, Count * _inputCount);

    public Span<double> Results => _results.AsSpan(0, Count * width);

    public Span<Diagnostic?> Failures => _failures.AsSpan(0, Count);

    /// <summary>Where <see cref="IRowSink.Prepare"/> may leave the rows as text.</summary>
    public ArrayBufferWriter<byte> Text => field ??= new ArrayBufferWriter<byte>();

    public Span<double> InputsOf(int row) => _inputs.AsSpan(row * _inputCount, _inputCount);

    /// <summary>Those of a run that failed are NaN.</summary>
    public Span<double> MeasuresOf(int row) => _results.AsSpan(row * width, _measureCount);

    public bool HasFailed(int row) => _failures[row] is { IsWarning: false };
}
