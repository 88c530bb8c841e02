using System.Diagnostics;
using System.Reflection.Emit;

namespace Kermack.Compilation;

/// <summary>
/// Compiled expressions. Each reference is the first entry of a vector, whose length the caller answers for and asserts with
/// <see cref="Routine.Fits"/>.
/// </summary>
internal delegate void Kernel<T>(T time, ref T state, ref T parameters, ref T outputs);

/// <summary>Turns a tape into a <see cref="Kernel{T}"/> of straight-line IL.</summary>
internal sealed class KernelEmitter<T, TLanes> : TapeEmitter<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const byte StateArgument = 2,
        ParametersArgument = 3,
        OutputsArgument = 4;

    private KernelEmitter(Tape tape)
        : base(tape, "Kernel", null, [typeof(T), Reference, Reference, Reference], (StateArgument, ParametersArgument)) { }

    /// <param name="tape">The code.</param>
    /// <param name="places">
    /// Where among the outputs each result goes, as soon as it is known; no input may lie there. By default they go in order, at the end.
    /// </param>
    public static Kernel<T> Compile(Tape tape, int[]? places = null)
    {
        Debug.Assert(places is null || places.Length == tape.Outputs.Length);
        var emitter = new KernelEmitter<T, TLanes>(tape);
        emitter.EmitBody(places);
        return emitter.CreateDelegate<Kernel<T>>();
    }

    protected override void Time() => IL.Emit(OpCodes.Ldarg_1);

    private void EmitBody(int[]? places)
    {
        var outputsAt = new List<int>?[Tape.Code.Length];
        for (int i = 0; i < Tape.Outputs.Length; i++)
        {
            (outputsAt[Tape.Outputs[i]] ??= []).Add(i);
            CountUse(Tape.Outputs[i]);
        }

        foreach (Instruction instruction in Tape.Code)
        {
            foreach (int operand in Tape.Operands(instruction))
            {
                CountUse(operand);
            }
        }

        for (int i = 0; i < Tape.Code.Length; i++)
        {
            if (Tape.Code[i].Opcode > Opcode.Parameter || outputsAt[i] is not null)
            {
                Keep(i);
            }

            for (int k = 0; places is not null && k < outputsAt[i]?.Count; k++)
            {
                Store(i, places[outputsAt[i]![k]]);
            }
        }

        for (int i = 0; places is null && i < Tape.Outputs.Length; i++)
        {
            Store(Tape.Outputs[i], i);
        }

        IL.Emit(OpCodes.Ret);
    }

    private void Store(int position, int place)
    {
        Address(OutputsArgument, place);
        Load(position);
        IL.Emit(OpCodes.Stobj, typeof(T));
    }
}
