using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>The rows of one sheet of a workbook, with its numbers and dates written as they would be in a clean CSV file.</summary>
internal sealed class WorkbookRows : RowSource
{
    // The size of a sheet in Excel. A damaged file can claim more.
    private const int MostRows = 1 << 20;
    private const int MostColumns = 1 << 14;

    private readonly IExcelDataReader _reader;
    private readonly CancellationToken _cancellation;
    private CellRange[] _merged = [];
    private object?[] _values = [];
    private int _line;

    public WorkbookRows(MemoryStream whole, string name, string? sheet, CancellationToken cancellation)
        : base(name)
    {
        _cancellation = cancellation;

        // The library asks for Windows-1252 by number, even for xlsx.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            CheckUnpackedSize(whole);
            _reader = ExcelReaderFactory.CreateReader(whole);
            string chosen = Choose(sheet);
            _reader.Reset();
            while (SheetName != chosen && _reader.NextResult()) { }

            StartSheet();
        }
        catch (Exception exception) when (IsDamage(exception))
        {
            throw Damaged();
        }
    }

    public override string Description => $"The sheet {Words.Quoted(SheetName)} of a workbook.";

    protected override int Width => _values.Length;

    private string SheetName => _reader.Name ?? "";

    public override bool MoveNext()
    {
        _cancellation.ThrowIfCancellationRequested();
        try
        {
            if (!_reader.Read())
            {
                return false;
            }

            if (++_line > MostRows)
            {
                throw Damaged();
            }

            for (int i = 0; i < _values.Length; i++)
            {
                _values[i] = _reader.GetValue(i) ?? (_merged.Length > 0 && ContinuesCellAbove(i) ? _values[i] : null);
            }

            return true;
        }
        catch (Exception exception) when (IsDamage(exception))
        {
            throw Damaged();
        }
    }

    public override string Cell(int column) =>
        (column < _values.Length ? _values[column] : null) switch
        {
            null => "",
            DateTime time => time.AddMilliseconds(time.Year < 9999 ? 500 : 0).ToString("s", CultureInfo.InvariantCulture) is var text
            && text.EndsWith("T00:00:00", StringComparison.Ordinal)
                ? text[..10]
                : text,
            object value => Trimmed(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        };

    public override void Dispose() => _reader.Dispose();

    protected override Row Create(string[] cells) =>
        new(Name, _line, cells) { Typed = Array.ConvertAll(_values[..cells.Length], value => value is double) };

    // The library has no exception of its own for damage: it lets through whatever its zip, XML and number parsers throw.
    private static bool IsDamage(Exception exception) => exception is not (KermackException or OperationCanceledException);

    private InputException Damaged() =>
        new(
            Code.BrokenTable,
            $"{Name} cannot be opened as a workbook: it is damaged, has a password, or is another kind of file.",
            "Open it in a spreadsheet and save it as xlsx or CSV, without a password."
        );

    private void CheckUnpackedSize(MemoryStream whole)
    {
        if (whole.GetBuffer()[0] == 'P')
        {
            using var archive = new ZipArchive(whole, ZipArchiveMode.Read, leaveOpen: true);
            TableLimits.CheckBytes(archive.Entries.Sum(entry => entry.Length), Name);
        }

        whole.Position = 0;
    }

    private void StartSheet()
    {
        _line = 0;
        _values = _reader.FieldCount <= MostColumns ? new object?[_reader.FieldCount] : throw Damaged();
        _merged = Array.FindAll(_reader.MergeCells ?? [], range => range.ToRow > range.FromRow);
    }

    // A year or a region is often written once, in a cell merged down over its rows.
    private bool ContinuesCellAbove(int column) =>
        _values[column] is not null
        && Array.Exists(_merged, range => range.FromColumn == column && range.FromRow < _line - 1 && _line - 1 <= range.ToRow);

    /// <summary>The sheet that was asked for, or else the only visible one that holds a table.</summary>
    private string Choose(string? sheet)
    {
        List<string> all = [],
            filled = [],
            tables = [];
        do
        {
            all.Add(SheetName);
            if (sheet is null && _reader.VisibleState is null or "visible")
            {
                StartSheet();
                List<Row> rows = Take(SampleRows);
                if (rows.Count > 0)
                {
                    filled.Add(SheetName);
                }

                if (rows.FindAll(row => row.Any(Cells.IsValue) && !Cells.IsNote(row.Opening)).Count > 1)
                {
                    tables.Add(SheetName);
                }
            }
        } while (_reader.NextResult());

        if (sheet is not null)
        {
            return all.Find(name => name == sheet)
                ?? all.Find(name => Words.Plain(name) == Words.Plain(sheet))
                ?? throw new InputException(
                    Code.WhichSheet,
                    $"{Name} has no sheet {Words.Quoted(sheet)}.",
                    $"Give {Mention.Sheet} one of {Words.List(all, "or")}."
                );
        }

        List<string> choices = tables.Count > 0 ? tables : filled;
        return choices.Count <= 1
            ? choices.FirstOrDefault(all[0])
            : throw new InputException(
                Code.WhichSheet,
                $"{Name} has tables on several sheets: {Words.List(choices)}.",
                $"Choose one with {Mention.Sheet.With(Words.Quoted(choices[0]))}."
            );
    }
}
