using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Tables;
using static Kermack.Tests.Tables.Sample;

namespace Kermack.Tests.Questions;

public class CalendarReadingTests
{
    private static readonly Model Dated = Model.Parse("start 2021-03-01\nx' = -k*x\nx(0) = 1\nk = 1\nuntil 1");

    [Theory]
    [InlineData("12/15/2021")]
    [InlineData("2021/3/15")]
    [InlineData("15-3-2021")]
    [InlineData("15/10/21")]
    [InlineData("2021-04")]
    [InlineData("2021-10")]
    public void A_date_in_another_form_is_no_arithmetic(string text)
    {
        Error(Code.BadDate, () => new ShowRequest(Dated) { Until = text }.Ask());
        Error(Code.BadDate, () => new ShowRequest(Dated) { Set = [$"k={text}"] }.Ask());
    }

    [Theory]
    [InlineData("2021-3-15", 14)]
    [InlineData("2021 - 10", 2011)]
    [InlineData("1000-10-5", 985)]
    [InlineData("1/10/20", 0.005)]
    [InlineData("1/2/2000", 0.00025)]
    public void Dates_and_arithmetic_keep_their_values(string text, double value) =>
        Assert.Equal(
            value,
            new ShowRequest(Dated) { Set = [$"k={text}"], Measure = ["k"] }
                .Ask()
                .Measures["k"],
            12
        );

    [Theory]
    [InlineData("month,y\n11,1\n12,2\n1,3\n2,4")]
    [InlineData("day,y\n364,1\n365,2\n1,3\n2,4")]
    [InlineData("day,y\n30,1\n31,2\n1,3\n2,4")]
    [InlineData("week,y\n51,1\n52,2\n1,3\n2,4")]
    public void A_count_that_starts_again_is_not_sorted(string text) => Error(Code.CellNotTime, () => Timed(text));

    [Theory]
    [InlineData("year,day,y\n2020,365,1\n2020,366,2\n2021,1,3", "2020-12-30 2020-12-31 2021-01-01")]
    [InlineData("year,day,y\n2020,365,1\n2020,366,2\n2021,367,3", "365 366 367")]
    [InlineData("month,y\n202012,1\n202101,2", "2020-12-31 2021-01-31")]
    [InlineData("year,month,days,y\n2021,1,20,1\n2021,2,19,2", "2021-01-31 2021-02-28")]
    [InlineData("year,month,days,y\n2021,1,20,1\n2021,1,21,2", "2021-01-20 2021-01-21")]
    public void The_parts_of_a_date_are_told_from_counts(string text, string times) => Assert.Equal(times, TimesOf(Timed(text)));

    [Theory]
    [InlineData("month,y\n2021-01,5\n2021-03,5", "5 0 5")]
    [InlineData("week,y\n2021-W01,5\n2021-W03,5\n2021-W05,5\n2021-W06,5", "5 0 5 0 5 5")]
    public void Every_absent_week_or_month_is_filled(string text, string values) =>
        Assert.Equal(values, string.Join(' ', Timed(text, new() { FillZeros = true }).Column("y").Values));

    [Theory]
    [InlineData("2021-01-10,700\n2021-01-24,700\n2021-02-07,700", true, 100)]
    [InlineData("2021-W01,700\n2021-W03,700\n2021-W05,700", false, 50)]
    public void A_week_covers_a_fortnight_only_with_a_warning(string rows, bool isFrame, double rate)
    {
        var model = Model.Parse("start 2020-12-01\ninf: -> x @ r\nx(0) = 0, r = 1\nfit r\nobserve y ~ poisson(new(inf))");
        var options = new TableOptions { Types = isFrame ? [ColumnType.Week, ColumnType.Number] : null };
        var data = Kermack.Inference.Data.Dataset.Read(Bytes("week,y\n" + rows), "t.csv", options);
        var problem = new Kermack.Inference.Data.DataBinding(model, data);
        Assert.Equal(rate, 700 / problem.Periods[0]!.Length);
        Assert.Equal(!isFrame, problem.Problem.Warnings.Any(each => each.Code == Code.UnevenPeriods));
    }

    [Fact]
    public void A_calendar_for_weekly_periods_is_named_as_idle() =>
        Assert.Contains(
            Timed(
                "week,y\n2021-01-10,1\n2021-01-17,2",
                new() { Types = [ColumnType.Week, ColumnType.Number], Weeks = WeekCalendar.Mmwr }
            ).Warnings,
            each => each.Code == Code.IdleOption
        );
}
