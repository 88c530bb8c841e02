using System.IO.Compression;
using System.Text;
using Kermack.Diagnostics;
using Kermack.Tables;

namespace Kermack.Tests.Tables;

/// <summary>Small files for the tests of tables.</summary>
internal static class Sample
{
    public static MemoryStream Bytes(string text) => new(Encoding.UTF8.GetBytes(text));

    public static LabelledTable Labelled(string text) => LabelledTable.Read(Bytes(text), "t.csv", new());

    public static TimeTable Timed(string text, TableOptions? options = null) => TimeTable.Read(Bytes(text), "t.csv", options ?? new());

    public static string TimesOf(TimeTable table) => string.Join(" ", Enumerable.Range(0, table.Times.Count).Select(table.TimeText));

    public static Diagnostic Error(string code, Func<object> read)
    {
        Diagnostic error = Assert.Single(Assert.Throws<InputException>(read).Diagnostics);
        Assert.True(code == error.Code, error.ToString());
        return error;
    }

    /// <summary>
    /// An xlsx file. In a sheet's text, commas part cells, a leading @ formats a number as a date, ' marks text, and ^ as a row's
    /// first cell merges it with the one above.
    /// </summary>
    public static MemoryStream Workbook(params (string Name, string Text)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
        {
            void Add(string path, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(path).Open());
                writer.Write(xml);
            }

            string Each(Func<int, string> part) => string.Concat(Enumerable.Range(0, sheets.Length).Select(part));

            Add(
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Relations}'><sheets>"
                    + Each(i => $"<sheet name='{sheets[i].Name}' sheetId='{i + 1}' r:id='r{i}'/>")
                    + "</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + Each(i => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i + 1}.xml'/>")
                    + "</Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/>" + "<xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"
            );
            for (int i = 0; i < sheets.Length; i++)
            {
                IEnumerable<string> rows = sheets[i]
                    .Text.Split('\n')
                    .Select((row, r) => $"<row r='{r + 1}'>{string.Concat(row.Split(',').Select((cell, c) => Cell(r, c, cell)))}</row>");
                IEnumerable<string> merged = sheets[i]
                    .Text.Split('\n')
                    .Select((row, r) => row.StartsWith('^') ? $"<mergeCell ref='A{r}:A{r + 1}'/>" : "");
                Add(
                    $"xl/worksheets/sheet{i + 1}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData>"
                        + $"<mergeCells>{string.Concat(merged)}</mergeCells></worksheet>"
                );
            }
        }

        file.Position = 0;
        return file;
    }

    private static string Cell(int row, int column, string text) => Cell($"{(char)('A' + column)}{row + 1}", text);

    private static string Cell(string at, string text) =>
        text switch
        {
            "" or "^" => "",
            ['@', ..] => $"<c r='{at}' s='1'><v>{text[1..]}</v></c>",
            [>= '0' and <= '9', ..] => $"<c r='{at}'><v>{text}</v></c>",
            _ => $"<c r='{at}' t='inlineStr'><is><t>{text.TrimStart('\'')}</t></is></c>",
        };
}
