using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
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
internal sealed partial class JumpEmitter<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const byte StateArgument = 1,
        ParametersArgument = 2,
        RandomArgument = 3,
        BusyArgument = 4,
        BudgetArgument = 5;

    private static readonly Type Streams = typeof(RandomLanes<T, TLanes>);

    private readonly JumpLoop _loop;
    private readonly Instruction[] _code;
    private readonly ILGenerator _il;
    private readonly LocalBuilder?[] _values;
    private readonly int[] _usesLeft;
    private readonly Stack<LocalBuilder> _free = [];
    private readonly Dictionary<string, MethodInfo> _operations = [];
    private readonly Dictionary<int, LocalBuilder> _carried = [];

    private JumpEmitter(JumpLoop loop, ILGenerator il) =>
        (_loop, _code, _il, _values, _usesLeft) = (
            loop,
            loop.Tape.Code,
            il,
            new LocalBuilder[loop.Tape.Code.Length],
            new int[loop.Tape.Code.Length]
        );

    public static JumpKernel<T, TLanes> Compile(JumpLoop loop)
    {
        Type lanes = typeof(T).MakeByRefType();
        Type[] arguments = [typeof(object), lanes, lanes, Streams.MakeByRefType(), typeof(uint), typeof(int).MakeByRefType()];
        var method = new DynamicMethod("Jumps", typeof(uint), arguments, typeof(JumpLoop).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
        new JumpEmitter<T, TLanes>(loop, method.GetILGenerator()).EmitBody();
        return method.CreateDelegate<JumpKernel<T, TLanes>>(loop);
    }

    private void EmitBody()
    {
        (LocalBuilder random, LocalBuilder budget, LocalBuilder held) = (
            Fetch(RandomArgument, Streams),
            Fetch(BudgetArgument, typeof(int)),
            _il.DeclareLocal(typeof(uint))
        );
        foreach (int slot in (int[])[.. _loop.Written, _loop.WaitSlot, _loop.PickSlot])
        {
            _carried[slot] = Fetch(StateArgument, typeof(T), slot);
        }

        bool[] varies = Varying();
        int[] outputs = _loop.Tape.Outputs;
        int lastOfTest = outputs[..(1 + _loop.Reported.Length)].Max();
        (Label again, Label halt, Label leave) = (_il.DefineLabel(), _il.DefineLabel(), _il.DefineLabel());
        Compute(at => !varies[at]);

        // The JIT keeps to registers only where there are few locals, so within the loop each serves again after its last use.
        for (int at = 0; at < _code.Length; at++)
        {
            foreach (int operand in varies[at] ? _loop.Tape.Operands(_code[at]) : [])
            {
                _usesLeft[operand] += varies[operand] && !outputs.Contains(operand) ? 1 : 0;
            }
        }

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
            varies[at] =
                _code[at].Opcode == Opcode.Time
                || (_code[at].Opcode == Opcode.State && _carried.ContainsKey(_code[at].A))
                || Array.Exists(_loop.Tape.Operands(_code[at]), operand => varies[operand]);
        }

        return varies;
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
