using Kermack.Algebra;
using Kermack.Language.Binding;
using Kermack.Modeling;
using Kermack.Tables;

namespace Kermack.Questions.Wording;

/// <summary>The times of a model that has a <c>start</c>, as dates.</summary>
internal static class Calendar
{
    /// <summary>The days from the model's start to a time; NaN where it has no date, or a unit of unknown length.</summary>
    public static double Days(Model model, double time) =>
        model.Parts.StartDate is null ? double.NaN : time * TimeUnits.InDays(model.TimeUnit) ?? double.NaN;

    /// <summary>The nearest date; null where there is none.</summary>
    public static string? Date(Model model, double time) =>
        Math.Round(Days(model, time) + (model.Parts.StartDate?.DayNumber ?? 0)) is >= 0 and var day && day <= DateOnly.MaxValue.DayNumber
            ? TimeTable.Text(day, isDated: true)
            : null;

    /// <summary>A time as a number, with its date in brackets if it has one.</summary>
    public static string Moment(Model model, double time, int figures = 6) =>
        NumberText.Rounded(time, figures) + (Date(model, time) is { } date ? $" ({date})" : "");

    public static bool IsMoment(Expr measure) =>
        measure is { Op: Op.Call, Name: MeasureNames.PeakTime or MeasureNames.TroughTime or MeasureNames.When };
}
