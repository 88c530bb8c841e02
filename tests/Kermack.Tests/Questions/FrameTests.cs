using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions;

namespace Kermack.Tests.Questions;

public class FrameTests
{
    [Theory]
    [InlineData("t,y,wards\n1,8.187,\"1,2\"\n2,6.703,\"2,3\"", "number number text", "1 2: y = 8.187 6.703")]
    [InlineData("note,t,y\n# a,1,4\nSource: b,2,5\nTotal,3,6", "text number number", "1 2 3: y = 4 5 6")]
    [InlineData("t,y,note\n1,4,1;2;3;4;5;6\n2,5,1;2;3;4;5;6", "number number text", "1 2: y = 4 5")]
    [InlineData("code,t,#y\n01,1,4\n02,2,5", "text number number", "1 2: #y = 4 5")]
    [InlineData("t,y\n1,<5\n2,7", "number text", "1 2: y =  7")]
    [InlineData("week_start,y\n2021-03-07,4\n2021-03-14,5", "week number", "2021-03-07 2021-03-14: y = 4 5")]
    [InlineData("week_start,y\n2021-03-01,4\n2021-03-08,5", "date number", "2021-03-07 2021-03-14: y = 4 5")]
    [InlineData("place,2021-03-01,2021-03-02\na,1.125,2", "text number number", "2021-03-01 2021-03-02: value = 1.125 2")]
    public void A_frame_is_read_as_its_types_say(string text, string types, string expected)
    {
        DataAnswer table = Read(text, types);
        string columns = string.Join("; ", table.Columns.Select(each => $"{each.Key} = {string.Join(' ', each.Value)}"));
        Assert.Equal(expected, $"{string.Join(' ', table.Times)}: {columns}");
    }

    [Theory]
    [InlineData("date,y\n18700,4\n18701,5", "number number", Code.CellNotTime)]
    [InlineData("date,y\n2021-03-01,4\nTotal,4", "text number", Code.CellNotTime)]
    [InlineData("t,y\n1,<5\n2,\"1,204\"", "number text", Code.CellNotNumber)]
    [InlineData("t,y\n1,4", "number", Code.BadCall)]
    public void What_only_a_guess_could_read_is_refused(string text, string types, string code) =>
        Assert.Equal(code, Assert.Throws<InputException>(() => Read(text, types)).Diagnostics[0].Code);

    [Theory]
    [InlineData("day,time,y\n1,24,5\n2,48,6", null, 1)]
    [InlineData("day,time,y\n1,24,5\n2,48,6", "day", 0)]
    [InlineData("date,onset,y\n2021-03-05,2021-03-01,5\n2021-03-06,2021-03-02,6", null, 1)]
    public void A_choice_among_times_is_named(string text, string? column, int warnings) =>
        Assert.Equal(
            warnings,
            new DataRequest { Text = text, TimeColumn = column }
                .Ask()
                .Warnings.Count(each => each.Code == Code.WhichTimeColumn)
        );

    private static DataAnswer Read(string text, string types) =>
        (DataAnswer)
            Request
                .FromJson(
                    JsonSerializer.SerializeToElement(
                        new
                        {
                            ask = "data",
                            text,
                            types = types.Split(' '),
                        }
                    )
                )
                .Ask();
}
