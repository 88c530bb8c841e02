using System.Reflection.Emit;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Stochastic.Direct;

// A condition is held as a mask, and becomes a number only where one is needed.
internal sealed partial class JumpEmitter<T, TLanes>
{
    protected override void Compute(Instruction instruction)
    {
        switch (instruction)
        {
            case { Opcode: Opcode.State } when _carried.TryGetValue(instruction.A, out LocalBuilder? value):
                IL.Emit(OpCodes.Ldloc, value);
                break;
            case { Opcode: Opcode.Select }:
                Mask(instruction.A);
                Numbers(instruction.B, instruction.C);
                Operate(LaneOperation.Blend);
                break;
            case { Opcode: Opcode.Unary, Function: Op.Not }:
                Mask(instruction.A);
                Invert();
                break;
            case { Opcode: Opcode.Binary, Function: Op.And or Op.Or }:
                Mask(instruction.A);
                Mask(instruction.B);
                Operate(instruction.Function == Op.And ? LaneOperation.And : LaneOperation.Or);
                break;
            case { Opcode: Opcode.Unary or Opcode.Binary } when OperationFor(instruction.Function) is LaneOperation operation:
                Numbers(Tape.Operands(instruction));
                Operate(operation);
                break;
            case { Opcode: Opcode.Binary, Function: Op.Share }:
                Numbers(instruction.A, instruction.B);
                IL.Emit(OpCodes.Call, LaneMethods<T, TLanes>.OnAllLanes(Op.Share)!);
                break;
            default:
                base.Compute(instruction);
                break;
        }
    }

    protected override void Number(int position)
    {
        Load(position);
        if (IsMask(Tape.Code[position]))
        {
            Constant(1);
            Operate(LaneOperation.And);
        }
    }

    private static bool IsMask(Instruction instruction) =>
        instruction
            is { Opcode: Opcode.Unary or Opcode.Binary, Function: Op.Less or Op.LessOrEqual or Op.Equal or Op.And or Op.Or or Op.Not };

    private static LaneOperation? OperationFor(Op function) =>
        function switch
        {
            Op.Less => LaneOperation.Less,
            Op.LessOrEqual => LaneOperation.LessOrEqual,
            Op.Equal => LaneOperation.Equal,
            Op.Min => LaneOperation.Min,
            Op.Max => LaneOperation.Max,
            Op.Abs => LaneOperation.Abs,
            Op.Sqrt => LaneOperation.Sqrt,
            Op.Floor => LaneOperation.Floor,
            _ => null,
        };

    private void Mask(int position)
    {
        Load(position);
        if (!IsMask(Tape.Code[position]))
        {
            Constant(0);
            Operate(LaneOperation.Equal);
            Invert();
        }
    }

    private void Invert()
    {
        Constant(BitConverter.Int64BitsToDouble(-1));
        Operate(LaneOperation.Xor);
    }
}
