using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Tables;
using static Kermack.Tests.Tables.Sample;

namespace Kermack.Tests.Tables;

public class TimeTableTests
{
    private const string Countries = "date,country,age,n\n2021-03-11,A,00,1\n2021-03-11,B,00,2\n2021-03-11,B,05,3\n2021-03-12,B,00,4";

    [Theory]
    [InlineData("date,cases\n2021-03-12,1204\n2021-03-13,\n2021-03-14,7.5\n")]
    [InlineData(" CASES , Date \r\n7.5,2021-03-14\r\n\"1,204\", \"2021-03-12\"\r\nNA,2021-03-13\r\n")]
    [InlineData("date\tcases\r2021-03-12\t1 204\r2021-03-13\t–\r2021-03-14\t7,5")]
    [InlineData("sep=;\nFälle, täglich;\n;\nDatum;Cases\n12.03.2021;1.204\n13.03.2021;X\n14.03.2021;7,5\nSumme;1.211,5\n* vorläufig")]
    [InlineData("Source,WHO\nUpdated,2021-03-15\ndate,cases\n2021-03-12,1204\n2021-03-13,-\n2021-03-14,7.5\n\nSource: WHO, 2021")]
    [InlineData("# made by hand\n# date,cases\n2021-03-12,1204\n#2021-03-13,5\n2021-03-13,#N/A\n2021-03-14,7.5")]
    [InlineData("date,cases\n(ISO),(people)\n2021-03-12,1204\ndate,cases\n2021-03-13\n2021-03-14,7.5,,")]
    [InlineData("\"date\" \"cases\"\n\"1\" 2021-03-12 1204\n\"2\" 2021-03-13 NA\n\"3\" 2021-03-14 7.5")]
    [InlineData(",date,cases\n0,2021-03-12,1204\n1,2021-03-13,\n2,2021-03-14,7.5")]
    [InlineData("date,note,cases\n2021-03-12,5\" of rain; cold,1204\n2021-03-13,\"two\nlines\",\n2021-03-14,6\" more,7.5")]
    [InlineData("year,month,day,cases\n2021,3,12,1204\n2021,Mar,13,\n2021,03,14,7.5")]
    public void A_file_as_it_is_saved_gives_the_same_as_a_clean_one(string text)
    {
        TimeTable table = Timed(text);
        Assert.Equal("2021-03-12 2021-03-13 2021-03-14", TimesOf(table));
        Assert.Equal([1204, null, 7.5], table.Column("cases").Values);
        Assert.Single(table.Columns);
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("13/03/2021")]
    [InlineData("3/13/21")]
    [InlineData("2021/3/13")]
    [InlineData("20210313")]
    [InlineData("44268")]
    [InlineData("44268.75")]
    [InlineData("13-Mar-21")]
    [InlineData("13MAR2021")]
    [InlineData("Saturday, March 13th, 2021")]
    [InlineData("13. März 2021")]
    [InlineData("13 de marzo de 2021")]
    [InlineData("2021-03-13T23:30:00.000-05:00")]
    [InlineData("3/13/2021 12:00:00 AM")]
    [InlineData("2021-W10-6")]
    public void Reads_a_date(string cell) => Assert.Equal("2021-03-13", TimesOf(Timed($"date,n\n\"{cell}\",1")));

    // The weeks are from the ISO 8601 and CDC calendars for those years.
    [Theory]
    [InlineData("w,n\n2020-W53,1\n2021W01,1", "2021-01-03 2021-01-10", "ISO weeks")]
    [InlineData("year_week,n\n2020-01,1\n2020-13,1", "2020-01-05 2020-03-29", "ISO weeks")]
    [InlineData("epiweek,n\n202101,1", "2021-01-09", "MMWR weeks")]
    [InlineData("YEAR,WEEK,n\n2014,53,1\n2015,1,1", "2015-01-03 2015-01-10", "2014 has no ISO week 53")]
    [InlineData("MMWR Year,MMWR Week,n\n2022,1,1", "2022-01-08", "MMWR weeks")]
    [InlineData("month,n\n2020-02,1\nMar 2020,1", "2020-02-29 2020-03-31", "last day")]
    [InlineData("month,n\nFeb-20,1\nMar-20,1", "2020-02-29 2020-03-31", "last day")]
    [InlineData("date,n\n2021-03-11 6:00 PM,1\n2021-03-11 06:00,1", "2021-03-11T06:00:00 2021-03-11T18:00:00", "is kept")]
    [InlineData("date,n\n01.02.2021,1\n01.03.2021,1", "2021-02-01 2021-03-01", "day first")]
    [InlineData("n;Time (days)\n1;0,5\n2;-1", "-1 0.5", "sorted")]
    [InlineData("country,2019,2020,2021\nA,1,2,3", "2019 2020 2021", "headings")]
    [InlineData("t,data\n1,15000\n2,16000", "1 2", "column \"t\"")]
    [InlineData("day,S,T\n1,9,3\n2,8,4", "1 2", "column \"day\"")]
    [InlineData("year,week,time,n\n44,2,44,1\n44,4,44.5,1\n45,2,45,1", "44 44.5 45", "column \"time\"")]
    [InlineData("season,year,week,n\n2019-20,2020,1,5", "2020-01-05", "ISO weeks")]
    [InlineData("Week,n\nWeek 1,5\nWeek 2,6", "1 2", "column \"Week\"")]
    public void Says_how_it_read_the_times(string text, string times, string words)
    {
        TimeTable table = Timed(text);
        Assert.Equal(times, TimesOf(table));
        Assert.Contains(table.Understood, sentence => sentence.Contains(words, StringComparison.Ordinal));
    }

    [Fact]
    public void Iso_weeks_agree_with_the_framework()
    {
        for (var day = new DateTime(1995, 1, 1); day.Year < 2035; day = day.AddDays(7))
        {
            double last = Calendars.LastOfWeek(ISOWeek.GetYear(day), ISOWeek.GetWeekOfYear(day), WeekCalendar.Iso);
            Assert.Equal(DateOnly.FromDateTime(day).DayNumber, last);
        }
    }

    [Theory]
    [InlineData("date,n\n01/02/2021,1\n01/03/2021,2", Code.WhichDateOrder, "2:1", "Dates = mdy")]
    [InlineData("date,n\n21-03-11,1\n21-03-12,2", Code.WhichDateOrder, "2:1", "Dates = ymd")]
    [InlineData("date,n\n13/02/2021,1\n14/02/2021,1\n02/15/2021,2", Code.CellNotTime, "4:1", "day first")]
    [InlineData("date,n\n2021-02-28,1\n2021-02-30,2", Code.CellNotTime, "3:1", "2021-02-30")]
    [InlineData("date,n\n2021-02-27,1\n28 Fbe 2021,2", Code.CellNotTime, "3:1", "Fbe")]
    [InlineData("date,n\n27 Fbe 2021,1\n2021-02-28,2\n2021-03-01,2", Code.CellNotTime, "2:1", "Fbe")]
    [InlineData("date,n\n2021-02-27,1\n,2\n2021-03-01,3", Code.CellNotTime, "3:1", "no time")]
    [InlineData("day,n\n1,1\ntwo,2\n3,3", Code.CellNotTime, "3:1", "two")]
    [InlineData("date,n\n11-Mar,1\n12-Mar,2", Code.CellNotTime, "2:1", "in full")]
    [InlineData("year,week,n\n2021,53,1", Code.CellNotTime, "2:6", "Weeks")]
    [InlineData("date,n\n2021-02-27,1\n2021-02-28,1,204", Code.RowTooWide, "3:14", "\"1,204\"")]
    [InlineData("date,n\n2021-02-27,\"1\n2021-02-28,2", Code.BrokenTable, "2:1", "quote")]
    [InlineData("day;n\n1;1,204\n2;987", Code.WhichDecimalMark, "2:3", "Decimal")]
    [InlineData("day\tn\n1\t1.204\n2\t987", Code.WhichDecimalMark, "2:3", "Decimal")]
    [InlineData("onset,death\n2021-03-11,2021-03-20", Code.WhichTimeColumn, "1:1", "TimeColumn")]
    [InlineData("cases,deaths\n5,0\n9,1\n2,1", Code.WhichTimeColumn, "1:1", "TimeColumn")]
    [InlineData("day,n\n1,5\n2,~5\n3,7", Code.CellNotNumber, "3:3", "~5")]
    [InlineData("id,date\n1,2021-03-11\n2,2021-03-11", Code.RepeatedTime, "3:3", "Count = day")]
    [InlineData(Countries, Code.RepeatedTime, "3:1", "Filter = \"country=A\"")]
    [InlineData("place,3/12/21,3/13/21\nA,1,2\nB,3,4", Code.RepeatedTime, "3:1", "Filter = \"place=A\"")]
    [InlineData("what,3/12/21,3/13/21\nTotal cases,1,3\nNew cases,1,2", Code.RepeatedTime, "3:1", "Filter")]
    [InlineData("week,n\n51,1\n52,2\n1,3\n2,4", Code.CellNotTime, "4:1", "year")]
    [InlineData("day\tn\n1\t1204\n2\t1,310", Code.WhichDecimalMark, "3:3", "Decimal")]
    [InlineData("date,cases\n2021-03-11,1\n\ndate,deaths\n2021-03-13,7", Code.BrokenTable, "4:1", "another table")]
    public void What_cannot_be_told_is_an_error_that_names_the_mend(string text, string code, string place, string words)
    {
        Diagnostic error = Error(code, () => Timed(text));
        Assert.Equal($"t.csv:{place}", error.Place!.ToString());
        Assert.Contains(words, error.Message + error.Mend, StringComparison.Ordinal);
    }

    [Fact]
    public void Options_settle_what_the_file_does_not()
    {
        Assert.Equal("2021-02-01", TimesOf(Timed("date,n\n01/02/2021,1", new() { Dates = DateOrder.Dmy })));
        Assert.Equal("2021-01-02", TimesOf(Timed("date,n\n01/02/2021,1", new() { Dates = DateOrder.Mdy })));
        Assert.Equal("2021-03-11", TimesOf(Timed("date,n\n21-03-11,1", new() { Dates = DateOrder.Ymd })));
        Assert.Equal("2021-01-09", TimesOf(Timed("year,week,n\n2021,1,1", new() { Weeks = WeekCalendar.Mmwr })));
        Assert.Equal("5 7", TimesOf(Timed("day,x\n1,7\n2,5", new() { TimeColumn = "X" })));
        Assert.Equal([1.204], Timed("day;n\n1;1,204", new() { DecimalMark = DecimalMark.Comma }).Columns[0].Values);
        Assert.Equal([1204], Timed("day;n\n1;1,204", new() { DecimalMark = DecimalMark.Point }).Columns[0].Values);
    }

    [Fact]
    public void Filters_choose_rows()
    {
        Assert.Equal([2, 4], Timed(Countries, new() { Filters = [new("Country", "b"), new("age", "0")] }).Column("n").Values);
        Diagnostic error = Error(Code.NoRowMatches, () => Timed(Countries, new() { Filters = [new("country", "C")] }));
        Assert.Contains("\"A\" and \"B\"", error.Message, StringComparison.Ordinal);
        Error(Code.NoRowMatches, () => Timed(Countries, new() { Filters = [new("country", "A"), new("age", "5")] }));
    }

    [Fact]
    public void Dates_as_columns_become_one_column()
    {
        const string Wide = "State,Land,Lat,3/13/21,3/12/21,Sum\n,A,33.0,1,2,3\nX,B,4,5,6,11\n,B,41.5,7,,7";
        TimeTable table = Timed(Wide, new() { Filters = [new("Land", "B"), new("State", "")] });
        Assert.Equal("2021-03-12 2021-03-13", TimesOf(table));
        Assert.Equal([null, 7], table.Column("value").Values);
    }

    [Fact]
    public void A_line_list_is_counted()
    {
        const string Cases = "id,onset,sex\n1,NA,f\n2,2021-03-15,m\n3,2021-03-13,f\n4,2021-03-13,f\n5,14 Mar 2021,m";
        TimeTable daily = Timed(Cases, new() { Count = CountingPeriod.Day });
        Assert.Equal([2, 1, 1], daily.Column("count").Values);
        Assert.Contains("1 case ", Assert.Single(daily.Warnings).Message, StringComparison.Ordinal);

        TimeTable iso = Timed(Cases, new() { Count = CountingPeriod.Week });
        Assert.Equal("2021-03-14 2021-03-21", TimesOf(iso));
        Assert.Equal([3, 1], iso.Columns[0].Values);
        Assert.Equal([2, 2], Timed(Cases, new() { Count = CountingPeriod.Week, Weeks = WeekCalendar.Mmwr }).Columns[0].Values);
        Assert.Single(Timed("onset,sex\n,f\n2021-03-11,m", new() { Count = CountingPeriod.Day }).Warnings);
        Assert.Equal([2, 0, 1], Timed("onset date\n11 Mar 2021\n13 Mar 2021\n11 Mar 2021").Columns[0].Values);
    }

    [Fact]
    public void A_column_with_text_fails_only_when_it_is_asked_for()
    {
        TimeTable table = Timed("day,a,b,c,c\n2,1,~5,0,0\n1,2,6,0,0\n3,3,7,0,0");
        Assert.Equal("t.csv:3:3", table.Column(" A ").PlaceOf(0)!.ToString());
        Assert.Equal(Code.CellNotNumber, Assert.Single(table.Warnings).Code);
        Assert.Equal("t.csv:2:5", Error(Code.CellNotNumber, () => table.Column("b")).Place!.ToString());
        Assert.Contains("\"c (column 5)\"", Error(Code.NoSuchColumn, () => table.Column("c")).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("1\u202F234,5", 1234.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("12,34,567", 1234567)]
    [InlineData("0,125", 0.125)]
    [InlineData("−1,5E-3", -0.0015)]
    [InlineData("1.1 %", 0.011)]
    public void Reads_a_number(string cell, double value) => Assert.Equal([value], Timed($"day;n\n1;{cell}").Columns[0].Values);
}
