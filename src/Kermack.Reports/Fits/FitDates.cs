using Kermack.Algebra;
using Kermack.Inference;
using Kermack.Language.Binding;
using Kermack.Language.Reading;
using Kermack.Modeling;
using Kermack.Tables;

namespace Kermack.Reports.Fits;

/// <summary>Tells which estimates of a dated model are moments in time, and gives their dates.</summary>
internal static class FitDates
{
    /// <summary>The nearest dates to the estimate and the ends of its interval; null for one that has none, or if it is no moment.</summary>
    public static string?[]? Of(FitResult fit, string name, Estimate estimate)
    {
        Model model = fit.Model;
        if (model.Parts.StartDate is not { } zero || TimeUnits.InDays(model.TimeUnit) is not double unit || !IsMoment(fit, model, name))
        {
            return null;
        }

        string? Date(double? time) =>
            Math.Round(zero.DayNumber + (time * unit) ?? -1) is >= 0 and var day && day <= DateOnly.MaxValue.DayNumber
                ? TimeTable.Text(day, isDated: true)
                : null;
        return [Date(estimate.Value), Date(estimate.Lower), Date(estimate.Upper)];
    }

    private static bool IsMoment(FitResult fit, Model model, string name) =>
        fit.Parameters.ContainsKey(name)
            ? IsMoment(model, Expr.Symbol(name))
            : Fragments.Measure(model, name, "--measure")
                is { Op: Op.Call, Name: MeasureNames.PeakTime or MeasureNames.TroughTime or MeasureNames.When };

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
