using Kermack.Algebra;

namespace Kermack.Compilation;

internal enum Opcode : byte
{
    Constant,
    Time,

    /// <summary>Entry A of the state.</summary>
    State,

    /// <summary>Entry A of the parameters.</summary>
    Parameter,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,

    /// <summary>The sum of B products, whose factors stand in pairs from entry A of <see cref="Tape.Pairs"/>: a row of a sparse matrix.</summary>
    Dot,

    /// <summary>B where A is not zero, else C.</summary>
    Select,
    Unary,
    Binary,

    /// <summary>In a <see cref="PackedProgram"/> alone: a vector of the lanes that stand from entry A of <see cref="Tape.Pairs"/>.</summary>
    Pack,
}

/// <summary>One operation. A, B and C are the positions of earlier instructions, unless the opcode says otherwise.</summary>
internal readonly record struct Instruction(Opcode Opcode, int A = 0, int B = 0, int C = 0, Op Function = Op.Number, double Value = 0);

/// <summary>Expressions as straight-line code in which each distinct subexpression is computed once.</summary>
internal sealed record Tape(Instruction[] Code, int[] Pairs, int[] Outputs)
{
    /// <summary>Whether speed comes before the interpreter's last bit, which allows fused sums and the functions of lanes.</summary>
    public bool IsTuned { get; init; }

    public int Size => Code.Length + (Pairs.Length / 2) + Outputs.Length;

    /// <summary>How many entries of the state or of the parameters it needs.</summary>
    public int Extent(Opcode input)
    {
        int extent = 0;
        foreach (Instruction instruction in Code)
        {
            extent = instruction.Opcode == input ? Math.Max(extent, instruction.A + 1) : extent;
        }

        return extent;
    }

    /// <summary>Whether each instruction reads only earlier ones, and each output is an instruction.</summary>
    public bool IsInOrder() =>
        Code.Index().All(each => Operands(each.Item).All(operand => operand >= 0 && operand < each.Index))
        && Outputs.All(output => output >= 0 && output < Code.Length);

    /// <summary>The positions that an instruction reads.</summary>
    public int[] Operands(Instruction instruction) =>
        instruction.Opcode switch
        {
            <= Opcode.Parameter => [],
            Opcode.Dot => Pairs.AsSpan(instruction.A, 2 * instruction.B).ToArray(),
            Opcode.Negate or Opcode.Unary => [instruction.A],
            Opcode.Select => [instruction.A, instruction.B, instruction.C],
            _ => [instruction.A, instruction.B],
        };
}
