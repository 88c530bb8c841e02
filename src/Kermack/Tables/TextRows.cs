using System.Text;
using System.Text.Unicode;
using CsvHelper;
using Kermack.Diagnostics;
using Kermack.Files;

namespace Kermack.Tables;

/// <summary>
/// The rows of separated text. UTF-8 and Windows-1252 agree on separators and quotes, so the bytes are split first and each
/// cell is decoded on its own: it does not matter how late in a file the first accented letter comes.
/// </summary>
internal sealed class TextRows : RowSource
{
    private readonly CsvReader _reader;
    private readonly char _separator;
    private readonly List<int> _fields = [];
    private readonly bool[]? _frameNumbers;
    private string _encodingName = "UTF-8";
    private long _unclosedLine;

    public TextRows(TableStream input, string name, bool prefersTabs)
        : base(name)
    {
        (Encoding encoding, int mark) = TextEncodings.Detect(input.Head);
        input.SkipMark(mark);
        byte[] head = input.Head[mark..].ToArray();
        Stream bytes = input;
        if (encoding is UnicodeEncoding or UTF32Encoding)
        {
            _encodingName = encoding is UnicodeEncoding ? "UTF-16" : "UTF-32";
            head = Encoding.Convert(encoding, Encoding.UTF8, head);
            bytes = Encoding.CreateTranscodingStream(input, encoding, Encoding.UTF8);
        }

        RefuseOtherFormats(head, name);
        _separator = prefersTabs && head.Contains((byte)'\t') ? '\t' : Separators.Detect(head);
        _reader = CsvReader.Create(bytes, Options(_separator));
    }

    /// <summary>A data frame, which comes as CSV in UTF-8.</summary>
    public TextRows(TableStream input, string name, IReadOnlyList<ColumnType> types)
        : base(name)
    {
        _separator = ',';
        _frameNumbers = [.. types.Select(type => type == ColumnType.Number)];
        _reader = CsvReader.Create(input, Options(_separator));
    }

    /// <summary>The start of a file as one separator would split it.</summary>
    public TextRows(byte[] head, char separator)
        : base("")
    {
        _separator = separator;
        _reader = CsvReader.Create(new MemoryStream(head), Options(separator));
        IsTrial = true;
    }

    public override string Description =>
        IsFrame ? "A data frame." : $"Text in {_encodingName}, separated by {Separators.Name(_separator)}.";

    protected override bool IsFrame => _frameNumbers is not null;

    protected override int Width => _separator == ' ' ? _fields.Count : _reader.FieldCount;

    private bool IsTrial { get; }

    public override bool MoveNext()
    {
        bool moved;
        try
        {
            moved = _reader.Read();
        }
        catch (CsvFormatException exception)
        {
            throw Broken("A row is longer than 4 MB, which usually means that a quote is never closed.", exception.LineNumber);
        }

        if (_unclosedLine > 0 && !IsTrial)
        {
            throw Broken("A quote in this row is never closed.", _unclosedLine);
        }

        _fields.Clear();
        for (int i = 0; moved && _separator == ' ' && i < _reader.FieldCount; i++)
        {
            // A run of spaces is one separator.
            if (!_reader.GetRawSpan(i).IsEmpty)
            {
                _fields.Add(i);
            }
        }

        return moved;
    }

    public override string Cell(int column)
    {
        string cell = column < Width ? Trimmed(Decode(_reader.GetSpan(_separator == ' ' ? _fields[column] : column))) : "";

        // ="5-9" is how an export keeps a spreadsheet from changing text.
        return !IsFrame && cell is ['=', '"', .., '"'] ? cell[2..^1] : cell;
    }

    public override void Dispose() => _reader.Dispose();

    protected override Row Create(string[] cells) =>
        new(Name, (int)_reader.LineNumber, cells)
        {
            Text = Decode(_reader.RawRecord),
            Separator = _separator,
            Typed = _frameNumbers,
            IsOfFrame = IsFrame,
        };

    private static void RefuseOtherFormats(ReadOnlySpan<byte> head, string name)
    {
        string? kind = head switch
        {
            [0x1F, 0x8B, ..] => "a compressed file",
            _ when head.StartsWith("%PDF"u8) => "a PDF document",
            _ when head.StartsWith("<!"u8) || head.StartsWith("<html"u8) || head.StartsWith("<?xml"u8) => "a web page or XML",
            _ when head.StartsWith("{\""u8) || head.StartsWith("[{"u8) => "JSON",
            _ when head.Contains((byte)0) => "a binary file",
            _ => null,
        };
        if (kind is not null)
        {
            throw new InputException(Code.BrokenTable, $"{name} is {kind}, not a table.", "Save the table as CSV, TSV or xlsx.");
        }
    }

    private CsvReaderOptions Options(char between) =>
        new()
        {
            Separator = between,
            HasHeader = false,
            TrimWhitespace = between != ' ',
            TrackLineNumbers = true,
            MaxRecordSize = TableLimits.RowBytes,
            OnMalformedRecord = NoteMalformed,
        };

    // A quote inside a cell is text, as it is to a spreadsheet. One that opens a cell and runs on would swallow rows.
    private void NoteMalformed(CsvMalformedRecord record)
    {
        if (
            record.Reason == CsvMalformedReason.UnterminatedQuote
            || (record.Reason == CsvMalformedReason.TextAfterClosingQuote && record.RawRecord.AsSpan().ContainsAny('\r', '\n'))
        )
        {
            _unclosedLine = record.LineNumber;
        }
    }

    private InputException Broken(string message, long line) =>
        new(Code.BrokenTable, message, "Close the quote or remove it.", new Place(Name, (int)Math.Max(1, line), 1, 1, ""));

    private string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        _encodingName = "Windows-1252";
        return TextEncodings.Windows1252.GetString(bytes);
    }
}
