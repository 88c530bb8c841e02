using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Scheduling;

namespace Kermack.Compilation;

/// <summary>Expressions made ready to run, as IL or as loops. It is shared between threads; the kernels that it hands out are not.</summary>
internal sealed class Routine
{
    // The JIT takes longer than it gains on larger methods, and stops keeping their values in registers.
    private const int LargestEmitted = 900;

    // Many runs repay a slower start.
    private const int LargestTuned = 8000;

    private readonly Once<LoopProgram>? _loops;
    private readonly Once<PackedProgram?>? _packed;
    private readonly Delegate?[] _emitted = new Delegate?[5];
    private readonly int _stateLength;
    private readonly int _parameterLength;

    /// <param name="layout">Gives the model's names their places.</param>
    /// <param name="outputs">Expressions as a <see cref="SwitchTable"/> has rewritten them.</param>
    /// <param name="isHot">Whether it will run often enough to repay the JIT's millisecond.</param>
    /// <param name="isTuned">As in <see cref="Tape.IsTuned"/>.</param>
    public Routine(ModelLayout layout, IReadOnlyList<Expr> outputs, bool isHot, bool isTuned = false)
    {
        Tape tape = TapeBuilder.Build(layout, outputs) with { IsTuned = isTuned };
        (List<int> states, List<int> parameters) = ([], []);
        foreach (Instruction instruction in tape.Code)
        {
            if (
                instruction.Opcode == Opcode.Parameter
                || (instruction.Opcode == Opcode.State && instruction.A < layout.Compartments.Length)
            )
            {
                (instruction.Opcode == Opcode.State ? states : parameters).Add(instruction.A);
            }
        }

        (OutputCount, StatesRead, ParametersRead) = (outputs.Count, [.. states], [.. parameters]);
        (_stateLength, _parameterLength) = (tape.Extent(Opcode.State), tape.Extent(Opcode.Parameter));
        bool emits = isHot && tape.Size <= (isTuned ? LargestTuned : LargestEmitted) && EmittingPays;
        Tape = emits ? tape : null;
        _loops = emits ? null : new(() => new LoopProgram(tape));
        _packed = !emits && isHot && Vector128.IsHardwareAccelerated && !LaneWidth.AvoidsVectors ? new(() => PackedProgram.Of(tape)) : null;
    }

    // A browser interprets emitted code too, but turns what runs often into WebAssembly.
    private static bool EmittingPays => RuntimeFeature.IsDynamicCodeCompiled || OperatingSystem.IsBrowser();

    public int OutputCount { get; }

    /// <summary>The compartments that it reads, by position.</summary>
    public int[] StatesRead { get; }

    public int[] ParametersRead { get; }

    /// <summary>Its code, unless it runs as loops.</summary>
    public Tape? Tape { get; }

    /// <summary>Whether its kernels, which check no bounds, stay inside vectors of these lengths.</summary>
    public bool Fits(int state, int parameters, int outputs) =>
        state >= _stateLength && parameters >= _parameterLength && outputs >= OutputCount;

    public Kernel<double> CreateKernel() => _packed?.Value?.CreateKernel() ?? CreateKernel<double, OneLane>();

    public Kernel<T> CreateKernel<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T> =>
        _loops?.Value.CreateKernel<T, TLanes>()
        ?? (Kernel<T>)(_emitted[int.Log2(Lanes.Count<T>())] ??= KernelEmitter<T, TLanes>.Compile(Tape!));
}
