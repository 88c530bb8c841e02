using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Inference.Gradients;

/// <summary>A formula g that sets off a switch or an event where it reaches a level.</summary>
/// <param name="Formula">As the model's switch table has rewritten it.</param>
/// <param name="Recurs">Whether its levels are all whole numbers, and not zero alone.</param>
internal sealed record Level(Expr Formula, bool Recurs)
{
    // Changes are located far more closely than this share of their time.
    private const double Now = 1e-9;

    public static List<Level> Of(Model model)
    {
        SwitchTable table = CompiledModel.Of(model).Switches.Table;
        List<Level> levels =
        [
            .. table
                .OfTime.Concat(table.OfState)
                .Where(each => each.Kind is SwitchKind.Sign or SwitchKind.Floor)
                .Select(each => new Level(each.Argument, each.Kind == SwitchKind.Floor)),
        ];
        foreach (Trigger trigger in model.Parts.Events.Select(change => change.Trigger))
        {
            levels.AddRange(
                trigger is Trigger.Every every
                    ? [new((Expr.Time - (every.From ?? model.Parts.Start)) / every.Period, true)]
                    : trigger.Times.Select(moment => new Level(Expr.Time - moment, false))
            );
        }

        return levels;
    }

    /// <summary>The one that is at its level now, given g and dg/dt of each; -1 if none is.</summary>
    public static int Cause(double time, List<Level> levels, Func<int, double> value, Func<int, double> pace)
    {
        (int cause, double nearest) = (-1, Now * (1 + Math.Abs(time)));
        for (int i = 0; i < levels.Count; i++)
        {
            double away = Math.Abs((levels[i].Recurs ? value(i) - Math.Round(value(i)) : value(i)) / pace(i));
            (cause, nearest) = away < nearest ? (i, away) : (cause, nearest);
        }

        return cause;
    }
}
