using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>Compiled expressions. Each reference is the first entry of a vector, whose length the caller answers for.</summary>
internal delegate void Kernel<T>(T time, ref T state, ref T parameters, ref T outputs);

/// <summary>
/// Turns a tape into IL, for one number or for SIMD lanes alike. The JIT keeps the values in registers, but only in a method with few
/// locals, so inputs are read where they are used and a local is used again once its value is dead.
/// </summary>
internal sealed class Emitter<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly Tape _tape;
    private readonly ILGenerator _il;
    private readonly LocalBuilder?[] _values;
    private readonly int[] _usesLeft;
    private readonly Stack<LocalBuilder> _free = [];
    private readonly Dictionary<string, MethodInfo> _methods = [];

    private Emitter(Tape tape, ILGenerator il) =>
        (_tape, _il, _values, _usesLeft) = (tape, il, new LocalBuilder[tape.Code.Length], new int[tape.Code.Length]);

    /// <param name="tape">The code.</param>
    /// <param name="places">
    /// Where among the outputs each result goes, as soon as it is known; no input may lie there. By default they go in order, at the end.
    /// </param>
    public static Kernel<T> Compile(Tape tape, int[]? places = null)
    {
        // A delegate that is closed over a first argument is called directly, without a stub that shifts the others.
        Type reference = typeof(T).MakeByRefType();
        Type[] arguments = [typeof(object), typeof(T), reference, reference, reference];
        var method = new DynamicMethod("Kernel", null, arguments, typeof(Tape).Module, skipVisibility: true) { InitLocals = false };
        new Emitter<T, TLanes>(tape, method.GetILGenerator()).EmitBody(places);
        return method.CreateDelegate<Kernel<T>>(tape);
    }

    private void EmitBody(int[]? places)
    {
        var outputsAt = new List<int>?[_values.Length];
        for (int i = 0; i < _tape.Outputs.Length; i++)
        {
            (outputsAt[_tape.Outputs[i]] ??= []).Add(i);
            _usesLeft[_tape.Outputs[i]]++;
        }

        foreach (Instruction instruction in _tape.Code)
        {
            foreach (int operand in _tape.Operands(instruction))
            {
                _usesLeft[operand]++;
            }
        }

        for (int i = 0; i < _values.Length; i++)
        {
            if (_tape.Code[i].Opcode > Opcode.Parameter || outputsAt[i] is not null)
            {
                Compute(_tape.Code[i]);
                _il.Emit(OpCodes.Stloc, _values[i] = _free.TryPop(out LocalBuilder? spare) ? spare : _il.DeclareLocal(typeof(T)));
            }

            for (int k = 0; places is not null && k < outputsAt[i]?.Count; k++)
            {
                Store(i, places[outputsAt[i]![k]]);
            }
        }

        for (int i = 0; places is null && i < _tape.Outputs.Length; i++)
        {
            Store(_tape.Outputs[i], i);
        }

        _il.Emit(OpCodes.Ret);
    }

    private void Compute(Instruction instruction)
    {
        if (instruction.Opcode == Opcode.Dot)
        {
            Dot(_tape.Operands(instruction));
            return;
        }

        Load(_tape.Operands(instruction));
        switch (instruction.Opcode)
        {
            case Opcode.Constant:
                _il.Emit(OpCodes.Ldc_R8, instruction.Value);
                Operate(nameof(Vector128.Create), OpCodes.Nop);
                break;
            case Opcode.Time:
                _il.Emit(OpCodes.Ldarg_1);
                break;
            case Opcode.State or Opcode.Parameter:
                Address(instruction.Opcode == Opcode.State ? 2 : 3, instruction.A);
                _il.Emit(OpCodes.Ldobj, typeof(T));
                break;
            case Opcode.Select:
                _il.Emit(OpCodes.Call, typeof(TLanes).GetMethod(nameof(TLanes.Select))!);
                break;
            case Opcode.Unary or Opcode.Binary:
                Apply(instruction.Function, instruction.Opcode == Opcode.Unary ? nameof(Lanes.Unary) : nameof(Lanes.Binary));
                break;
            default:
                (string name, OpCode scalar) = instruction.Opcode switch
                {
                    Opcode.Negate => ("op_UnaryNegation", OpCodes.Neg),
                    Opcode.Add => ("op_Addition", OpCodes.Add),
                    Opcode.Subtract => ("op_Subtraction", OpCodes.Sub),
                    Opcode.Multiply => ("op_Multiply", OpCodes.Mul),
                    _ => ("op_Division", OpCodes.Div),
                };
                Operate(name, scalar);
                break;
        }
    }

    private void Apply(Op op, string laneByLane)
    {
        bool isWide = op is Op.Exp or Op.Sin or Op.Cos ? _tape.IsTuned : typeof(T) != typeof(double);
        if (isWide && typeof(LaneFunctions<T, TLanes>).GetMethod(op.ToString()) is { } wide)
        {
            _il.Emit(OpCodes.Call, wide);
            return;
        }

        _il.Emit(OpCodes.Ldc_I4, (int)op);
        _il.Emit(OpCodes.Call, typeof(Lanes).GetMethod(laneByLane)!.MakeGenericMethod(typeof(T)));
    }

    private void Dot(int[] pairs)
    {
        Product(pairs[0], pairs[1]);
        LocalBuilder? sum = _tape.IsTuned
            ? _free.TryPop(out LocalBuilder? spare)
                ? spare
                : _il.DeclareLocal(typeof(T))
            : null;
        for (int at = 2; at < pairs.Length; at += 2)
        {
            if (sum is null)
            {
                Product(pairs[at], pairs[at + 1]);
                Operate("op_Addition", OpCodes.Add);
                continue;
            }

            _il.Emit(OpCodes.Stloc, sum);
            Load(pairs[at], pairs[at + 1]);
            _il.Emit(OpCodes.Ldloc, sum);
            Operate(nameof(Math.FusedMultiplyAdd), null);
        }

        if (sum is not null)
        {
            _free.Push(sum);
        }
    }

    private void Product(int left, int right)
    {
        if (_tape.Code[left] is { Opcode: Opcode.Constant, Value: 1 })
        {
            Load(right);
            return;
        }

        Load(left, right);
        Operate("op_Multiply", OpCodes.Mul);
    }

    private void Load(params ReadOnlySpan<int> positions)
    {
        foreach (int position in positions)
        {
            if (_values[position] is not { } local)
            {
                Compute(_tape.Code[position]);
                continue;
            }

            _il.Emit(OpCodes.Ldloc, local);
            if (--_usesLeft[position] == 0)
            {
                _free.Push(local);
            }
        }
    }

    private void Store(int position, int place)
    {
        Address(4, place);
        Load(position);
        _il.Emit(OpCodes.Stobj, typeof(T));
    }

    private void Address(int argument, int entry)
    {
        _il.Emit(OpCodes.Ldarg_S, (byte)argument);
        _il.Emit(OpCodes.Ldc_I4, entry * Unsafe.SizeOf<T>());
        _il.Emit(OpCodes.Add);
    }

    // An opcode or one of the runtime's own intrinsics needs no inlining, which is slow and which the JIT gives up in a large method.
    private void Operate(string name, OpCode? scalar)
    {
        if (typeof(T) == typeof(double) && scalar is { } opcode)
        {
            _il.Emit(opcode);
            return;
        }

        if (!_methods.TryGetValue(name, out MethodInfo? method))
        {
            Type helpers = Lanes.Count<T>() switch
            {
                1 => typeof(Math),
                2 => typeof(Vector128),
                4 => typeof(Vector256),
                _ => typeof(Vector512),
            };
            _methods[name] = method = name switch
            {
                nameof(Vector128.Create) => helpers.GetMethod(name, 0, [typeof(double)])!,
                nameof(Math.FusedMultiplyAdd) => helpers.GetMethod(name, 0, [typeof(T), typeof(T), typeof(T)])!,
                _ => typeof(T).GetMethod(name, scalar == OpCodes.Neg ? [typeof(T)] : [typeof(T), typeof(T)])!,
            };
        }

        _il.Emit(OpCodes.Call, method);
    }
}
