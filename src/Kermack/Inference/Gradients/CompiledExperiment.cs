using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Inference.Gradients;

/// <summary>An experiment's code, with or without derivatives. Threads share it, and each runs it with its own <see cref="ExperimentSolver"/>.</summary>
internal sealed class CompiledExperiment
{
    public CompiledExperiment(Experiment experiment, Wanted wanted)
    {
        int unknowns = experiment.UnknownCount;
        (Experiment, Width) = (experiment, wanted == Wanted.None ? 1 : 1 + unknowns);
        Expr[] formulas = [.. experiment.Series.SelectMany(series => new[] { series.Centre, series.Spread ?? Expr.Zero })];
        System = new SensitivityModel(experiment.Model, formulas, unknowns, wanted, keepsAll: experiment.Before is not null);
        Settling = experiment.Before is { } before ? new SensitivityModel(before.Model, [], unknowns, wanted, keepsAll: true) : null;
        (Conditions, SettlingConditions) = (Jumps.Compile(System), Settling is null ? null : Jumps.Compile(Settling));
        Stops = [.. experiment.Series.SelectMany(series => series.Times.Concat(series.Since ?? [])).Distinct().Order()];
        int[] StopsOf(double[] times) => Array.ConvertAll(times, time => Array.BinarySearch(Stops, time));
        Readers =
        [
            .. experiment.Series.Select(
                (series, at) =>
                    new Reader(
                        series,
                        Compile(series, System.Formulas[2 * at], System.Formulas[(2 * at) + 1]),
                        StopsOf(series.Times),
                        series.Since is null ? null : StopsOf(series.Since)
                    )
            ),
        ];
    }

    public Experiment Experiment { get; }

    /// <summary>The numbers that a formula gives: its value, and then any derivatives.</summary>
    public int Width { get; }

    public SensitivityModel System { get; }

    public SensitivityModel? Settling { get; }

    public Jumps.Conditions? Conditions { get; }

    public Jumps.Conditions? SettlingConditions { get; }

    /// <summary>The times at which the state is needed, rising.</summary>
    public double[] Stops { get; }

    public Reader[] Readers { get; }

    /// <summary>Rewrites formulas to read the state, then its rise over the period, then the model's series, then the row's other columns.</summary>
    public ExprFold<Expr> Placing(ObservedSeries series)
    {
        ModelLayout layout = System.Layout;
        int count = layout.Compartments.Length;
        List<Expr> extras = [.. layout.Series.Select(each => Expr.Symbol(each.Name)), .. series.Columns.Select(column => column.Symbol)];
        return new ExprFold<Expr>(
            (node, fold) =>
                node.Op == Op.Call ? Inputs.State(count + layout.StateOf(node.Args[0]))
                : node.Op == Op.Initial ? Expr.Number(Experiment.Model.AtStart()[node])
                : node.Op == Op.Symbol && extras.IndexOf(node) is >= 0 and int extra ? Inputs.State((2 * count) + extra)
                : node.MapArgs(fold)
        );
    }

    private Routine Compile(ObservedSeries series, Expr centre, Expr spread)
    {
        ExprFold<Expr> placed = Placing(series);
        IEnumerable<Expr> WithSlopes(Expr formula) =>
            Enumerable.Range(0, Width).Select(at => placed[at == 0 ? formula : System.Slope(formula, at - 1)]);
        return new Routine(System.Layout, [.. WithSlopes(centre), .. WithSlopes(spread)], isHot: true);
    }

    /// <summary>How one series is read: the code, and for each row its stop and the stop at which its period begins.</summary>
    internal sealed record Reader(ObservedSeries Series, Routine Routine, int[] Ends, int[]? Begins);
}
