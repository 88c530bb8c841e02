using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// The compartments that drive a rate: those without which it would fall or stop, as I drives βSI/N. Compartments that
/// appear only in a divisor, a remainder, a condition or a damping factor do not.
/// </summary>
internal sealed class Drivers
{
    private static readonly int[] None = [];

    private readonly ModelLayout _layout;
    private readonly ExprFold<(int[] Up, int[] Down)> _pull;

    public Drivers(ModelLayout layout)
    {
        _layout = layout;
        _pull = new ExprFold<(int[] Up, int[] Down)>(Pull);
    }

    /// <summary>Positions in the state, rising.</summary>
    public int[] Of(Expr rate) => _pull[rate].Up;

    private static int[] Union(IEnumerable<int[]> sets)
    {
        int[][] filled = [.. sets.Where(set => set.Length > 0)];
        if (filled.Length < 2)
        {
            return filled.Length == 0 ? None : filled[0];
        }

        HashSet<int> all = [];
        Array.ForEach(filled, all.UnionWith);
        int[] sorted = [.. all];
        Array.Sort(sorted);
        return sorted;
    }

    // Up: raising the compartment raises the node. Down: it lowers it, so that a second minus makes a driver (1 - exp(-βI)).
    private (int[] Up, int[] Down) Pull(Expr node, ExprFold<(int[] Up, int[] Down)> pull)
    {
        Expr[] args = node.Args;
        switch (node.Op)
        {
            case Op.Symbol:
                return _layout.FormulaOf(node) is { } formula
                    ? pull[formula]
                    : (_layout.StateOf(node) is >= 0 and int state ? [state] : None, None);
            case Op.Initial or (>= Op.Less and <= Op.Not):
                return (None, None);
            case Op.Negate:
                return (pull[args[0]].Down, pull[args[0]].Up);
            case Op.Divide or Op.Share or Op.Power:
                return node.Op == Op.Power && args[1].Op == Op.Negate ? (None, None) : pull[args[0]];
            case Op.Product when args.Count(arg => pull[arg].Up.Length > 0) is var rising && rising > 0:
                return (Union(args.Select(arg => pull[arg].Up)), None);
            case Op.Sum when args.Any(arg => arg.Op == Op.Negate && pull[arg].Down.Length > 0):
                // In N - I - R with N = S + I + R, only S is left to drive.
                int[] down = Union(args.Select(arg => pull[arg].Down));
                return ([.. Union(args.Select(arg => pull[arg].Up)).Except(down)], down);
            default:
                return (Union(args.Select(arg => pull[arg].Up)), Union(args.Select(arg => pull[arg].Down)));
        }
    }
}
