using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>
/// Finds the first time at which a condition holds. At an equilibrium I' wavers about zero with the solver's noise, so a
/// condition counts only once it holds by more than that; its time is then the one at which it began to.
/// </summary>
internal sealed class OnsetFinder(RunSpan run, Expr condition, double first, double last)
    : WindowProbe(run, first, last, table => Outputs(run, table, condition))
{
    public const int SamplesInStep = 6;

    private double? _since;
    private bool _isFirstPiece = true;

    /// <summary>NaN where it never holds.</summary>
    public double Time { get; private set; } = double.NaN;

    protected override bool VisitInside(double from, double to)
    {
        _since = At(from)[0] != 0 ? _since ?? from : null;

        // At the start there is no noise yet, and where the solver itself acted on the crossing, it happened.
        bool isFirm = _isFirstPiece || (Segment.EndsAtCrossing && to == Segment.End);
        for (int sample = 0; sample <= SamplesInStep && _since is not null && !isFirm; sample++)
        {
            isFirm = At(from + ((to - from) * sample / SamplesInStep))[1] != 0;
        }

        _isFirstPiece = false;
        Time = isFirm ? _since ?? double.NaN : double.NaN;
        return double.IsNaN(Time);
    }

    /// <summary>The condition, and whether it holds whichever way the comparisons that are within noise fall.</summary>
    public static Expr[] Outputs(RunSpan run, SwitchTable table, Expr condition)
    {
        Expr holds = table.Rewrite(condition);
        ExprFold<Expr> bound = ErrorBound.Of(table.Layout);
        Dictionary<Expr, Expr> arguments = table
            .OfState.Where(each => each.Kind == SwitchKind.Sign)
            .ToDictionary(each => Inputs.Parameter(each.Slot), each => each.Argument);
        Expr IsDoubtful(Expr argument) =>
            Expr.Apply(Op.LessOrEqual, Expr.Apply(Op.Abs, argument), Expr.Number(run.Noise) * bound[argument]);
        Expr Falling(Expr side) =>
            holds.Replace(node =>
                arguments.TryGetValue(node, out Expr? argument)
                    ? Expr.If(IsDoubtful(argument), Expr.If(argument, side, Expr.Zero), node)
                    : null
            );

        return [holds, Expr.Apply(Op.And, Falling(Expr.One), Falling(-Expr.One))];
    }
}
