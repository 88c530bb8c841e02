namespace Kermack.Compilation;

/// <summary>Turns a tape of numbers into the tape of vectors for a <see cref="PackedProgram"/>.</summary>
internal sealed class Packer(Tape tape)
{
    private const int Width = PackedProgram.Width;

    private readonly List<Instruction> _code = [];
    private readonly List<int> _pairs = [];
    private readonly Dictionary<long, int> _inputs = [];
    private readonly Dictionary<Gathering, int> _packs = [];

    // Where each number of the tape is now: Width times its vector's position, plus its lane.
    private readonly int[] _places = new int[tape.Code.Length];

    /// <summary>How many entries of the state are read.</summary>
    public int States { get; private set; }

    public int Parameters { get; private set; }

    /// <summary>How many numbers are moved one at a time.</summary>
    public int Gathered => Width * _packs.Count;

    public Tape Pack()
    {
        int[] order = Schedule.Of(tape, out int[] kinds);
        for (int from = 0, to = 1; from < order.Length; from = to++)
        {
            while (to < order.Length && kinds[order[to]] == kinds[order[from]])
            {
                to++;
            }

            AddKind(order.AsSpan(from..to));
        }

        int[] outputs = new int[(tape.Outputs.Length + Width - 1) / Width];
        for (int i = 0; i < outputs.Length; i++)
        {
            outputs[i] = Operand(tape.Outputs.AsSpan(Width * i), static (_, position, _) => position);
        }

        return new Tape([.. _code], [.. _pairs], outputs) { IsTuned = tape.IsTuned };
    }

    private void AddKind(Span<int> members)
    {
        Instruction[] code = tape.Code;
        if (code[members[0]].Opcode <= Opcode.Parameter)
        {
            foreach (int member in members)
            {
                _places[member] = Leaf(code[member]);
            }

            return;
        }

        if (code[members[0]].Opcode == Opcode.Dot)
        {
            AddRows([.. members]);
        }
        else
        {
            AddAlike(members);
        }
    }

    // Rows of one length with the same first factor become neighbours. Each such block starts a vector of its own, so that all
    // blocks gather the same lanes. Rows with few or no such fellows are joined as they come.
    private void AddRows(int[] rows)
    {
        long[] keys = Array.ConvertAll(rows, row => ((long)tape.Code[row].B << 32) + _places[tape.Pairs[tape.Code[row].A]]);
        Array.Sort(keys, rows);
        for (int waiting = 0, from = 0, to = 1; from < rows.Length; from = to++)
        {
            while (to < rows.Length && keys[to] == keys[from])
            {
                to++;
            }

            Array.Sort(rows, from, to - from);
            if (to - from >= Width - 1)
            {
                AddAlike(rows.AsSpan(waiting..from));
                waiting = from;
            }

            if (to - from >= Width - 1 || to == rows.Length || tape.Code[rows[to]].B != tape.Code[rows[from]].B)
            {
                AddAlike(rows.AsSpan(waiting..to));
                waiting = to;
            }
        }
    }

    private void AddAlike(ReadOnlySpan<int> members)
    {
        for (int count; members.Length > 0; members = members[count..])
        {
            count = Math.Min(Width, members.Length);
            int vector = Emit(Together(members[..count]));
            for (int lane = 0; lane < count; lane++)
            {
                _places[members[lane]] = (Width * vector) + lane;
            }
        }
    }

    private int Leaf(Instruction leaf)
    {
        if (leaf.Opcode is Opcode.Constant or Opcode.Time)
        {
            return Width * Emit(leaf);
        }

        (States, Parameters) =
            leaf.Opcode == Opcode.State ? (Math.Max(States, leaf.A + 1), Parameters) : (States, Math.Max(Parameters, leaf.A + 1));
        long key = ((long)leaf.Opcode << 32) + (leaf.A / Width);
        if (!_inputs.TryGetValue(key, out int vector))
        {
            _inputs[key] = vector = Emit(leaf with { A = leaf.A / Width });
        }

        return (Width * vector) + (leaf.A % Width);
    }

    private Instruction Together(ReadOnlySpan<int> members)
    {
        Instruction first = tape.Code[members[0]];
        if (first.Opcode != Opcode.Dot)
        {
            bool isUnary = first.Opcode is Opcode.Negate or Opcode.Unary;
            return first with
            {
                A = Operand(members, static (tape, member, _) => tape.Code[member].A),
                B = isUnary ? 0 : Operand(members, static (tape, member, _) => tape.Code[member].B),
                C = first.Opcode == Opcode.Select ? Operand(members, static (tape, member, _) => tape.Code[member].C) : 0,
            };
        }

        int[] factors = new int[2 * first.B];
        for (int side = 0; side < 2; side++)
        {
            for (int at = side; at < factors.Length; at += 2)
            {
                factors[at] = Operand(members, static (tape, member, at) => tape.Pairs[tape.Code[member].A + at], at);
            }
        }

        _pairs.AddRange(factors);
        return first with { A = _pairs.Count - factors.Length };
    }

    // The vector that has an operand of each member in the member's lane. Spare lanes repeat the last member.
    private int Operand(ReadOnlySpan<int> members, Func<Tape, int, int, int> operand, int which = 0)
    {
        Span<int> places = stackalloc int[Width];
        (bool isInPlace, bool isSame) = (true, true);
        for (int lane = 0; lane < Width; lane++)
        {
            places[lane] = lane < members.Length ? _places[operand(tape, members[lane], which)] : places[lane - 1];
            isInPlace &= lane >= members.Length || places[lane] == (places[0] / Width * Width) + lane;
            isSame &= places[lane] == places[0];
        }

        if (isInPlace || (isSame && _code[places[0] / Width].Opcode is Opcode.Constant or Opcode.Time))
        {
            return places[0] / Width;
        }

        var gathering = new Gathering(places[0], places[1], places[2], places[3]);
        if (!_packs.TryGetValue(gathering, out int vector))
        {
            _packs[gathering] = vector = Emit(new Instruction(Opcode.Pack, _pairs.Count));
            _pairs.AddRange(places);
        }

        return vector;
    }

    private int Emit(Instruction instruction)
    {
        _code.Add(instruction);
        return _code.Count - 1;
    }

    private readonly record struct Gathering(int First, int Second, int Third, int Fourth);
}
