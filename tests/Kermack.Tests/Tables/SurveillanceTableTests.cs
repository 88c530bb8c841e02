using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Tables;
using static Kermack.Tests.Tables.Sample;

namespace Kermack.Tests.Tables;

/// <summary>Tables as agencies keep them: by group, by first day, with suppressed cells, and as days to be added up.</summary>
public class SurveillanceTableTests
{
    private const string Long =
        "date,region,age,n\n2021-03-02,north,old,1\n2021-03-01,north,old,2\n2021-03-01,North.,young,3\n2021-03-02,01,old,4";

    [Theory]
    [InlineData("week_start", "2021-03-01", "2021-03-08", "2021-03-07 2021-03-14")]
    [InlineData("Week commencing", "01/03/2021", "15/03/2021", "2021-03-07 2021-03-21")]
    [InlineData("WEEK BEGINNING", "44256", "44263", "2021-03-07 2021-03-14")]
    [InlineData("w/c", "2021-03-01", "2021-03-08", "2021-03-07 2021-03-14")]
    [InlineData("Wochenbeginn", "01.03.2021", "08.03.2021", "2021-03-07 2021-03-14")]
    [InlineData("period_start", "2021-03-01", "2021-03-15", "2021-03-14 2021-03-28")]
    [InlineData("month_start", "2020-02-01", "2020-03-01", "2020-02-29 2020-03-31")]
    [InlineData("month", "2020-02-01", "2020-03-01", "2020-02-29 2020-03-31")]
    [InlineData("week_start", "2021-W09", "2021-W10", "2021-03-07 2021-03-14")]
    [InlineData("start date", "2021-03-01", "2021-03-02", "2021-03-01 2021-03-02")]
    [InlineData("week ending", "2021-03-01", "2021-03-08", "2021-03-01 2021-03-08")]
    [InlineData("date", "2021-03-01", "2021-03-08", "2021-03-01 2021-03-08")]
    public void A_heading_tells_which_day_of_its_period_a_date_is(string heading, string first, string second, string times) =>
        Assert.Equal(times, TimesOf(Timed($"{heading},n\n{first},1\n{second},2")));

    [Theory]
    [InlineData("date,n\n2021-03-01,1\n2021-03-08,1\n2021-03-22,1", DateMark.Start, "2021-03-07 2021-03-14 2021-03-28")]
    [InlineData("date,n\n2021-01-01,1\n2021-04-01,1", DateMark.Start, "2021-03-31 2021-06-30")]
    [InlineData("week_start,n\n2021-03-01,1", DateMark.End, "2021-03-01")]
    [InlineData("date,n\n2021-03-01 09:00,1\n2021-03-02 12:00,1", DateMark.Moment, "2021-03-01T09:00:00 2021-03-02T12:00:00")]
    public void An_option_tells_where_the_heading_does_not(string text, DateMark mark, string times) =>
        Assert.Equal(times, TimesOf(Timed(text, new() { DateMarks = mark })));

    [Theory]
    [InlineData("date,n\n2021-03-01,1\n2021-03-04,1\n2021-03-09,1")]
    [InlineData("t,n\n1,1\n8,1")]
    [InlineData("week,n\n2021-W09,1\n2021-W10,1")]
    public void First_days_need_dates_with_a_rhythm(string text) =>
        Error(Code.WhichPeriod, () => Timed(text, new() { DateMarks = DateMark.Start }));

    [Fact]
    public void Of_a_first_and_a_last_day_the_last_is_taken() =>
        Assert.Equal("2021-03-07", TimesOf(Timed("week_start,week_end,n\n2021-03-01,2021-03-07,1")));

    [Fact]
    public void A_series_of_a_model_holds_from_its_first_day_and_needs_exact_numbers()
    {
        TableOptions options = TableFlags.Options([], new Place("m", 1, 1, 1, ""));
        TimeTable table = Timed("week_start,a,b\n2021-03-01,1,<5\n2021-03-08,2,7", options);
        Assert.Equal("2021-03-01 2021-03-08", TimesOf(table));
        Error(Code.CellNotNumber, () => table.Column("b"));
    }

    [Theory]
    [InlineData("17:00", "18:00", false)]
    [InlineData("09:00", "12:00", true)]
    public void Hours_that_differ_are_not_dropped_without_a_warning(string first, string second, bool warns) =>
        Assert.Equal(
            warns,
            Timed($"date,n\n2021-03-01 {first},1\n2021-03-02 {second},1").Warnings.Any(each => each.Code == Code.ClockDropped)
        );

    [Theory]
    [InlineData("03-28T01:00+01:00", "03-28T03:00+02:00", "03-28T04:00+0200", "03-28T01:00:00 03-28T02:00:00 03-28T03:00:00", false)]
    [InlineData("11-07 1:00 AM -04", "11-07 1:00 AM -05", "11-07T07:00Z", "11-07T01:00:00 11-07T02:00:00 11-07T03:00:00", false)]
    [InlineData("03-27T00:30+01:00", "03-28T00:30+01:00", "03-29T00:30+02:00", "03-27 03-28 03-29", false)]
    [InlineData("03-27T18:00+01:00", "03-28T06:00+02:00", "03-28T18:00+02:00", "03-27T18:00:00 03-28T06:00:00 03-28T18:00:00", true)]
    [InlineData("03-28 01:00 CET", "03-28 03:00 CEST", "03-28 04:00 CEST", "03-28T01:00:00 03-28T03:00:00 03-28T04:00:00", true)]
    public void Summer_time_makes_no_gap_or_repeat_unseen(string first, string second, string third, string times, bool warns)
    {
        TimeTable table = Timed($"date,n\n2021-{first},1\n2021-{second},2\n2021-{third},3");
        Assert.Equal(times, TimesOf(table).Replace("2021-", "", StringComparison.Ordinal));
        Assert.Equal(warns, table.Warnings.Any(each => each.Code == Code.ZonesIgnored));
    }

    [Theory]
    [InlineData("01", "1", 1)]
    [InlineData("1.0", "1", 0)]
    [InlineData("North", "north", 1)]
    public void Codes_that_are_taken_for_one_label_are_named(string one, string other, int warnings)
    {
        string text = $"t,g,n\n1,{one},5\n2,{other},6";
        Assert.All<TableOptions>([new() { Filters = [new("g", one)] }, new() { Groups = ["g"] }], options =>
            Assert.Equal(warnings, Timed(text, options).Warnings.Count(each => each.Code == Code.LabelsJoined))
        );
    }

    [Fact]
    public void Groups_become_columns_with_gaps_where_they_have_no_row() =>
        Assert.Equal(
            "n[north, old] = 2 1; n[north, young] = 3 -; n[01, old] = - 4",
            Shown(Timed(Long, new() { Groups = ["region", "age"] }).Columns)
        );

    [Theory]
    [InlineData("t", "1", "2", "4")]
    [InlineData("month", "2021-01", "2021-02", "2021-04")]
    public void Rows_that_are_left_out_may_be_zeros(string heading, string first, string second, string fourth)
    {
        string text = $"{heading},age,population,n\n{first},a,9,1\n{second},a,9,2\n{fourth},a,9,3\n{second},b,8,1";
        Assert.StartsWith(
            "In n[b], some times",
            Assert.Single(DataColumn.Warnings(Timed(text, new() { Groups = ["age"] }).Columns)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(
            "population[a] = 9 9 - 9; population[b] = - 8 - -; n[a] = 1 2 0 3; n[b] = 0 1 0 0",
            Shown(Timed(text, new() { Groups = ["age"], FillZeros = true }).Columns)
        );
    }

    [Fact]
    public void A_group_may_not_have_a_time_twice() =>
        Assert.Contains(
            "\"age\"",
            Error(Code.RepeatedTime, () => Timed(Long, new() { Groups = ["region"] })).Mend,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_fault_in_one_part_of_a_split_leaves_the_others()
    {
        List<TablePart> parts = TimeTable.Split(Bytes(Long), "t.csv", new(), ["region"]);
        Assert.Equal(["north", "01"], parts.Select(part => part.Labels[0]));
        Error(Code.RepeatedTime, parts[0].Build);
        Assert.Equal("n = 4", Shown(parts[1].Build().Columns));
    }

    [Fact]
    public void A_column_of_dates_that_splits_is_not_the_time() =>
        Assert.Equal(
            ["2021-03-01", "2021-03-01 2021-03-02"],
            TimeTable
                .Split(
                    Bytes("issued,seen,n\n2021-04-01,2021-03-01,1\n2021-04-02,2021-03-01,2\n2021-04-02,2021-03-02,3"),
                    "t",
                    new(),
                    ["issued"]
                )
                .Select(part => TimesOf(part.Build()))
        );

    [Fact]
    public void A_line_list_is_counted_for_each_group_over_the_whole_span() =>
        Assert.Equal(
            "count[f] = 2 0 0; count[(blank)] = 0 0 1",
            Shown(Timed("onset,sex\n2021-03-01,f\n2021-03-03,\n2021-03-01,f", new() { Groups = ["sex"] }).Columns)
        );

    [Fact]
    public void The_rows_of_a_wide_table_are_groups_too() =>
        Assert.Equal(
            "value[A] = 1 2; value[B] = <5 9",
            Shown(Timed("place,2021-03-01,2021-03-02\nA,1,2\nB,<5,9", new() { Groups = ["place"] }).Columns)
        );

    [Theory]
    [InlineData("date,cases\n2021-03-01,4\n2021-03-05,7", true)]
    [InlineData("day,ili\n1,4\n2,7\n3,8\n4,2\n5,1", true)]
    [InlineData("day,age,deaths\n1,40,0\n1,7,1\n2,8,0\n4,2,0\n5,1,1\n6,3,0", false)]
    public void Warns_where_a_table_of_counts_is_counted(string text, bool warns) =>
        Assert.Equal(warns, Timed(text, new() { Count = CountingPeriod.Week }).Warnings.Any(each => each.Code == Code.CountsCounted));

    [Theory]
    [InlineData("<5;7", "<5 7")]
    [InlineData("≤ 4;<=4;>100;≥100", "<=4 <=4 >100 >=100")]
    [InlineData("1-4;1–4;1 to 4;1..4;7", "1..4 1..4 1..4 1..4 7")]
    [InlineData("<0,5;1,5", "<0.5 1.5")]
    [InlineData("<5;0;7", "1..4 0 7")]
    [InlineData("<2;0;7", "1 0 7")]
    [InlineData("<5;0;3", "<5 0 3")]
    public void Reads_a_suppressed_cell(string cells, string read) =>
        Assert.Equal(
            $"n = {read}",
            Shown(Timed("t\tn\n" + string.Concat(cells.Split(';').Select((cell, at) => $"{at}\t{cell}\n"))).Columns)
        );

    [Fact]
    public void Ages_are_labels_and_no_suppressed_counts() => Assert.Equal("n = 1 2", Shown(Timed("t,age,n\n1,0-4,1\n2,5-14,2").Columns));

    [Fact]
    public void Rises_between_irregular_reports_add_up_to_the_whole_rise()
    {
        DataColumn rises = Dataset.Read(Bytes("t,n\n1,10\n3,20\n4,\n5,<30\n6,35\n9,50")).Differencing("n").Column("n");
        Assert.Equal("n = - 10 - - 15 15", Shown([rises]));
        Assert.Equal([1, 3, 6], rises.Since!.Where((_, row) => rises.Has(row)));
    }

    // 28 February 2021 was a Sunday, so the 17 days hold two whole ISO weeks.
    [Fact]
    public void Each_kind_of_column_is_summed_in_its_own_way()
    {
        Dataset weekly = Days(17, "n,total,beds,population,holed,small", day =>
                $"{day % 3},{day * day},{50 - day},1000,{(day == 3 ? "" : day % 2)},{(day is 9 or 10 ? "<5" : 5 + (day % 2))}"
            )
            .Summing(SummingPeriod.Week, "beds")
            .Differencing("total");
        Assert.Equal("2021-03-07 2021-03-14", TimesOf(weekly.Table));
        Assert.Equal(
            "n = 7 8; total = 49 147; beds = 43 36; population = 1000 1000; holed = - 3; small = 39 27..35",
            Shown(weekly.Columns)
        );
        Assert.Contains("Left out as incomplete: the weeks ending 2021-02-28 and 2021-03-21.", weekly.Understood);
        Assert.StartsWith(
            "In holed, a day has no number",
            Assert.Single(DataColumn.Warnings(weekly.Columns)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Months_have_their_own_lengths_and_weeks_their_calendar()
    {
        Assert.Equal("n = 31 30", Shown(Days(70, "n", _ => "1").Summing(SummingPeriod.Month).Columns));
        Assert.Equal("2021-03-06", TimesOf(Days(9, "n", _ => "1", new() { Weeks = WeekCalendar.Mmwr }).Summing(SummingPeriod.Week).Table));
    }

    [Fact]
    public void Warns_of_sums_that_look_wrong() =>
        Assert.Equal(
            ["In same", "In total", "In share"],
            DataColumn
                .Warnings(
                    Days(17, "same,total,share,n", day => $"9,{day * day},0.{1 + (day % 2)},{day % 3}").Summing(SummingPeriod.Week).Columns
                )
                .Select(each => each.Message.Split(',')[0])
        );

    [Fact]
    public void A_week_that_lacks_a_row_has_no_sum()
    {
        Dataset weekly = Dataset
            .Read(Bytes("day,n\n" + string.Concat(Enumerable.Range(1, 21).Except([9]).Select(day => $"{day},{day % 2}\n"))))
            .Summing(SummingPeriod.Week);
        Assert.Equal(("7 21", Code.DataLeftOut), (TimesOf(weekly.Table), Assert.Single(weekly.Table.Warnings).Code));
    }

    [Theory]
    [InlineData("date,n\n2021-03-07,1\n2021-03-14,1")]
    [InlineData("date,n\n2021-03-01,1\n2021-03-02,1")]
    [InlineData("week,n\n1,1\n2,1\n3,1\n4,1\n5,1\n6,1\n7,1")]
    public void Only_whole_periods_of_days_are_summed(string text) =>
        Error(Code.CannotSum, () => Dataset.Read(Bytes(text)).Summing(SummingPeriod.Week));

    private static Dataset Days(int count, string headings, Func<int, string> cells, TableOptions? options = null) =>
        Dataset.Read(
            Bytes(
                $"date,{headings}\n"
                    + string.Concat(Enumerable.Range(0, count).Select(day => $"{new DateOnly(2021, 2, 28).AddDays(day):O},{cells(day)}\n"))
            ),
            options: options
        );

    private static string Shown(IEnumerable<DataColumn> columns) =>
        string.Join(
            "; ",
            columns.Select(column =>
                $"{column.Name} = {string.Join(' ', column.Values.Select((_, row) => column.Has(row) ? column.Text(row) : "-"))}"
            )
        );
}
