using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Inference.Particles;

/// <summary>
/// How a series' centre and spread are read off a particle. The routine reads the particle's state, then the totals from the start of the
/// row's period, and then the numbers that are the same for all particles.
/// </summary>
internal sealed class ParticleReading
{
    private readonly List<Expr> _common = [];

    /// <param name="series">The series.</param>
    /// <param name="formulas">As <see cref="ParticleTotals.Counted"/> gave them.</param>
    /// <param name="totals">The totals.</param>
    /// <param name="model">The model that the particles follow.</param>
    /// <param name="stateSize">The numbers in their state.</param>
    public ParticleReading(ObservedSeries series, Expr[] formulas, ParticleTotals totals, Model model, int stateSize)
    {
        static int TotalIn(Expr call) => (int)call.Args[0].Value;
        Series = series;
        Risen = [.. Expr.Apply(Op.Sum, formulas).Nodes().Where(node => node is { Op: Op.Call, Name: Observation.New }).Select(TotalIn)];
        Expr Common(Expr node)
        {
            _common.Add(node);
            return Inputs.State(stateSize + Risen.Length + _common.Count - 1);
        }

        var placed = new ExprFold<Expr>(
            (node, fold) =>
                node switch
                {
                    { Op: Op.Call, Name: Observation.New } => totals.Values[TotalIn(node)]
                        - Inputs.State(stateSize + Array.IndexOf(Risen, TotalIn(node))),
                    { Op: Op.Call } => totals.Values[TotalIn(node)],
                    { Op: Op.Initial } => Common(node),
                    { Op: Op.Symbol } => model.Layout.Find(node.Name) switch
                    {
                        { Formula: { } formula } => fold[formula],
                        null or { Role: Role.Series } => Common(node),
                        _ => node,
                    },
                    _ => node.MapArgs(fold),
                }
        );
        Routine = new Routine(model.Layout, Array.ConvertAll(formulas, formula => placed[formula]), isHot: true);
        InputSize = stateSize + Risen.Length + _common.Count;
    }

    public ObservedSeries Series { get; }

    /// <summary>The totals whose rise over the period it takes.</summary>
    public int[] Risen { get; }

    public Routine Routine { get; }

    public int InputSize { get; }

    /// <summary>Writes the last of the inputs: values at the start, the model's series, and the row's other columns.</summary>
    public void WriteCommon(Model model, int row, double[] inputs)
    {
        foreach ((int at, Expr node) in _common.Index())
        {
            inputs[InputSize - _common.Count + at] =
                node.Op == Op.Initial ? model.AtStart()[node]
                : model.Layout.Find(node.Name) is { } slot ? model.Layout.Series[slot.Index].At(Series.Times[row])
                : Series.Columns.First(column => column.Symbol == node).Values[row];
        }
    }
}
