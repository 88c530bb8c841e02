using System.Reflection.Emit;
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
internal sealed partial class JumpEmitter<T, TLanes> : TapeEmitter<T, TLanes>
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
    private readonly Dictionary<int, LocalBuilder> _carried = [];

    private JumpEmitter(JumpLoop loop)
        : base(
            loop.Tape,
            "Jumps",
            typeof(uint),
            [Reference, Reference, Streams.MakeByRefType(), typeof(uint), typeof(int).MakeByRefType()],
            (StateArgument, ParametersArgument)
        ) => _loop = loop;

    public static JumpKernel<T, TLanes> Compile(JumpLoop loop)
    {
        var emitter = new JumpEmitter<T, TLanes>(loop);
        emitter.EmitBody();
        return emitter.CreateDelegate<JumpKernel<T, TLanes>>();
    }

    protected override void Time() => IL.Emit(OpCodes.Ldloc, _carried[_loop.TimeSlot]);

    private void EmitBody()
    {
        (LocalBuilder random, LocalBuilder budget, LocalBuilder held) = (
            Fetch(RandomArgument, Streams),
            Fetch(BudgetArgument, typeof(int)),
            IL.DeclareLocal(typeof(uint))
        );
        foreach (int slot in (int[])[.. _loop.Written, _loop.WaitSlot, _loop.PickSlot])
        {
            _carried[slot] = Fetch(StateArgument, typeof(T), slot);
        }

        bool[] varies = Varying();
        int[] outputs = Tape.Outputs;
        int lastOfTest = outputs[..(1 + _loop.Reported.Length)].Max();
        (Label again, Label halt, Label leave) = (IL.DefineLabel(), IL.DefineLabel(), IL.DefineLabel());
        KeepAll(at => !varies[at]);

        // Outputs and what was computed before the loop must keep their locals, so their uses are not counted.
        for (int at = 0; at < Tape.Code.Length; at++)
        {
            foreach (int operand in varies[at] ? Tape.Operands(Tape.Code[at]) : [])
            {
                if (varies[operand] && !outputs.Contains(operand))
                {
                    CountUse(operand);
                }
            }
        }

        IL.MarkLabel(again);
        KeepAll(at => varies[at] && at <= lastOfTest);
        Mask(outputs[0]);
        Operate(LaneOperation.Bits);
        IL.Emit(OpCodes.Not);
        IL.Emit(OpCodes.Ldarg_S, BusyArgument);
        IL.Emit(OpCodes.And);
        IL.Emit(OpCodes.Stloc, held);
        IL.Emit(OpCodes.Ldloc, held);
        IL.Emit(OpCodes.Brtrue, halt);
        KeepAll(at => varies[at] && at > lastOfTest);
        Jump(outputs[^_loop.Written.Length..], random);
        IL.Emit(OpCodes.Ldloc, budget);
        IL.Emit(OpCodes.Ldc_I4_1);
        IL.Emit(OpCodes.Sub);
        IL.Emit(OpCodes.Stloc, budget);
        IL.Emit(OpCodes.Ldloc, budget);
        IL.Emit(OpCodes.Brtrue, again);
        IL.Emit(OpCodes.Br, leave);

        IL.MarkLabel(halt);
        for (int i = 0; i < _loop.Reported.Length; i++)
        {
            Address(StateArgument, _loop.Reported[i]);
            Number(outputs[1 + i]);
            IL.Emit(OpCodes.Stobj, typeof(T));
        }

        IL.MarkLabel(leave);
        foreach ((int slot, LocalBuilder value) in _carried)
        {
            Put(value, StateArgument, slot);
        }

        Put(random, RandomArgument);
        Put(budget, BudgetArgument);
        IL.Emit(OpCodes.Ldloc, held);
        IL.Emit(OpCodes.Ret);
    }

    private void KeepAll(Func<int, bool> isWanted)
    {
        for (int at = 0; at < Tape.Code.Length; at++)
        {
            if (isWanted(at) && (Tape.Code[at].Opcode > Opcode.Parameter || Tape.Outputs.Contains(at)))
            {
                Keep(at);
            }
        }
    }

    private void Jump(int[] results, LocalBuilder random)
    {
        for (int i = 0; i < results.Length; i++)
        {
            Number(results[i]);
            IL.Emit(OpCodes.Stloc, _carried[_loop.Written[i]]);
        }

        foreach (int slot in (int[])[_loop.WaitSlot, _loop.PickSlot])
        {
            IL.Emit(OpCodes.Ldloca, random);
            IL.Emit(OpCodes.Call, new Func<T>(default(RandomLanes<T, TLanes>).NextUniform).Method);
            if (slot == _loop.WaitSlot)
            {
                IL.Emit(OpCodes.Call, new Func<T, T>(RandomLanes<T, TLanes>.MinusLog).Method);
            }

            IL.Emit(OpCodes.Stloc, _carried[slot]);
        }
    }

    private bool[] Varying()
    {
        bool[] varies = new bool[Tape.Code.Length];
        for (int at = 0; at < Tape.Code.Length; at++)
        {
            varies[at] =
                Tape.Code[at].Opcode == Opcode.Time
                || (Tape.Code[at].Opcode == Opcode.State && _carried.ContainsKey(Tape.Code[at].A))
                || Array.Exists(Tape.Operands(Tape.Code[at]), operand => varies[operand]);
        }

        return varies;
    }

    private LocalBuilder Fetch(byte argument, Type type, int entry = 0)
    {
        LocalBuilder local = IL.DeclareLocal(type);
        Address(argument, entry);
        IL.Emit(OpCodes.Ldobj, type);
        IL.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void Put(LocalBuilder local, byte argument, int entry = 0)
    {
        Address(argument, entry);
        IL.Emit(OpCodes.Ldloc, local);
        IL.Emit(OpCodes.Stobj, local.LocalType);
    }
}
