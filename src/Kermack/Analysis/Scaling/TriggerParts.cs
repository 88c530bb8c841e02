using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis.Scaling;

internal static class TriggerParts
{
    /// <summary>The trigger with its times, or its condition, rewritten.</summary>
    public static Trigger Map(this Trigger trigger, Func<Expr, Expr> rewrite) =>
        trigger switch
        {
            Trigger.At at => new Trigger.At([.. at.Moments.Select(rewrite)]),
            Trigger.Every(var period, var from, var until) => new Trigger.Every(
                rewrite(period),
                from is null ? null : rewrite(from),
                until is null ? null : rewrite(until)
            ),
            _ => new Trigger.When(rewrite(((Trigger.When)trigger).Condition)),
        };
}
