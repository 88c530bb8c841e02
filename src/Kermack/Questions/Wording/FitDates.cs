using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Language.Reading;
using Kermack.Modeling;

namespace Kermack.Questions.Wording;

/// <summary>Tells which estimates of a dated model are moments in time, and gives their dates.</summary>
internal static class FitDates
{
    /// <summary>The nearest dates to the estimate and the ends of its interval; null for one that has none, or if it is no moment.</summary>
    public static string?[]? Of(FitResult fit, string name, Estimate estimate)
    {
        Model model = fit.Model;
        string? Date(double? time) => Calendar.Date(model, time ?? double.NaN);
        return Date(0) is not null && IsMoment(fit, model, name)
            ? [Date(estimate.Value), Date(estimate.Lower), Date(estimate.Upper)]
            : null;
    }

    private static bool IsMoment(FitResult fit, Model model, string name) =>
        fit.Parameters.ContainsKey(name)
            ? IsMoment(model, Expr.Symbol(name))
            : Calendar.IsMoment(Fragments.Measure(model, name, Mention.Measure));

    // An event happens at it, or time is compared with it or counted from it.
    private static bool IsMoment(Model model, Expr value)
    {
        foreach (ModelEvent change in model.Parts.Events)
        {
            if (change.Trigger is Trigger.Every every ? every.From == value || every.Until == value : change.Trigger.Times.Contains(value))
            {
                return true;
            }
        }

        IEnumerable<Expr?> formulas = model
            .Parts.Definitions.Select(each => each.Value)
            .Concat(model.Layout.Rates)
            .Concat(model.Parts.Events.Select(change => (change.Trigger as Trigger.When)?.Condition));
        return formulas.Any(formula =>
            formula?.Uses(Op.Time) == true
            && formula
                .Nodes()
                .Any(node =>
                    node == Expr.Time - value
                    || node == value - Expr.Time
                    || (
                        node is { Op: Op.Less or Op.LessOrEqual, Args: [var a, var b] }
                        && (a == Expr.Time ? b == value : b == Expr.Time && a == value)
                    )
                )
        );
    }
}
