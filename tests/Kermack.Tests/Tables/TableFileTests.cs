using System.Text;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Tables;
using static Kermack.Tests.Tables.Sample;

namespace Kermack.Tests.Tables;

public class TableFileTests
{
    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Reads_an_encoding(string name, bool hasMark)
    {
        Encoding encoding = name == "windows-1252" ? TextEncodings.Windows1252 : Encoding.GetEncoding(name);
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("Fälle\tday\r\n5\t1\r\n")];
        Assert.Equal([5], TimeTable.Read(new MemoryStream(bytes), "t.csv", new()).Column("FÄLLE").Values);
    }

    [Fact]
    public void A_windows_byte_may_first_come_late()
    {
        string text = "day,town,n\n" + string.Concat(Enumerable.Range(0, 20_000).Select(i => $"{i},Bonn,1\n")) + "3,Köln,7\n";
        var file = new MemoryStream(TextEncodings.Windows1252.GetBytes(text));
        TimeTable table = TimeTable.Read(file, "t.csv", new() { Filters = [new("town", "Köln")] });
        Assert.Equal([7], table.Column("n").Values);
        Assert.Equal(20_002, table.Column("n").PlaceOf(0)!.Line);
        Assert.Contains("Windows-1252", table.Understood[0], StringComparison.Ordinal);
        Assert.True(file.CanRead);
    }

    [Fact]
    public void Reads_the_only_sheet_with_a_table()
    {
        const string Data = "Title\n\n,date,n\n,@44266,1.234\n,@44267,'987\n,'2021-03-13,NA";
        TimeTable table = TimeTable.Read(Workbook(("About", "Cases by day\nFrom the ministry"), ("Data", Data)), "t.xlsx", new());
        Assert.Equal("2021-03-11 2021-03-12 2021-03-13", TimesOf(table));
        Assert.Equal([1.234, 987, null], table.Column("n").Values);
        Assert.Equal("t.xlsx:4:3", table.Column("n").PlaceOf(0)!.ToString());
    }

    [Fact]
    public void A_long_head_of_comments_hides_nothing()
    {
        string comments = string.Concat(Enumerable.Repeat("# collected by hand, and checked\n", 400));
        Assert.Equal([1.5, 2], Timed(comments + "t;n\n0;1,5\n1;2\n").Column("n").Values);
        Assert.Equal([1.5, 2], Labelled(comments + "age;n\na;1,5\nb;2\n").Vector(["a", "b"], null));
    }

    [Fact]
    public void A_merged_cell_holds_for_each_of_its_rows() =>
        Assert.Equal(
            "2020-12-27 2021-01-03 2021-01-10",
            TimesOf(TimeTable.Read(Workbook(("Data", "year,week,n\n2020,52,1\n^,53,2\n2021,1,3")), "t.xlsx", new()))
        );

    [Fact]
    public void Several_sheets_need_a_choice()
    {
        static TimeTable Read(string? sheet) =>
            TimeTable.Read(Workbook(("North", "t,n\n1,2\n2,3"), ("South", "t,n\n1,4\n2,5")), "t.xlsx", new() { Sheet = sheet });

        Assert.Equal([4, 5], Read("south").Columns[0].Values);
        Assert.Contains("Sheet", Error(Code.WhichSheet, () => Read(null)).Mend, StringComparison.Ordinal);
        Assert.Contains("\"North\" or \"South\"", Error(Code.WhichSheet, () => Read("East")).Mend, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", Code.EmptyTable)]
    [InlineData("date,cases\n\n", Code.EmptyTable)]
    [InlineData("<!DOCTYPE html>\n<p>Not found", Code.BrokenTable)]
    [InlineData("PK\u0003\u0004 cut short", Code.BrokenTable)]
    public void Other_files_are_refused(string text, string code) => Error(code, () => Timed(text));

    [Fact]
    public void A_file_over_the_limit_is_refused_unread() =>
        Assert.Contains(
            "1 GB",
            Error(Code.LimitExceeded, () => TimeTable.Read(new Huge(), "t.csv", new())).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Reading_stops_part_way_when_cancelled()
    {
        using var cancellation = new CancellationTokenSource();
        var file = new Interrupted(
            Encoding.UTF8.GetBytes("t,n\n" + string.Concat(Enumerable.Range(0, 100_000).Select(i => $"{i},1\n"))),
            cancellation
        );
        Assert.Throws<OperationCanceledException>(() => TimeTable.Read(file, "t.csv", new() { Cancellation = cancellation.Token }));
        Assert.True(file.Position < file.Length / 2);
    }

    private sealed class Huge : MemoryStream
    {
        public override long Length => TableLimits.FileBytes + 1;
    }

    private sealed class Interrupted(byte[] bytes, CancellationTokenSource cancellation) : MemoryStream(bytes)
    {
        public override int Read(Span<byte> buffer)
        {
            if (Position > 100_000)
            {
                cancellation.Cancel();
            }

            return base.Read(buffer);
        }
    }
}
