using Kermack.Compilation;

namespace Kermack.Ensembles.Lanes;

/// <summary>A kernel whose state and outputs are both the memory that <see cref="Rows"/> describes.</summary>
internal sealed class FusedStep(Tape tape, int[] places)
{
    private Delegate? _kernel;

    public Kernel<T> CreateKernel<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T> => _kernel as Kernel<T> ?? (Kernel<T>)(_kernel = Emitter<T, TLanes>.Compile(tape, places));
}

/// <summary>Writes the stages of a step as one tape, so that slopes stay in registers and what no stage changes is computed once.</summary>
internal sealed class StepFuser(Tape rates, bool fusesLastSum)
{
    private readonly int _count = rates.Outputs.Length;
    private readonly List<Instruction> _code = [];
    private readonly List<int> _pairs = [];
    private readonly int[]?[] _rows = new int[Rows.Count][];
    private readonly int[] _positions = new int[rates.Code.Length];
    private readonly bool[] _isSettled = new bool[rates.Code.Length];

    /// <param name="sums">What to compute.</param>
    /// <param name="kept">The rows that are written to memory.</param>
    public FusedStep Fuse(RowSum[] sums, int[] kept)
    {
        int one = Constant(1), time = Emit(new(Opcode.Time)), step = Emit(new(Opcode.State, Rows.Step * _count));
        foreach (RowSum sum in sums)
        {
            int[] target = new int[_count];
            for (int i = 0; i < _count; i++)
            {
                int slope = Weighted(sum, i);
                target[i] = sum.Stage is null ? Emit(new(Opcode.Multiply, step, slope))
                    : fusesLastSum ? Dot([one, Row(Rows.State)[i], step, slope])
                    : Emit(new(Opcode.Add, Row(Rows.State)[i], Emit(new(Opcode.Multiply, step, slope))));
            }

            _rows[sum.Target] = target;
            if (sum.Stage is int stage)
            {
                _rows[stage] = Rates(target, Array.Exists(rates.Code, IsTime) ? Dot([one, time, Constant(sum.Node), step]) : time);
            }
        }

        int[] outputs = new int[kept.Length * _count], places = new int[outputs.Length];
        for (int at = 0; at < outputs.Length; at++)
        {
            (outputs[at], places[at]) = (Row(kept[at / _count])[at % _count], (kept[at / _count] * _count) + (at % _count));
        }

        return new FusedStep(new Tape([.. _code], [.. _pairs], outputs) { IsTuned = true }, places);
    }

    private static bool IsTime(Instruction instruction) => instruction.Opcode == Opcode.Time;

    private int Weighted(RowSum sum, int state)
    {
        int[] pairs = new int[2 * sum.Weights.Stages.Length];
        for (int term = 0; term < sum.Weights.Stages.Length; term++)
        {
            (pairs[2 * term], pairs[(2 * term) + 1]) = (Constant(sum.Weights.Values[term]), Row(sum.Weights.Stages[term])[state]);
        }

        return Dot(pairs);
    }

    private int[] Rates(int[] state, int time)
    {
        for (int i = 0; i < _positions.Length; i++)
        {
            if (_isSettled[i])
            {
                continue;
            }

            Instruction next = rates.Code[i];
            int[] operands = rates.Operands(next), moved = Array.ConvertAll(operands, operand => _positions[operand]);
            _positions[i] = next.Opcode switch
            {
                Opcode.Time => time,
                Opcode.State => state[next.A],
                Opcode.Constant or Opcode.Parameter => Emit(next),
                Opcode.Dot => Dot(moved),
                _ => Emit(next with { A = moved[0], B = moved.Length > 1 ? moved[1] : 0, C = moved.Length > 2 ? moved[2] : 0 }),
            };
            _isSettled[i] = next.Opcode is not (Opcode.Time or Opcode.State) && Array.TrueForAll(operands, operand => _isSettled[operand]);
        }

        return Array.ConvertAll(rates.Outputs, output => _positions[output]);
    }

    // A row that this tape has not computed is read from memory.
    private int[] Row(int row)
    {
        if (_rows[row] is not { } positions)
        {
            _rows[row] = positions = new int[_count];
            for (int i = 0; i < _count; i++)
            {
                positions[i] = Emit(new(Opcode.State, (row * _count) + i));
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
