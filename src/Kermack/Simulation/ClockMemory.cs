using System.Runtime.InteropServices;
using Kermack.Compilation;

namespace Kermack.Simulation;

/// <summary>
/// Remembers when switches of time next change, since the search costs more than a run in lanes. An answer is given only for the very
/// same question, so results do not depend on what is remembered. It serves one table of switches, one span and one thread.
/// </summary>
internal sealed class ClockMemory
{
    private const int PlaceBits = 12;

    private readonly List<double>?[] _questions = new List<double>?[1 << PlaceBits];
    private readonly double[] _answers = new double[1 << PlaceBits];
    private List<double> _asked = [];
    private int _place;

    public double? Recall(int slot, Tape argument, double time, double[] parameters)
    {
        _asked.Clear();
        _asked.AddRange(slot, time);
        foreach (Instruction instruction in argument.Code)
        {
            if (instruction.Opcode == Opcode.Parameter)
            {
                _asked.Add(parameters[instruction.A]);
            }
        }

        // Fibonacci hashing (Knuth, The Art of Computer Programming, section 6.4).
        ulong hash = 0;
        foreach (double value in _asked)
        {
            hash = (hash ^ (hash >> 32) ^ BitConverter.DoubleToUInt64Bits(value)) * 0x9E3779B97F4A7C15;
        }

        _place = (int)(hash >> (64 - PlaceBits));
        return Bits(_questions[_place]).SequenceEqual(Bits(_asked)) ? _answers[_place] : null;
    }

    /// <summary>Keeps the answer to the last question.</summary>
    public void Keep(double next) => (_questions[_place], _answers[_place], _asked) = (_asked, next, _questions[_place] ?? []);

    private static ReadOnlySpan<long> Bits(List<double>? values) => MemoryMarshal.Cast<double, long>(CollectionsMarshal.AsSpan(values));
}
