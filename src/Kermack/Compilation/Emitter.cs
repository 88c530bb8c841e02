using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Kermack.Compilation;

/// <summary>Compiled expressions. Each reference is the first entry of a vector, whose length the caller answers for.</summary>
internal delegate void Kernel<T>(T time, ref T state, ref T parameters, ref T outputs);

/// <summary>Turns a tape into IL, for one number or for SIMD lanes alike. The JIT keeps the values in registers.</summary>
internal sealed class Emitter<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly Tape _tape;
    private readonly ILGenerator _il;
    private readonly LocalBuilder[] _values;

    private Emitter(Tape tape, ILGenerator il) => (_tape, _il, _values) = (tape, il, new LocalBuilder[tape.Code.Length]);

    public static Kernel<T> Compile(Tape tape)
    {
        // A delegate that is closed over a first argument is called directly, without a stub that shifts the others.
        Type reference = typeof(T).MakeByRefType();
        var method = new DynamicMethod("Kernel", null, [typeof(object), typeof(T), reference, reference, reference], typeof(Tape).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
        new Emitter<T, TLanes>(tape, method.GetILGenerator()).EmitBody();
        return method.CreateDelegate<Kernel<T>>(tape);
    }

    private void EmitBody()
    {
        for (int i = 0; i < _values.Length; i++)
        {
            Compute(_tape.Code[i]);
            _il.Emit(OpCodes.Stloc, _values[i] = _il.DeclareLocal(typeof(T)));
        }

        for (int i = 0; i < _tape.Outputs.Length; i++)
        {
            Address(4, i);
            Load(_tape.Outputs[i]);
            _il.Emit(OpCodes.Stobj, typeof(T));
        }

        _il.Emit(OpCodes.Ret);
    }

    private void Compute(Instruction instruction)
    {
        switch (instruction.Opcode)
        {
            case Opcode.Constant:
                _il.Emit(OpCodes.Ldc_R8, instruction.Value);
                Operate(nameof(TLanes.Broadcast), OpCodes.Nop);
                break;
            case Opcode.Time:
                _il.Emit(OpCodes.Ldarg_1);
                break;
            case Opcode.State or Opcode.Parameter:
                Address(instruction.Opcode == Opcode.State ? 2 : 3, instruction.A);
                _il.Emit(OpCodes.Ldobj, typeof(T));
                break;
            case Opcode.Dot:
                for (int term = 0; term < instruction.B; term++)
                {
                    Load(_tape.Pairs[instruction.A + (2 * term)], _tape.Pairs[instruction.A + (2 * term) + 1]);
                    Operate(nameof(TLanes.Multiply), OpCodes.Mul);
                    if (term > 0)
                    {
                        Operate(nameof(TLanes.Add), OpCodes.Add);
                    }
                }

                break;
            case Opcode.Select:
                Load(instruction.A, instruction.B, instruction.C);
                Operate(nameof(TLanes.Select), null);
                break;
            case Opcode.Negate:
                Load(instruction.A);
                Operate(nameof(TLanes.Negate), OpCodes.Neg);
                break;
            case Opcode.Unary or Opcode.Binary:
                bool isUnary = instruction.Opcode == Opcode.Unary;
                Load(isUnary ? [instruction.A] : [instruction.A, instruction.B]);
                _il.Emit(OpCodes.Ldc_I4, (int)instruction.Function);
                _il.Emit(OpCodes.Call, typeof(Lanes).GetMethod(isUnary ? nameof(Lanes.Unary) : nameof(Lanes.Binary))!.MakeGenericMethod(typeof(T)));
                break;
            default:
                Load(instruction.A, instruction.B);
                (string name, OpCode scalar) = instruction.Opcode switch
                {
                    Opcode.Add => (nameof(TLanes.Add), OpCodes.Add),
                    Opcode.Subtract => (nameof(TLanes.Subtract), OpCodes.Sub),
                    Opcode.Multiply => (nameof(TLanes.Multiply), OpCodes.Mul),
                    _ => (nameof(TLanes.Divide), OpCodes.Div),
                };
                Operate(name, scalar);
                break;
        }
    }

    private void Load(params ReadOnlySpan<int> positions)
    {
        foreach (int position in positions)
        {
            _il.Emit(OpCodes.Ldloc, _values[position]);
        }
    }

    private void Address(int argument, int entry)
    {
        _il.Emit(OpCodes.Ldarg_S, (byte)argument);
        _il.Emit(OpCodes.Ldc_I4, entry * Unsafe.SizeOf<T>());
        _il.Emit(OpCodes.Add);
    }

    // A plain opcode spares the JIT an inlining.
    private void Operate(string name, OpCode? scalar)
    {
        if (typeof(T) == typeof(double) && scalar is { } opcode)
        {
            _il.Emit(opcode);
        }
        else
        {
            _il.Emit(OpCodes.Call, typeof(TLanes).GetMethod(name, BindingFlags.Public | BindingFlags.Static)!);
        }
    }
}
