using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Kermack.Compilation;

/// <summary>
/// One run of a large model on SIMD vectors. Four instructions of a kind become one, as in superword parallelism.
/// Operands that do not already share a vector are gathered into one, once for all who need it, so a contact
/// matrix is laid out once for all regions. No operation is reordered, and the results keep their bits.
/// </summary>
internal sealed class PackedProgram
{
    public const int Width = 4;

    private readonly LoopProgram _loops;
    private readonly int _states;
    private readonly int _parameters;
    private readonly int _outputs;

    private PackedProgram(Tape vectors, int states, int parameters, int outputs) =>
        (_loops, _states, _parameters, _outputs) = (new LoopProgram(vectors), states, parameters, outputs);

    /// <summary>Null where the model is so irregular that more than a share of the work would remain.</summary>
    public static PackedProgram? Of(Tape tape, double share = 0.7)
    {
        var packer = new Packer(tape);
        Tape vectors = packer.Pack();
        Debug.Assert(
            packer.States <= tape.Extent(Opcode.State) && packer.Parameters <= tape.Extent(Opcode.Parameter),
            "No more is copied than the caller has."
        );
        Debug.Assert(
            vectors.Extent(Opcode.State) <= (packer.States / Width) + 1
                && vectors.Extent(Opcode.Parameter) <= (packer.Parameters / Width) + 1
        );
        Debug.Assert(vectors.Outputs.Length <= (tape.Outputs.Length / Width) + 1);
        return vectors.Size + (packer.Gathered / 2) < share * tape.Size
            ? new PackedProgram(vectors, packer.States, packer.Parameters, tape.Outputs.Length)
            : null;
    }

    /// <summary>A kernel with registers of its own, for one thread.</summary>
    public Kernel<double> CreateKernel()
    {
        Kernel<Vector256<double>> wide = _loops.CreateKernel<Vector256<double>, FourLanes>();

        // The callers' arrays need not hold a whole number of vectors.
        static Vector256<double>[] Room(int count) => new Vector256<double>[(count / Width) + 1];
        static Span<double> Numbers(Vector256<double>[] vectors) => MemoryMarshal.Cast<Vector256<double>, double>(vectors.AsSpan());
        (Vector256<double>[] states, Vector256<double>[] values, Vector256<double>[] results) = (
            Room(_states),
            Room(_parameters),
            Room(_outputs)
        );
        return (double time, ref double state, ref double parameters, ref double outputs) =>
        {
            MemoryMarshal.CreateSpan(ref state, _states).CopyTo(Numbers(states));
            MemoryMarshal.CreateSpan(ref parameters, _parameters).CopyTo(Numbers(values));
            wide(Vector256.Create(time), ref states[0], ref values[0], ref results[0]);
            Numbers(results)[.._outputs].CopyTo(MemoryMarshal.CreateSpan(ref outputs, _outputs));
        };
    }
}
