using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Ensembles.Lanes;

/// <summary>
/// The numbers that tell one run from another: its inputs, and then what is found out about it. All else that is constant in a run is
/// a formula in them. Compiled code reads the record as its state vector.
/// </summary>
internal sealed class RunRecord
{
    private readonly Model _model;
    private readonly Dictionary<string, Expr> _inputs = [];
    private readonly List<int> _passes = [];
    private readonly ExprFold<Expr> _atStart;

    public RunRecord(Model model, IReadOnlyList<RunInput> inputs)
    {
        (_model, _atStart) = (model, new ExprFold<Expr>(Lowered));
        foreach (RunInput input in inputs)
        {
            _inputs[input.Target] = Inputs.State(Add(pass: 0));
        }
    }

    public int Length => _passes.Count;

    /// <summary>Makes room for a number that is known after so many passes over the run.</summary>
    public int Add(int pass)
    {
        _passes.Add(pass);
        return _passes.Count - 1;
    }

    /// <summary>How many passes it takes until every entry in an expression is known.</summary>
    public int PassesFor(Expr expr)
    {
        int passes = 0;
        foreach (Expr node in expr.Nodes())
        {
            passes = node.Op == Op.Symbol && Inputs.Find(node) is { } entry ? Math.Max(passes, _passes[entry.A]) : passes;
        }

        return passes;
    }

    /// <summary>The value of an expression at the start, in terms of the record. It is a number if it is the same in all runs.</summary>
    public Expr AtStart(Expr expr) => _atStart[expr];

    private Expr Lowered(Expr node, ExprFold<Expr> lowered)
    {
        if (node.Op == Op.Symbol)
        {
            if (Inputs.Find(node) is not null || _inputs.ContainsKey(node.Name))
            {
                return _inputs.GetValueOrDefault(node.Name, node);
            }

            if (_model.Layout[node.Name] is { Role: Role.Series } slot)
            {
                return Expr.Number(_model.Layout.Series[slot.Index].At(_model.Start));
            }
        }

        if (node.Op is Op.Symbol or Op.Time or Op.Initial)
        {
            return lowered[_model.MeaningAtStart(node) ?? Expr.Number(double.NaN)];
        }

        Expr inner = node.MapArgs(lowered);
        return inner.Literal is not null ? inner
            : inner.Op == Op.If && inner.Args[0].Literal is double condition ? inner.Args[condition != 0 ? 1 : 2]
            : Array.TrueForAll(inner.Args, arg => arg.Literal is not null) ? Expr.Number(inner.Evaluate(_ => double.NaN))
            : inner;
    }
}
