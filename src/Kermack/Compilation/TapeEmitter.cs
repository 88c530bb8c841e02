using System.Diagnostics;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>
/// Turns a tape's instructions into IL, for one number or for SIMD lanes alike. The JIT keeps the values in registers, but only in a
/// method with few locals, so inputs are read where they are used and a local is used again once its value is dead.
/// </summary>
internal abstract class TapeEmitter<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly (byte State, byte Parameters) _inputs;
    private readonly DynamicMethod _method;
    private readonly LocalBuilder?[] _values;
    private readonly int[] _usesLeft;
    private readonly Stack<LocalBuilder> _free = [];

    /// <param name="tape">The code.</param>
    /// <param name="name">What a profiler calls the method.</param>
    /// <param name="result">The type that the method returns, if any.</param>
    /// <param name="arguments">The types of its arguments, which are numbered from 1.</param>
    /// <param name="inputs">The numbers of those that refer to the state and the parameters.</param>
    protected TapeEmitter(Tape tape, string name, Type? result, Type[] arguments, (byte State, byte Parameters) inputs)
    {
        Debug.Assert(tape.IsInOrder(), "An instruction reads only earlier ones.");

        // A delegate that is closed over a first argument is called directly, without a stub that shifts the others.
        _method = new(name, result, [typeof(object), .. arguments], typeof(Tape).Module, skipVisibility: true) { InitLocals = false };
        (Tape, IL, _inputs) = (tape, _method.GetILGenerator(), inputs);
        (_values, _usesLeft) = (new LocalBuilder[tape.Code.Length], new int[tape.Code.Length]);
    }

    protected static Type Reference => typeof(T).MakeByRefType();

    protected Tape Tape { get; }

    protected ILGenerator IL { get; }

    protected TDelegate CreateDelegate<TDelegate>()
        where TDelegate : Delegate => _method.CreateDelegate<TDelegate>(Tape);

    /// <summary>Announces a <see cref="Load"/>. A value's local is free after the last announced one; without any it is never free.</summary>
    protected void CountUse(int position) => _usesLeft[position]++;

    /// <summary>Computes an instruction into a local.</summary>
    protected void Keep(int position)
    {
        Compute(Tape.Code[position]);
        IL.Emit(OpCodes.Stloc, _values[position] = FreeLocal());
    }

    /// <summary>Pushes an instruction's value, which is computed here unless it has been kept.</summary>
    protected void Load(int position)
    {
        if (_values[position] is not { } local)
        {
            Compute(Tape.Code[position]);
            return;
        }

        IL.Emit(OpCodes.Ldloc, local);
        if (--_usesLeft[position] == 0)
        {
            _free.Push(local);
        }
    }

    /// <summary>Pushes the values of instructions as operands of arithmetic.</summary>
    protected void Numbers(params ReadOnlySpan<int> positions)
    {
        foreach (int position in positions)
        {
            Number(position);
        }
    }

    protected virtual void Number(int position) => Load(position);

    protected abstract void Time();

    protected virtual void Compute(Instruction instruction)
    {
        switch (instruction.Opcode)
        {
            case Opcode.Constant:
                Constant(instruction.Value);
                break;
            case Opcode.Time:
                Time();
                break;
            case Opcode.State or Opcode.Parameter:
                Address(instruction.Opcode == Opcode.State ? _inputs.State : _inputs.Parameters, instruction.A);
                IL.Emit(OpCodes.Ldobj, typeof(T));
                break;
            case Opcode.Dot:
                Dot(Tape.Operands(instruction));
                break;
            case Opcode.Unary or Opcode.Binary:
                Function(instruction);
                break;
            default:
                Numbers(Tape.Operands(instruction));
                Operate(
                    instruction.Opcode switch
                    {
                        Opcode.Add => LaneOperation.Add,
                        Opcode.Subtract => LaneOperation.Subtract,
                        Opcode.Multiply => LaneOperation.Multiply,
                        Opcode.Divide => LaneOperation.Divide,
                        Opcode.Negate => LaneOperation.Negate,
                        Opcode.Select => LaneOperation.Select,
                        _ => throw new UnreachableException(),
                    }
                );
                break;
        }
    }

    protected void Constant(double value)
    {
        IL.Emit(OpCodes.Ldc_R8, value);
        Operate(LaneOperation.Broadcast);
    }

    /// <summary>Pushes the address of an entry of the vector that an argument refers to. Nothing checks it against a length.</summary>
    protected void Address(byte argument, int entry)
    {
        Debug.Assert(entry >= 0 && entry <= int.MaxValue / Unsafe.SizeOf<T>(), "The offset in bytes fits in 32 bits.");
        IL.Emit(OpCodes.Ldarg_S, argument);
        IL.Emit(OpCodes.Ldc_I4, entry * Unsafe.SizeOf<T>());
        IL.Emit(OpCodes.Add);
    }

    /// <summary>Replaces the operands on the stack by the result. For one number, arithmetic has opcodes and needs no call.</summary>
    protected void Operate(LaneOperation operation)
    {
        if (typeof(T) != typeof(double) || operation > LaneOperation.Negate)
        {
            IL.Emit(OpCodes.Call, LaneMethods<T, TLanes>.Of(operation));
            return;
        }

        IL.Emit(
            operation switch
            {
                LaneOperation.Add => OpCodes.Add,
                LaneOperation.Subtract => OpCodes.Sub,
                LaneOperation.Multiply => OpCodes.Mul,
                LaneOperation.Divide => OpCodes.Div,
                LaneOperation.Negate => OpCodes.Neg,
                _ => OpCodes.Nop,
            }
        );
    }

    private LocalBuilder FreeLocal() => _free.TryPop(out LocalBuilder? spare) ? spare : IL.DeclareLocal(typeof(T));

    private void Function(Instruction instruction)
    {
        Op op = instruction.Function;
        Numbers(Tape.Operands(instruction));
        bool isWide = op is Op.Exp or Op.Sin or Op.Cos ? Tape.IsTuned : typeof(T) != typeof(double);
        if (isWide && LaneMethods<T, TLanes>.OnAllLanes(op) is MethodInfo wide)
        {
            IL.Emit(OpCodes.Call, wide);
            return;
        }

        IL.Emit(OpCodes.Ldc_I4, (int)op);
        IL.Emit(OpCodes.Call, LaneMethods<T, TLanes>.LaneByLane(instruction.Opcode));
    }

    private void Dot(int[] pairs)
    {
        Product(pairs[0], pairs[1]);
        LocalBuilder? sum = Tape.IsTuned ? FreeLocal() : null;
        for (int at = 2; at < pairs.Length; at += 2)
        {
            if (sum is null)
            {
                Product(pairs[at], pairs[at + 1]);
                Operate(LaneOperation.Add);
                continue;
            }

            IL.Emit(OpCodes.Stloc, sum);
            Numbers(pairs[at], pairs[at + 1]);
            IL.Emit(OpCodes.Ldloc, sum);
            Operate(LaneOperation.MultiplyAdd);
        }

        if (sum is not null)
        {
            _free.Push(sum);
        }
    }

    private void Product(int left, int right)
    {
        if (Tape.Code[left] is { Opcode: Opcode.Constant, Value: 1 })
        {
            Number(right);
            return;
        }

        Numbers(left, right);
        Operate(LaneOperation.Multiply);
    }
}
