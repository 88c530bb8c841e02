using Kermack.Compilation;

namespace Kermack.Stochastic.Rejection;

/// <summary>
/// The dependency graph of the rates, down to single operations, so that a force of infection that many reactions share is
/// brought up to date once. It is shared between threads.
/// </summary>
internal sealed class RateGraph
{
    public RateGraph(JumpProcess process)
    {
        Tape = TapeBuilder.Build(process.Layout, process.RateExprs);
        int count = Tape.Code.Length;
        (Depths, NodeOfSlot) = (new int[count], new int[process.Size]);
        Array.Fill(NodeOfSlot, -1);
        (List<int>?[] readers, List<int>?[] reactions, List<int> inputs) = (new List<int>?[count], new List<int>?[count], []);
        for (int node = 0; node < count; node++)
        {
            foreach (int operand in Tape.Operands(Tape.Code[node]))
            {
                (readers[operand] ??= []).Add(node);
                Depths[node] = Math.Max(Depths[node], Depths[operand] + 1);
            }

            Instruction next = Tape.Code[node];
            TimeNode = next.Opcode == Opcode.Time ? node : TimeNode;
            if (next.Opcode is Opcode.State or Opcode.Parameter)
            {
                inputs.Add(node);
            }

            if (next.Opcode == Opcode.State)
            {
                NodeOfSlot[next.A] = node;
            }
        }

        for (int reaction = 0; reaction < Tape.Outputs.Length; reaction++)
        {
            (reactions[Tape.Outputs[reaction]] ??= []).Add(reaction);
        }

        (Readers, Reactions, Inputs) = (Array.ConvertAll(readers, Packed), Array.ConvertAll(reactions, Packed), [.. inputs]);
        Moves = new bool[process.Size];
        foreach (Reaction reaction in process.Reactions)
        {
            Array.ForEach(reaction.Changes, change => Moves[change.Slot] = true);
        }
    }

    public Tape Tape { get; }

    /// <summary>For each node, those that read it.</summary>
    public int[][] Readers { get; }

    /// <summary>For each node, the reactions whose rate it is.</summary>
    public int[][] Reactions { get; }

    /// <summary>Each node is deeper than all that it reads.</summary>
    public int[] Depths { get; }

    /// <summary>The nodes that read the state or a parameter.</summary>
    public int[] Inputs { get; }

    /// <summary>The node that reads an entry of the state, or -1.</summary>
    public int[] NodeOfSlot { get; }

    /// <summary>Whether jumps change an entry of the state.</summary>
    public bool[] Moves { get; }

    /// <summary>-1 where no rate reads the time.</summary>
    public int TimeNode { get; } = -1;

    private static int[] Packed(List<int>? list) => list?.ToArray() ?? [];
}
