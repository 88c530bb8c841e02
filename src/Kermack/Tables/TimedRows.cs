using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>
/// Gathers the rows that have a time as the file streams past, and sets notes and totals aside. Of a line list it keeps one row
/// and a count for each time and group, so memory follows the length of the result and not that of the file.
/// </summary>
internal sealed class TimedRows(Layout layout, TimeColumns time, RowLabels labels, bool isLineList, Reading reading)
{
    // A repeated time is an error. This many repeats are enough to show which columns tell the rows apart.
    private const int MostRepeats = 20_000;

    private readonly Dictionary<string, int> _positions = [];
    private readonly HashSet<string> _times = [];
    private long _cells;
    private int _repeats,
        _skipped,
        _undated;
    private Row? _firstSkipped,
        _firstUndated,
        _doubtful;

    public List<Row> Rows { get; } = [];

    /// <summary>In a line list, how many cases each of <see cref="Rows"/> stands for.</summary>
    public List<int> Counts { get; } = [];

    /// <summary>False once the rest of the file cannot change the outcome.</summary>
    public bool WantsMore => _repeats < MostRepeats || labels.Splits;

    public void Add(Row row)
    {
        string text = time.Text(row);
        if (row.IsComment && !Cells.IsMissing(row.Opening) && !Cells.IsNumber(row.Opening[1..]))
        {
            Skip(row);
        }
        else if (!_times.Contains(text) && !time.IsIn(row))
        {
            SetAside(row, text);
        }
        else if (_doubtful is not null)
        {
            throw NotTime(_doubtful);
        }
        else
        {
            Layout.CheckWidth(row, layout.Names.Length);
            string key = labels.Columns.Count == 0 ? text : $"{text}\n{labels.Key(row)}";
            bool isKnown = _positions.TryGetValue(key, out int at);
            if (isKnown && isLineList)
            {
                Counts[at]++;
                return;
            }

            _repeats += isKnown ? 1 : 0;
            _times.Add(text);
            _positions.TryAdd(key, Rows.Count);
            TableLimits.CheckCells(_cells += row.Width, reading.Name);
            Rows.Add(row);
            Counts.Add(1);
        }
    }

    /// <summary>Notes what was left out, and gives the time of each row.</summary>
    /// <param name="sample">The first rows of the file, kept or not.</param>
    /// <param name="numbers">Reads times that are numbers.</param>
    /// <param name="areWeeks">Whether the times are the ends of weeks.</param>
    public double[] Times(List<Row> sample, NumberReader numbers, out bool areWeeks)
    {
        if (Rows.Count == 0)
        {
            throw _doubtful is null ? Layout.Empty(reading.Name) : NotTime(_doubtful);
        }

        Conclude();
        areWeeks = false;
        if (time.Form == TimeForm.Number)
        {
            DateMarks.RequireUnasked(reading);
            double[] times = new double[Rows.Count];
            for (int i = 0; i < times.Length; i++)
            {
                times[i] = TimeColumns.Ordinal(Rows[i][time.Main]) ?? numbers.Require(Rows[i], time.Main, layout.Names[time.Main]);
            }

            foreach (IGrouping<string, int> series in Layout.Span(0, Rows.Count).GroupBy(i => labels.Key(Rows[i])))
            {
                CheckCountGoesOn([.. series.Select(i => times[i])], [.. series.Select(i => Rows[i])]);
            }

            return times;
        }

        var reader = new DateReader(
            TextCell.Down(Rows, time.Main),
            Rows.ConvertAll(row => Date(row) ?? throw NotTime(row)),
            time.Heading,
            reading
        );
        double[] days = reader.Read(sample.ConvertAll(Date).FindAll(date => date is not null)!);
        if (reading.Options.Types?[time.Main] is { } type && Frames.IsPeriod(type))
        {
            Frames.NotePeriods(time, type, reading);
            reading.Unit = !isLineList && Frames.Length(type) is { } length && length.Fits(days) ? length with { IsStated = true } : null;
            areWeeks = type == ColumnType.Week;
            return days;
        }

        areWeeks = reader.SettleMarks(days, i => labels.Key(Rows[i]), isLineList);
        return days;
    }

    // Sorting the weeks 40 to 52 and 1 to 20 of a season would put its spring before its autumn.
    private void CheckCountGoesOn(double[] times, Row[] rows)
    {
        if (
            Layout.Span(0, times.Length).Where(i => i > 0 && times[i] < times[i - 1]).ToArray() is [int at]
            && times[^1] < times[0]
            && Cycle.Between(times[at - 1], times[at], Headings.Time(time.Heading)) is { } cycle
        )
        {
            string units = $"{cycle.Unit.ToString().ToLowerInvariant()}s";
            throw new InputException(
                Code.CellNotTime,
                $"The {units} start again in row {rows[at].Line}, and no column gives the {cycle.Within}.",
                $"Add {(cycle.Within == "year" ? "a column" : "the columns \"month\" and")} \"year\" with years of four digits, "
                    + $"or number the {units} on. If they are only out of order, sort the rows.",
                rows[at].Place(time.Main)
            );
        }
    }

    private DateText? Date(Row row)
    {
        int Part(int i) => TimeColumns.Part(row[time.Columns[i]]);

        return time.Form switch
        {
            TimeForm.Date => DateReader.Parse(row[time.Main], time.Heading),
            TimeForm.YearAndWeek => new DateText(DateForm.Week, Part(0), Part(1), 0),
            TimeForm.YearAndDay => DateText.OfYear(Part(0), Part(1)),
            _ when time.Columns.Count == 2 => new DateText(DateForm.Month, Part(0), Part(1), 0),
            _ => new DateText(DateForm.Day, Part(0), Part(1), Part(2)),
        };
    }

    // A row without a time is dropped only where that cannot lose data unseen.
    private void SetAside(Row row, string text)
    {
        bool isMissing = time.Columns.Exists(row.IsMissing);
        bool isMistyped =
            !isMissing && text.Any(char.IsAsciiDigit) && !Cells.IsProse(text) && (row.Filled > 1 || Words.Split(text).Count < 2);
        if (row.IsOfFrame)
        {
            if (!isMissing || (!isLineList && row.Any(Cells.IsAmount)))
            {
                throw NotTime(row);
            }

            _firstUndated ??= isLineList ? row : null;
            _undated++;
        }
        else if (layout.IsHeader(row) || Cells.IsTotal(row.Opening) || Cells.IsTotal(text) || Cells.IsNote(row.Opening))
        {
            Skip(row);
        }
        else if (
            Rows.Count > 0
            && row.Filled > 1
            && !row.Any(Cells.IsValue)
            && row.Any(cell => cell.Length > 0 && Words.Plain(cell) == Words.Plain(time.Heading))
        )
        {
            throw new InputException(
                Code.BrokenTable,
                $"Row {row.Line} starts another table, with other headings.",
                "Keep one table in a file.",
                row.Place(0)
            );
        }
        else if (isLineList && isMissing && !(row.Filled == 1 && Cells.IsProse(row.Opening)))
        {
            _firstUndated ??= row;
            _undated++;
        }
        else if (!isMistyped && !row.Any(Cells.IsAmount))
        {
            Skip(row);
        }
        else if (!isMistyped && !isMissing)
        {
            // A footnote with a number in it, unless more data follows.
            _doubtful ??= row;
            Skip(row);
        }
        else
        {
            throw NotTime(row);
        }
    }

    private void Skip(Row row)
    {
        _firstSkipped ??= row;
        _skipped++;
    }

    private void Conclude()
    {
        if (_firstSkipped is not null)
        {
            reading.Note(
                $"Skipped {Words.Count(_skipped, "row")} of notes or totals, "
                    + $"from row {_firstSkipped.Line}: {Words.Quoted(_firstSkipped.Opening)}."
            );
        }

        if (_doubtful is not null)
        {
            reading.Warn(
                Code.DataLeftOut,
                $"Row {_doubtful.Line} has a number but no time, and is left out as a footnote.",
                "If it is data, correct its time.",
                _doubtful.Place(time.Main)
            );
        }

        if (_firstUndated is not null)
        {
            reading.Warn(
                Code.DataLeftOut,
                $"The counts leave out {Words.Count(_undated, "case")} with no time in {time.Names}.",
                $"Fill in the times that are known, or count by another column with {Mention.TimeColumn}.",
                _firstUndated.Place(time.Main)
            );
        }
    }

    private InputException NotTime(Row row) =>
        DateReader.NotTime(
            new TextCell(row, time.Main),
            time.Text(row).Trim(),
            $"is not a {(time.Form == TimeForm.Number ? "number" : "date")}, as the time in {time.Names} must be"
        );
}
