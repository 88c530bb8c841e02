using Kermack.Tables;

namespace Kermack.Tests.Tables;

/// <summary>Files from health agencies, which have their own licences and so are kept beside the repository.</summary>
public class PublishedFileTests
{
    [Theory]
    [InlineData("dpc-covid19-ita-andamento-nazionale.csv", null, 1781, "2020-02-24", "nuovi_positivi", 221)]
    [InlineData("rki_IfSG_Influenzafaelle.tsv", "00+", 338, "2020-01-05", "Fallzahl", 1536)]
    [InlineData("cdc_ILINet.csv", null, 1251, "1997-10-04", "ILITOTAL", 570)]
    public void Reads_a_published_file(string file, string? ages, int rows, string start, string column, double first)
    {
        using FileStream stream = File.OpenRead(Outside.Shared($"data/surveillance/{file}"));
        TimeTable table = TimeTable.Read(stream, file, new() { Filters = ages is null ? [] : [new("Altersgruppe", ages)] });
        Assert.Equal((rows, start, first), (table.Times.Count, table.TimeText(0), table.Column(column).Values[0]));
        Assert.Empty(table.Warnings);
    }
}
