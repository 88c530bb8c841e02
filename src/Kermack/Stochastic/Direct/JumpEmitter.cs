using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Stochastic.Direct;

/// <summary>Makes jumps in all lanes at once, until a busy lane may not jump or the budget is spent.</summary>
/// <param name="state">The first entry of the state.</param>
/// <param name="parameters">The first parameter.</param>
/// <param name="random">The lanes' streams.</param>
/// <param name="busy">A bit for each lane that holds a run.</param>
/// <param name="budget">The most jumps to make, from 1. It is lowered by the number made.</param>
/// <returns>A bit for each lane that may not jump.</returns>
internal delegate uint JumpKernel<T, TLanes>(ref T state, ref T parameters, ref RandomLanes<T, TLanes> random, uint busy, ref int budget)
    where T : unmanaged
    where TLanes : struct, ILanes<T>;

/// <summary>Turns a <see cref="JumpLoop"/> into IL that keeps the state and the streams in registers, and conditions as masks.</summary>
internal sealed class JumpEmitter<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const byte StateArgument = 1, ParametersArgument = 2, RandomArgument = 3, BusyArgument = 4, BudgetArgument = 5;

    private static readonly Type Streams = typeof(RandomLanes<T, TLanes>);

    private readonly JumpLoop _loop;
    private readonly Instruction[] _code;
    private readonly ILGenerator _il;
    private readonly LocalBuilder[] _values;
    private readonly Dictionary<int, LocalBuilder> _carried = [];

    private JumpEmitter(JumpLoop loop, ILGenerator il) => (_loop, _code, _il, _values) = (loop, loop.Tape.Code, il, new LocalBuilder[loop.Tape.Code.Length]);

    public static JumpKernel<T, TLanes> Compile(JumpLoop loop)
    {
        Type lanes = typeof(T).MakeByRefType();
        Type[] arguments = [typeof(object), lanes, lanes, Streams.MakeByRefType(), typeof(uint), typeof(int).MakeByRefType()];
        var method = new DynamicMethod("Jumps", typeof(uint), arguments, typeof(JumpLoop).Module, skipVisibility: true) { InitLocals = false };
        new JumpEmitter<T, TLanes>(loop, method.GetILGenerator()).EmitBody();
        return method.CreateDelegate<JumpKernel<T, TLanes>>(loop);
    }

    private static bool IsMask(Instruction instruction) =>
        instruction is { Opcode: Opcode.Unary or Opcode.Binary, Function: Op.Less or Op.LessOrEqual or Op.Equal or Op.And or Op.Or or Op.Not };

    private void EmitBody()
    {
        (LocalBuilder random, LocalBuilder budget, LocalBuilder held) = (Fetch(RandomArgument, Streams), Fetch(BudgetArgument, typeof(int)), _il.DeclareLocal(typeof(uint)));
        foreach (int slot in (int[])[.. _loop.Written, _loop.WaitSlot, _loop.PickSlot])
        {
            _carried[slot] = Fetch(StateArgument, typeof(T), slot);
        }

        bool[] varies = Varying();
        int[] outputs = _loop.Tape.Outputs;
        int lastOfTest = outputs[..(1 + _loop.Reported.Length)].Max();
        (Label again, Label halt, Label leave) = (_il.DefineLabel(), _il.DefineLabel(), _il.DefineLabel());
        Compute(at => !varies[at]);

        _il.MarkLabel(again);
        Compute(at => varies[at] && at <= lastOfTest);
        Mask(outputs[0]);
        Call(nameof(TLanes.Bits));
        _il.Emit(OpCodes.Not);
        _il.Emit(OpCodes.Ldarg_S, BusyArgument);
        _il.Emit(OpCodes.And);
        _il.Emit(OpCodes.Stloc, held);
        _il.Emit(OpCodes.Ldloc, held);
        _il.Emit(OpCodes.Brtrue, halt);
        Compute(at => varies[at] && at > lastOfTest);
        Jump(outputs[^_loop.Written.Length..], random);
        _il.Emit(OpCodes.Ldloc, budget);
        _il.Emit(OpCodes.Ldc_I4_1);
        _il.Emit(OpCodes.Sub);
        _il.Emit(OpCodes.Stloc, budget);
        _il.Emit(OpCodes.Ldloc, budget);
        _il.Emit(OpCodes.Brtrue, again);
        _il.Emit(OpCodes.Br, leave);

        _il.MarkLabel(halt);
        for (int i = 0; i < _loop.Reported.Length; i++)
        {
            Address(StateArgument, _loop.Reported[i]);
            Number(outputs[1 + i]);
            _il.Emit(OpCodes.Stobj, typeof(T));
        }

        _il.MarkLabel(leave);
        foreach ((int slot, LocalBuilder value) in _carried)
        {
            Put(value, StateArgument, slot);
        }

        Put(random, RandomArgument);
        Put(budget, BudgetArgument);
        _il.Emit(OpCodes.Ldloc, held);
        _il.Emit(OpCodes.Ret);
    }

    private void Jump(int[] results, LocalBuilder random)
    {
        for (int i = 0; i < results.Length; i++)
        {
            Number(results[i]);
            _il.Emit(OpCodes.Stloc, _carried[_loop.Written[i]]);
        }

        foreach (int slot in (int[])[_loop.WaitSlot, _loop.PickSlot])
        {
            _il.Emit(OpCodes.Ldloca, random);
            _il.Emit(OpCodes.Call, Streams.GetMethod(nameof(RandomLanes<,>.NextUniform))!);
            if (slot == _loop.WaitSlot)
            {
                _il.Emit(OpCodes.Call, Streams.GetMethod(nameof(RandomLanes<,>.MinusLog))!);
            }

            _il.Emit(OpCodes.Stloc, _carried[slot]);
        }
    }

    private bool[] Varying()
    {
        bool[] varies = new bool[_code.Length];
        for (int at = 0; at < _code.Length; at++)
        {
            varies[at] = _code[at].Opcode == Opcode.Time || (_code[at].Opcode == Opcode.State && _carried.ContainsKey(_code[at].A))
                || Array.Exists(_loop.Tape.Operands(_code[at]), operand => varies[operand]);
        }

        return varies;
    }

    private void Compute(Func<int, bool> isWanted)
    {
        for (int at = 0; at < _code.Length; at++)
        {
            if (isWanted(at))
            {
                Compute(_code[at]);
                _il.Emit(OpCodes.Stloc, _values[at] = _il.DeclareLocal(typeof(T)));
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
                    Number(_loop.Tape.Pairs[next.A + (2 * term)], _loop.Tape.Pairs[next.A + (2 * term) + 1]);
                    Call(term == 0 ? [nameof(TLanes.Multiply)] : [nameof(TLanes.Multiply), nameof(TLanes.Add)]);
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
                _il.Emit(OpCodes.Call, typeof(Lanes).GetMethod(operands.Length == 1 ? nameof(Lanes.Unary) : nameof(Lanes.Binary))!.MakeGenericMethod(typeof(T)));
                break;
        }
    }

    private void Number(params ReadOnlySpan<int> positions)
    {
        foreach (int position in positions)
        {
            _il.Emit(OpCodes.Ldloc, _values[position]);
            if (IsMask(_code[position]))
            {
                Constant(1);
                Call(nameof(TLanes.And));
            }
        }
    }

    private void Mask(int position)
    {
        _il.Emit(OpCodes.Ldloc, _values[position]);
        if (!IsMask(_code[position]))
        {
            Constant(0);
            Call(nameof(TLanes.Equal));
            Invert();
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
            _il.Emit(OpCodes.Call, typeof(TLanes).GetMethod(name)!);
        }
    }

    private LocalBuilder Fetch(byte argument, Type type, int entry = 0)
    {
        LocalBuilder local = _il.DeclareLocal(type);
        Address(argument, entry);
        _il.Emit(OpCodes.Ldobj, type);
        _il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void Put(LocalBuilder local, byte argument, int entry = 0)
    {
        Address(argument, entry);
        _il.Emit(OpCodes.Ldloc, local);
        _il.Emit(OpCodes.Stobj, local.LocalType);
    }

    private void Address(byte argument, int entry)
    {
        _il.Emit(OpCodes.Ldarg_S, argument);
        _il.Emit(OpCodes.Ldc_I4, entry * Unsafe.SizeOf<T>());
        _il.Emit(OpCodes.Add);
    }
}
