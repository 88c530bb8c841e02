using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Inference.Data;

/// <summary>Joins an observation's weekday factors to the calendar of its rows.</summary>
internal static class Weekdays
{
    private const int Week = 7;

    // In days. A row at midnight must not fall into the day before by rounding.
    private const double Midnight = 1e-6;

    /// <summary>The weekday factors that follow from the fitted ones. A fit gives them as measures, so that all seven are shown.</summary>
    public static IEnumerable<string> FollowingFactors(Model model) =>
        model.Parts.Observations.SelectMany(each => each.Weekdays).Except(model.Parts.Fitted.Select(value => value.Name));

    /// <summary>The factor of the day on which the time falls.</summary>
    public static Expr Factor(Model model, Observation observation)
    {
        Expr day = DayOfWeek(model, Expr.Time, observation.Place);
        return observation
            .Weekdays.Select(Expr.Symbol)
            .Index()
            .Skip(1)
            .Aggregate(Expr.Symbol(observation.Weekdays[0]), (others, each) =>
                Expr.If(Expr.Apply(Op.Equal, day, Expr.Number(each.Index)), each.Item, others)
            );
    }

    /// <exception cref="InputException">The observation has factors that rows at these times cannot tell.</exception>
    public static void RequireWholeWeek(Model model, Observation observation, double[] times)
    {
        if (observation.Weekdays.Length == 0)
        {
            return;
        }

        double[] days = Array.ConvertAll(times, time => DayOfWeek(model, Expr.Number(time), observation.Place).Evaluate(_ => double.NaN));
        string[] lacking = [.. observation.Weekdays.Where((_, day) => !days.Contains(day))];
        bool isDaily = days.Zip(days.Skip(1)).Count(pair => pair.Second == (pair.First + 1) % Week) >= days.Length / 2;
        if (lacking.Length > 0 || !isDaily)
        {
            throw new InputException(
                Code.BadWeekdays,
                isDaily
                    ? $"No row of {observation.Column} tells {Printable.List(lacking)}."
                    : $"The rows of {observation.Column} are not a day apart.",
                "weekday() needs daily rows on all seven days of the week. Leave it out.",
                observation.Place
            );
        }
    }

    /// <summary>Warns of rows that count over several days, as the rises of a running total do after a day without a report.</summary>
    public static IEnumerable<Diagnostic> LongRows(Model model, Observation observation, ObservedSeries series)
    {
        int[] rows =
            observation.Weekdays.Length > 0 && series.Since is { } since
                ?
                [
                    .. Enumerable
                        .Range(0, since.Length)
                        .Where(row => (series.Times[row] - since[row]) * Reporting.Days(model, observation.Place) > 1 + Midnight),
                ]
                : [];
        if (rows.Length > 0)
        {
            yield return Diagnostic.Warning(
                Code.BadWeekdays,
                $"{(rows.Length == 1 ? "This row" : $"This row and {rows.Length - 1} more")} of {observation.Column} "
                    + $"{(rows.Length == 1 ? "covers" : "cover")} several days, which all get the weekday factor of the last.",
                "That distorts the factors where such rows are many. For a day on which nothing was reported, repeat the total before it.",
                series.PlaceOf(rows[0])
            );
        }
    }

    // From 0 for Monday. Without dates, the day that ends at t = 1 is a Monday.
    private static Expr DayOfWeek(Model model, Expr time, Place? place)
    {
        int atZero = (int)(model.Parts.StartDate?.DayOfWeek ?? System.DayOfWeek.Sunday) - 1;
        Expr day = Expr.Apply(Op.Floor, (time * Expr.Number(Reporting.Days(model, place))) + Expr.Number(atZero + Midnight));
        return Expr.Apply(Op.Mod, day, Expr.Number(Week));
    }
}
