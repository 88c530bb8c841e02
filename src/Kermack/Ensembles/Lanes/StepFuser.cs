using System.Diagnostics;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Ensembles.Lanes;

/// <summary>A kernel whose state and outputs are both the memory that <see cref="Rows"/> describes.</summary>
internal sealed class FusedStep(Tape tape, int[] places)
{
    private Delegate? _kernel;

    public Kernel<T> CreateKernel<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T> => _kernel as Kernel<T> ?? (Kernel<T>)(_kernel = KernelEmitter<T, TLanes>.Compile(tape, places));
}

/// <summary>Writes the stages of a step as one tape, so that slopes stay in registers and what no stage changes is computed once.</summary>
internal sealed class StepFuser(Tape rates, bool fusesLastSum)
{
    private readonly int _count = rates.Outputs.Length;
    private readonly List<Instruction> _code = [];
    private readonly List<int> _pairs = [];
    private readonly int[]?[] _rows = new int[Rows.Count][];
    private readonly int _stride = Rows.Stride(rates.Outputs.Length);
    private readonly Dependence[] _dependences = Dependences(rates);

    /// <param name="sums">What to compute.</param>
    /// <param name="kept">The rows that are written to memory.</param>
    public FusedStep Fuse(RowSum[] sums, int[] kept)
    {
        int one = Constant(1),
            time = Emit(new(Opcode.Time)),
            step = Emit(new(Opcode.State, Rows.Step * _stride));

        // Functions of time come first, since a call among the stages would push their values out of the registers.
        int[] constants = Copy(Dependence.None, new int[rates.Code.Length], []);
        bool readsTime = Array.Exists(rates.Code, instruction => instruction.Opcode == Opcode.Time);
        int[][] positions = Array.ConvertAll(sums, sum =>
            readsTime && sum.Stage is not null
                ? Copy(Dependence.Time, [.. constants], [Dot([one, time, Constant(sum.Node), step])])
                : constants
        );
        for (int at = 0; at < sums.Length; at++)
        {
            RowSum sum = sums[at];
            int[] target = new int[_count];
            for (int i = 0; i < _count; i++)
            {
                int slope = Weighted(sum, i);
                target[i] =
                    sum.Stage is null ? Emit(new(Opcode.Multiply, step, slope))
                    : fusesLastSum ? Dot([one, Row(Rows.State)[i], step, slope])
                    : Emit(new(Opcode.Add, Row(Rows.State)[i], Emit(new(Opcode.Multiply, step, slope))));
            }

            _rows[sum.Target] = target;
            if (sum.Stage is int stage)
            {
                int[] copied = Copy(Dependence.State, positions[at], target);
                _rows[stage] = Array.ConvertAll(rates.Outputs, output => copied[output]);
            }
        }

        int[] outputs = new int[kept.Length * _count],
            places = new int[outputs.Length];
        for (int at = 0; at < outputs.Length; at++)
        {
            (outputs[at], places[at]) = (Row(kept[at / _count])[at % _count], (kept[at / _count] * _stride) + (at % _count));
        }

        var tape = new Tape([.. _code], [.. _pairs], outputs) { IsTuned = true };
        Debug.Assert(tape.Extent(Opcode.State) <= Rows.Count * _stride && places.All(place => place < Rows.Count * _stride));
        Debug.Assert(!_code.Exists(each => each.Opcode == Opcode.State && places.Contains(each.A)), "No result overwrites an input.");
        return new FusedStep(tape, places);
    }

    private static Dependence[] Dependences(Tape tape)
    {
        var found = new Dependence[tape.Code.Length];
        for (int i = 0; i < found.Length; i++)
        {
            Opcode opcode = tape.Code[i].Opcode;
            found[i] = opcode switch
            {
                Opcode.State => Dependence.State,
                Opcode.Time => Dependence.Time,
                _ => Dependence.None,
            };
            foreach (int operand in tape.Operands(tape.Code[i]))
            {
                found[i] = found[operand] > found[i] ? found[operand] : found[i];
            }
        }

        return found;
    }

    private int Weighted(RowSum sum, int state)
    {
        int[] pairs = new int[2 * sum.Weights.Stages.Length];
        for (int term = 0; term < sum.Weights.Stages.Length; term++)
        {
            (pairs[2 * term], pairs[(2 * term) + 1]) = (Constant(sum.Weights.Values[term]), Row(sum.Weights.Stages[term])[state]);
        }

        return Dot(pairs);
    }

    // Copies the instructions of the rates that have one dependence, whose inputs are the time or the state, and notes where they went.
    private int[] Copy(Dependence dependence, int[] positions, int[] inputs)
    {
        for (int i = 0; i < positions.Length; i++)
        {
            if (_dependences[i] != dependence)
            {
                continue;
            }

            Instruction next = rates.Code[i];
            int[] moved = Array.ConvertAll(rates.Operands(next), operand => positions[operand]);
            positions[i] = next.Opcode switch
            {
                Opcode.Time or Opcode.State => inputs[next.A],
                Opcode.Constant or Opcode.Parameter => Emit(next),
                Opcode.Dot => Dot(moved),
                _ => Emit(next with { A = moved[0], B = moved.Length > 1 ? moved[1] : 0, C = moved.Length > 2 ? moved[2] : 0 }),
            };
        }

        return positions;
    }

    // A row that this tape has not computed is read from memory.
    private int[] Row(int row)
    {
        if (_rows[row] is not { } positions)
        {
            _rows[row] = positions = new int[_count];
            for (int i = 0; i < _count; i++)
            {
                positions[i] = Emit(new(Opcode.State, (row * _stride) + i));
            }
        }

        return positions;
    }

    private int Constant(double value) => Emit(new(Opcode.Constant, Value: value));

    private int Dot(int[] pairs)
    {
        _pairs.AddRange(pairs);
        return Emit(new(Opcode.Dot, _pairs.Count - pairs.Length, pairs.Length / 2));
    }

    private int Emit(Instruction instruction)
    {
        _code.Add(instruction);
        return _code.Count - 1;
    }
}
