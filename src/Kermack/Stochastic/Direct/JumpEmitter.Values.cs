using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Stochastic.Direct;

// The tape's instructions. A condition is held as a mask, and becomes a number only where one is needed.
internal sealed partial class JumpEmitter<T, TLanes>
{
    private static bool IsMask(Instruction instruction) =>
        instruction
            is { Opcode: Opcode.Unary or Opcode.Binary, Function: Op.Less or Op.LessOrEqual or Op.Equal or Op.And or Op.Or or Op.Not };

    // The runtime's own intrinsic where it does the same, since the JIT gives up inlining in a large method.
    private static MethodInfo Operation(string name)
    {
        Type? helpers = Lanes.Count<T>() switch
        {
            2 => typeof(Vector128),
            4 => typeof(Vector256),
            8 => typeof(Vector512),
            _ => null,
        };
        MethodInfo? Operator(string word) => typeof(T).GetMethod("op_" + word, [typeof(T), typeof(T)]);
        MethodInfo Generic(string method) =>
            helpers.GetMethods().First(each => each.Name == method && each.IsGenericMethod).MakeGenericMethod(typeof(double));

        MethodInfo? intrinsic = helpers is null
            ? null
            : name switch
            {
                nameof(TLanes.Add) => Operator("Addition"),
                nameof(TLanes.Subtract) => Operator("Subtraction"),
                nameof(TLanes.Multiply) => Operator(name),
                nameof(TLanes.Divide) => Operator("Division"),
                nameof(TLanes.And) or nameof(TLanes.Or) => Operator("Bitwise" + name),
                nameof(TLanes.Min) or nameof(TLanes.Max) when Sse2.IsSupported => Generic(name + "Native"),
                nameof(TLanes.Less) => Generic(nameof(Vector128.LessThan)),
                nameof(TLanes.Blend) => Generic(nameof(Vector128.ConditionalSelect)),
                nameof(TLanes.Broadcast) => helpers.GetMethod(nameof(Vector128.Create), 0, [typeof(double)]),
                _ => null,
            };
        return intrinsic ?? typeof(TLanes).GetMethod(name)!;
    }

    private void Compute(Func<int, bool> isWanted)
    {
        for (int at = 0; at < _code.Length; at++)
        {
            if (isWanted(at) && (_code[at].Opcode > Opcode.Parameter || _loop.Tape.Outputs.Contains(at)))
            {
                Compute(_code[at]);
                _il.Emit(OpCodes.Stloc, _values[at] = _free.TryPop(out LocalBuilder? spare) ? spare : _il.DeclareLocal(typeof(T)));
            }
        }
    }

    private void Compute(Instruction next)
    {
        switch (next.Opcode)
        {
            case Opcode.Constant:
                Constant(next.Value);
                break;
            case Opcode.Time:
                _il.Emit(OpCodes.Ldloc, _carried[_loop.TimeSlot]);
                break;
            case Opcode.State when _carried.TryGetValue(next.A, out LocalBuilder? value):
                _il.Emit(OpCodes.Ldloc, value);
                break;
            case Opcode.State or Opcode.Parameter:
                Address(next.Opcode == Opcode.State ? StateArgument : ParametersArgument, next.A);
                _il.Emit(OpCodes.Ldobj, typeof(T));
                break;
            case Opcode.Dot:
                for (int term = 0; term < next.B; term++)
                {
                    (int left, int right) = (_loop.Tape.Pairs[next.A + (2 * term)], _loop.Tape.Pairs[next.A + (2 * term) + 1]);
                    bool isProduct = _code[left] is not { Opcode: Opcode.Constant, Value: 1 };
                    Number(isProduct ? [left, right] : [right]);
                    Call(isProduct ? [nameof(TLanes.Multiply)] : []);
                    Call(term > 0 ? [nameof(TLanes.Add)] : []);
                }

                break;
            case Opcode.Select:
                Mask(next.A);
                Number(next.B, next.C);
                Call(nameof(TLanes.Blend));
                break;
            case Opcode.Unary or Opcode.Binary:
                Function(next);
                break;
            default:
                // The lanes' operations are named as the opcodes are.
                Number(next.Opcode == Opcode.Negate ? [next.A] : [next.A, next.B]);
                Call(next.Opcode.ToString());
                break;
        }
    }

    private void Function(Instruction next)
    {
        int[] operands = next.Opcode == Opcode.Unary ? [next.A] : [next.A, next.B];
        switch (next.Function)
        {
            case Op.Not:
                Mask(next.A);
                Invert();
                break;
            case Op.And or Op.Or:
                Array.ForEach(operands, Mask);
                Call(next.Function.ToString());
                break;
            case Op.Less or Op.LessOrEqual or Op.Equal or Op.Min or Op.Max or Op.Abs or Op.Sqrt or Op.Floor:
                Number(operands);
                Call(next.Function.ToString());
                break;
            case Op.Share:
                Number(operands);
                _il.Emit(OpCodes.Call, typeof(LaneFunctions<T, TLanes>).GetMethod(nameof(Op.Share))!);
                break;
            default:
                Number(operands);
                _il.Emit(OpCodes.Ldc_I4, (int)next.Function);
                _il.Emit(
                    OpCodes.Call,
                    typeof(Lanes).GetMethod(operands.Length == 1 ? nameof(Lanes.Unary) : nameof(Lanes.Binary))!.MakeGenericMethod(typeof(T))
                );
                break;
        }
    }

    private void Number(params ReadOnlySpan<int> positions)
    {
        foreach (int position in positions)
        {
            Load(position);
            if (IsMask(_code[position]))
            {
                Constant(1);
                Call(nameof(TLanes.And));
            }
        }
    }

    private void Mask(int position)
    {
        Load(position);
        if (!IsMask(_code[position]))
        {
            Constant(0);
            Call(nameof(TLanes.Equal));
            Invert();
        }
    }

    // Inputs are read where they are used.
    private void Load(int position)
    {
        if (_values[position] is not { } local)
        {
            Compute(_code[position]);
            return;
        }

        _il.Emit(OpCodes.Ldloc, local);
        if (--_usesLeft[position] == 0)
        {
            _free.Push(local);
        }
    }

    private void Invert()
    {
        Constant(BitConverter.Int64BitsToDouble(-1));
        Call(nameof(TLanes.Xor));
    }

    private void Constant(double value)
    {
        _il.Emit(OpCodes.Ldc_R8, value);
        Call(nameof(TLanes.Broadcast));
    }

    private void Call(params ReadOnlySpan<string> operations)
    {
        foreach (string name in operations)
        {
            _il.Emit(OpCodes.Call, _operations.GetValueOrDefault(name) ?? (_operations[name] = Operation(name)));
        }
    }
}
