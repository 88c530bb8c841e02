using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>
/// A tape as a few loops, for models too large for one method. Instructions of one kind at one depth do not need each
/// other, so they run as one loop: the same term in a thousand groups is one loop, and their sums are one sparse
/// matrix-vector product. Making it takes linear time and no JIT.
/// </summary>
internal sealed class LoopProgram
{
    private readonly Loop[] _loops;
    private readonly int[] _a;
    private readonly int[] _b;
    private readonly int[] _c;
    private readonly int[] _pairs;
    private readonly int[] _outputs;
    private readonly double[] _constants;
    private readonly bool _isTuned;

    public LoopProgram(Tape tape)
    {
        _isTuned = tape.IsTuned;
        Instruction[] code = tape.Code;
        int[] order = Schedule.Of(tape, out int[] kinds),
            register = new int[code.Length];
        for (int i = 0; i < order.Length; i++)
        {
            register[order[i]] = i;
        }

        (_a, _b, _c, _pairs) = (new int[code.Length], new int[code.Length], new int[code.Length], new int[tape.Pairs.Length]);
        (List<Loop> loops, List<double> constants, int pairs) = ([], [], 0);
        for (int i = 0; i < order.Length; i++)
        {
            Instruction next = code[order[i]];
            if (i == 0 || kinds[order[i]] != kinds[order[i - 1]])
            {
                loops.Add(new Loop(next.Opcode, next.Function, i));
            }

            loops[^1].End = i + 1;
            (_a[i], _b[i], _c[i]) = next.Opcode switch
            {
                Opcode.State or Opcode.Parameter => (next.A, 0, 0),
                Opcode.Dot => (pairs, pairs + (2 * next.B), 0),
                Opcode.Pack => (pairs, 0, 0),
                _ => (register[next.A], register[next.B], register[next.C]),
            };
            for (int k = 0; next.Opcode == Opcode.Dot && k < 2 * next.B; k++)
            {
                _pairs[pairs++] = register[tape.Pairs[next.A + k]];
            }

            for (int k = 0; next.Opcode == Opcode.Pack && k < PackedProgram.Width; k++)
            {
                (int source, int lane) = Math.DivRem(tape.Pairs[next.A + k], PackedProgram.Width);
                _pairs[pairs++] = (register[source] * PackedProgram.Width) + lane;
            }

            if (next.Opcode == Opcode.Dot && IsDense(_pairs.AsSpan(_a[i].._b[i])))
            {
                _c[i] = next.B;
            }

            if (next.Opcode == Opcode.Constant)
            {
                constants.Add(next.Value);
            }
        }

        (_loops, _constants, _outputs) = ([.. loops], [.. constants], Array.ConvertAll(tape.Outputs, output => register[output]));
        Debug.Assert(_loops.All(ReadsOnlyEarlierLoops), "A loop's operands are registers that are already written.");
    }

    public int LoopCount => _loops.Length;

    /// <summary>A kernel with registers of its own, for one thread.</summary>
    public unsafe Kernel<T> CreateKernel<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T>
    {
        Debug.Assert(Lanes.Count<T>() == PackedProgram.Width || _loops.All(loop => loop.Opcode != Opcode.Pack));

        // Aligned memory is slow to allocate, and single numbers do not need it.
        LaneMemory<T>? aligned = Lanes.Count<T>() > 1 ? new(_a.Length + 1) : null;
        T[] plain = aligned is null ? new T[_a.Length + 1] : [];
        ref T Registers() => ref aligned is null ? ref plain[0] : ref *aligned.First;

        int first = Array.Find(_loops, loop => loop.Opcode == Opcode.Constant)?.Start ?? 0;
        Debug.Assert(
            _loops.All(loop => loop.Opcode != Opcode.Constant || loop.End - loop.Start == _constants.Length),
            "One loop has all constants."
        );
        for (int i = 0; i < _constants.Length; i++)
        {
            At(ref Registers(), first + i) = TLanes.Broadcast(_constants[i]);
        }

        return (T time, ref T state, ref T parameters, ref T outputs) =>
        {
            if (Lanes.Count<T>() > 1)
            {
                RunWide<T, TLanes>(ref Registers(), time, ref state, ref parameters, ref outputs);
            }
            else
            {
                Run<T, TLanes>(ref Registers(), time, ref state, ref parameters, ref outputs);
            }

            GC.KeepAlive(aligned);
        };
    }

    // Whether both factors run through neighbouring registers, as a row of a contact matrix and its vector do.
    private static bool IsDense(ReadOnlySpan<int> pairs)
    {
        for (int at = 2; at < pairs.Length; at++)
        {
            if (pairs[at] != pairs[at - 2] + 1)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T DenseDot<T, TLanes>(ref T row, ref T vector, int length)
        where T : unmanaged
        where TLanes : struct, ILanes<T>
    {
        T sum = TLanes.Multiply(row, vector);
        for (int at = 1; at < length; at++)
        {
            sum = TLanes.Add(sum, TLanes.Multiply(At(ref row, at), At(ref vector, at)));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(ref T first, int index) => ref Unsafe.Add(ref first, (uint)index);

    private bool ReadsOnlyEarlierLoops(Loop loop) =>
        Enumerable
            .Range(loop.Start, loop.End - loop.Start)
            .SelectMany(i =>
                loop.Opcode switch
                {
                    <= Opcode.Parameter => [],
                    Opcode.Dot => _pairs[_a[i].._b[i]],
                    Opcode.Pack => Array.ConvertAll(_pairs[_a[i]..(_a[i] + PackedProgram.Width)], number => number / PackedProgram.Width),
                    Opcode.Negate or Opcode.Unary => [_a[i]],
                    Opcode.Select => [_a[i], _b[i], _c[i]],
                    _ => [_a[i], _b[i]],
                }
            )
            .All(register => register >= 0 && register < loop.Start);

    // Code that passes vectors is not compiled ahead of time, and a short run would spend its life in the JIT's slow first tier.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunWide<T, TLanes>(ref T r, T time, ref T state, ref T parameters, ref T outputs)
        where T : unmanaged
        where TLanes : struct, ILanes<T> => Run<T, TLanes>(ref r, time, ref state, ref parameters, ref outputs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void Run<T, TLanes>(ref T r, T time, ref T state, ref T parameters, ref T outputs)
        where T : unmanaged
        where TLanes : struct, ILanes<T>
    {
        fixed (
            int* a = _a,
                b = _b,
                c = _c,
                pairs = _pairs,
                results = _outputs
        )
        {
            foreach (Loop loop in _loops)
            {
                (int i, int end) = (loop.Start, loop.End);
                switch (loop.Opcode)
                {
                    case Opcode.Time:
                        Debug.Assert(end == i + 1, "A tape reads the time once.");
                        At(ref r, i) = time;
                        break;
                    case Opcode.State or Opcode.Parameter:
                        Gather(ref loop.Opcode == Opcode.State ? ref state : ref parameters, a + i, end - i, ref At(ref r, i));
                        break;
                    case Opcode.Add:
                        for (; i < end; i++)
                        {
                            At(ref r, i) = TLanes.Add(At(ref r, a[i]), At(ref r, b[i]));
                        }

                        break;
                    case Opcode.Subtract:
                        for (; i < end; i++)
                        {
                            At(ref r, i) = TLanes.Subtract(At(ref r, a[i]), At(ref r, b[i]));
                        }

                        break;
                    case Opcode.Multiply:
                        for (; i < end; i++)
                        {
                            At(ref r, i) = TLanes.Multiply(At(ref r, a[i]), At(ref r, b[i]));
                        }

                        break;
                    case Opcode.Divide:
                        for (; i < end; i++)
                        {
                            At(ref r, i) = TLanes.Divide(At(ref r, a[i]), At(ref r, b[i]));
                        }

                        break;
                    case Opcode.Dot:
                        for (; i < end; i++)
                        {
                            At(ref r, i) =
                                c[i] > 0
                                    ? DenseDot<T, TLanes>(ref At(ref r, pairs[a[i]]), ref At(ref r, pairs[a[i] + 1]), c[i])
                                    : Dot<T, TLanes>(ref r, pairs + a[i], pairs + b[i]);
                        }

                        break;
                    case Opcode.Pack:
                        ref double numbers = ref Unsafe.As<T, double>(ref r);
                        Gather(ref numbers, pairs + a[i], (end - i) * PackedProgram.Width, ref At(ref numbers, i * PackedProgram.Width));
                        break;
                    case not Opcode.Constant:
                        for (; i < end; i++)
                        {
                            At(ref r, i) = Other<T, TLanes>(loop, At(ref r, a[i]), At(ref r, b[i]), ref At(ref r, c[i]));
                        }

                        break;
                }
            }

            Gather(ref r, results, _outputs.Length, ref outputs);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Gather<T>(ref T from, int* positions, int count, ref T to)
    {
        for (int i = 0; i < count; i++)
        {
            At(ref to, i) = At(ref from, positions[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe T Dot<T, TLanes>(ref T r, int* pair, int* end)
        where T : unmanaged
        where TLanes : struct, ILanes<T>
    {
        Debug.Assert(end > pair && (end - pair) % 2 == 0, "A sum has at least one product.");
        T sum = TLanes.Multiply(At(ref r, pair[0]), At(ref r, pair[1]));
        for (pair += 2; pair < end; pair += 2)
        {
            sum = TLanes.Add(sum, TLanes.Multiply(At(ref r, pair[0]), At(ref r, pair[1])));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Other<T, TLanes>(Loop loop, T x, T y, ref T z)
        where T : unmanaged
        where TLanes : struct, ILanes<T> =>
        loop.Opcode switch
        {
            Opcode.Divide => TLanes.Divide(x, y),
            Opcode.Negate => TLanes.Negate(x),
            Opcode.Select => TLanes.Select(x, y, z),
            Opcode.Unary => LaneFunctions<T, TLanes>.Unary(x, loop.Function, _isTuned),
            _ when loop.Function == Op.Share => LaneFunctions<T, TLanes>.Share(x, y),
            _ when loop.Function == Op.Less => LaneFunctions<T, TLanes>.Less(x, y),
            _ => Lanes.Binary(x, y, loop.Function),
        };

    // Registers are numbered in the order of execution, so a loop writes the registers from Start to End.
    private sealed record Loop(Opcode Opcode, Op Function, int Start)
    {
        public int End { get; set; }
    }
}
