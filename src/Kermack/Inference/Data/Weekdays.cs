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

    // From 0 for Monday. Without dates, the day that ends at t = 1 is a Monday.
    private static Expr DayOfWeek(Model model, Expr time, Place? place)
    {
        int atZero = (int)(model.Parts.StartDate?.DayOfWeek ?? System.DayOfWeek.Sunday) - 1;
        Expr day = Expr.Apply(Op.Floor, (time * Expr.Number(Reporting.Days(model, place))) + Expr.Number(atZero + Midnight));
        return Expr.Apply(Op.Mod, day, Expr.Number(Week));
    }
}
