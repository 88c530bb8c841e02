using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Inference.Particles;

/// <summary>Writes an experiment's formulas out in its unknowns.</summary>
internal sealed class UnknownsBehind
{
    private readonly Dictionary<Expr, int> _positions;

    public UnknownsBehind(Experiment experiment)
    {
        Model model = experiment.Model;
        _positions = Enumerable.Range(0, experiment.UnknownCount).ToDictionary(Unknown.Symbol);
        Assigned = [.. model.Parts.EventTargets()];
        ExprFold<double> value = model.AtStart();
        Start = new ExprFold<Expr>(
            (node, fold) =>
                _positions.ContainsKey(node) ? node
                : node.Op is not (Op.Symbol or Op.Time or Op.Initial) ? node.MapArgs(fold)
                : model.MeaningAtStart(node) is { } meaning ? fold[meaning]
                : Expr.Number(value[node])
        );
        Later = new ExprFold<Expr>(
            (node, fold) =>
                node.Op == Op.Initial ? Start[node]
                : node.Op != Op.Symbol ? node.MapArgs(fold)
                : _positions.ContainsKey(node) || Assigned.Contains(node.Name) ? node
                : model.Layout.Find(node.Name) switch
                {
                    { Formula: { } formula } => fold[formula],
                    { Role: Role.Parameter } => fold[model.MeaningAtStart(node)!],
                    _ => node,
                }
        );
    }

    /// <summary>The names that events assign.</summary>
    public HashSet<string> Assigned { get; }

    /// <summary>A formula's value at the start, in the unknowns alone.</summary>
    public ExprFold<Expr> Start { get; }

    /// <summary>A formula during the run, in the unknowns, the compartments and what events assign.</summary>
    public ExprFold<Expr> Later { get; }

    public IEnumerable<int> AtStart(Expr formula) => In(Start[formula]);

    public IEnumerable<int> DuringRun(Expr formula) => In(Later[formula]);

    private IEnumerable<int> In(Expr written) => written.Nodes().Where(_positions.ContainsKey).Select(node => _positions[node]);
}
