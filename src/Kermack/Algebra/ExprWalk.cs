using Kermack.Diagnostics;

namespace Kermack.Algebra;

/// <summary>Walks that visit a shared node once.</summary>
internal static class ExprWalk
{
    /// <summary>Every distinct node, parents first and from the left.</summary>
    /// <param name="root">Where the walk starts.</param>
    /// <param name="enter">Whether to look inside a node; by default all are entered.</param>
    public static IEnumerable<Expr> Nodes(this Expr root, Func<Expr, bool>? enter = null)
    {
        HashSet<Expr> seen = [];
        Stack<Expr> pending = new([root]);
        while (pending.TryPop(out Expr? node))
        {
            if (!seen.Add(node))
            {
                continue;
            }

            Interruption.Check();
            yield return node;
            if (enter?.Invoke(node) ?? true)
            {
                for (int i = node.Args.Length - 1; i >= 0; i--)
                {
                    pending.Push(node.Args[i]);
                }
            }
        }
    }

    /// <summary>The distinct names, in the order in which they are written.</summary>
    public static IEnumerable<string> Symbols(this Expr root) => root.Nodes().Where(node => node.Op == Op.Symbol).Select(node => node.Name);

    /// <summary>Replaces names all at once; the replacements are not searched again.</summary>
    public static Expr Substitute(this Expr root, IReadOnlyDictionary<string, Expr> values) =>
        root.Replace(node => node.Op == Op.Symbol ? values.GetValueOrDefault(node.Name) : null);

    /// <summary>Replaces each outermost node for which <paramref name="replacement"/> is not null.</summary>
    public static Expr Replace(this Expr root, Func<Expr, Expr?> replacement) =>
        new ExprFold<Expr>((node, fold) => replacement(node) ?? node.MapArgs(fold))[root];

    /// <summary>The node with each argument rewritten; the node itself where none changes.</summary>
    public static Expr MapArgs(this Expr node, ExprFold<Expr> rewrite)
    {
        Expr[]? changed = null;
        for (int i = 0; i < node.Args.Length; i++)
        {
            Expr arg = rewrite[node.Args[i]];
            if (arg != node.Args[i])
            {
                (changed ??= [.. node.Args])[i] = arg;
            }
        }

        return changed is null ? node : node.WithArgs(changed);
    }
}

/// <summary>A recursive function of expressions that remembers its results and is safe at any depth.</summary>
/// <param name="rule">Computes one node's result, asking the fold for those of other nodes.</param>
internal sealed class ExprFold<T>(Func<Expr, ExprFold<T>, T> rule)
{
    private readonly Dictionary<Expr, T> _results = [];

    public T this[Expr node] => _results.TryGetValue(node, out T? known) ? known : Compute(node);

    /// <summary>For a rule whose leaves have changed.</summary>
    public void Forget() => _results.Clear();

    private T Compute(Expr node)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(Compute, node);
        }

        Interruption.Check();
        T result = rule(node, this);
        _results[node] = result;
        return result;
    }
}
