using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>Gives series and values at the start a slot after the parameters, so that expressions compile for single points.</summary>
internal sealed class HeldInputs(ModelLayout layout)
{
    private readonly List<Expr> _extras = [];

    public int Size => layout.Parameters.Length + _extras.Count + 1;

    /// <summary>The input that stands for a series or a value at the start; null for any other node.</summary>
    public Expr? SlotOf(Expr node)
    {
        if (node.Op != Op.Initial && !(node.Op == Op.Symbol && layout.Find(node.Name)?.Role == Role.Series))
        {
            return null;
        }

        if (!_extras.Contains(node))
        {
            _extras.Add(node);
        }

        return Inputs.Parameter(layout.Parameters.Length + _extras.IndexOf(node));
    }

    /// <summary>Writes formulas out, and replaces each compartment by position.</summary>
    public ExprFold<Expr> Rewriter(Func<int, Expr> ofState) =>
        new(
            (node, rewrite) =>
                SlotOf(node)
                ?? (
                    layout.FormulaOf(node) is { } formula ? rewrite[formula]
                    : layout.StateOf(node) is >= 0 and int state ? ofState(state)
                    : Folding.Rebuilt(node, rewrite)
                )
        );

    /// <summary>An interpreter for rewritten expressions that read the state through <see cref="Inputs.State"/>, and may have leaves of the caller's own.</summary>
    public ExprFold<double> Evaluator(Model model, double[] state, Func<Expr, double?> ownLeaf)
    {
        ExprFold<double> atStart = model.AtStart();
        return Arithmetic.Evaluator(
            (leaf, _) =>
                Inputs.Find(leaf) is not { } input ? ownLeaf(leaf) ?? atStart[leaf]
                : input.Opcode == Opcode.State ? state[input.A]
                : atStart[_extras[input.A - layout.Parameters.Length]]
        );
    }

    public void Fill(Model model, double time, ReadOnlySpan<double> parameters, double[] inputs)
    {
        int count = layout.Parameters.Length;
        parameters[..count].CopyTo(inputs);
        ExprFold<double>? atStart = null;
        foreach (Expr extra in _extras)
        {
            inputs[count++] =
                extra.Op == Op.Initial ? (atStart ??= model.AtStart())[extra] : layout.Series[layout[extra.Name].Index].At(time);
        }
    }
}
