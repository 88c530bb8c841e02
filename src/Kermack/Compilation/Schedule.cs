namespace Kermack.Compilation;

/// <summary>Sorts a tape into kinds: instructions that do the same at the same depth, and so do not need each other.</summary>
internal static class Schedule
{
    /// <summary>The instructions by depth and kind, and each one's kind. It is a counting sort, which keeps their order within a kind.</summary>
    public static int[] Of(Tape tape, out int[] kinds)
    {
        Instruction[] code = tape.Code;
        int[] depth = new int[code.Length];
        kinds = new int[code.Length];
        Dictionary<long, int> numbers = [];
        (List<long> keys, List<int> counts) = ([], []);
        for (int i = 0; i < code.Length; i++)
        {
            Instruction next = code[i];
            depth[i] = next.Opcode switch
            {
                <= Opcode.Parameter or Opcode.Dot or Opcode.Pack => 0,
                Opcode.Negate or Opcode.Unary => depth[next.A] + 1,
                _ => Math.Max(Math.Max(depth[next.A], depth[next.B]), next.Opcode == Opcode.Select ? depth[next.C] : 0) + 1,
            };
            for (int k = 0; next.Opcode == Opcode.Dot && k < 2 * next.B; k++)
            {
                depth[i] = Math.Max(depth[i], depth[tape.Pairs[next.A + k]] + 1);
            }

            for (int k = 0; next.Opcode == Opcode.Pack && k < PackedProgram.Width; k++)
            {
                depth[i] = Math.Max(depth[i], depth[tape.Pairs[next.A + k] / PackedProgram.Width] + 1);
            }

            long key = ((long)depth[i] << 16) + ((int)next.Opcode << 8) + (int)next.Function;
            if (!numbers.TryGetValue(key, out kinds[i]))
            {
                numbers[key] = kinds[i] = keys.Count;
                keys.Add(key);
                counts.Add(0);
            }

            counts[kinds[i]]++;
        }

        keys.Sort();
        int[] place = new int[keys.Count],
            order = new int[code.Length];
        for (int rank = 0, start = 0; rank < keys.Count; start += counts[numbers[keys[rank++]]])
        {
            place[numbers[keys[rank]]] = start;
        }

        for (int i = 0; i < code.Length; i++)
        {
            order[place[kinds[i]]++] = i;
        }

        return order;
    }
}
