using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>What a column of a data frame is known to hold. In every type, only an empty cell is missing.</summary>
public enum ColumnType
{
    /// <summary>Numbers with a decimal point.</summary>
    Number,

    /// <summary>Labels. They are read as times only if the time is there, and as numbers only if some are suppressed counts.</summary>
    Text,

    /// <summary>ISO dates, perhaps with a time of day.</summary>
    Date,

    /// <summary>Weeks, each as the ISO date of its last day.</summary>
    Week,

    /// <summary>Other periods, each as the ISO date of its last day.</summary>
    Period,

    /// <summary>Periods of one day, each as its ISO date.</summary>
    Day,

    /// <summary>Months, each as the ISO date of its last day.</summary>
    Month,

    /// <summary>Quarters, each as the ISO date of its last day.</summary>
    Quarter,

    /// <summary>Years, each as the ISO date of its last day.</summary>
    Year,
}

/// <summary>What the types of a data frame settle, where a file leaves it to be told from the cells.</summary>
internal static class Frames
{
    /// <summary>Refuses types that do not fit the table or the other options.</summary>
    public static void Check(IReadOnlyList<ColumnType> types, List<Row> head, Reading reading)
    {
        if (head.Count < 2)
        {
            throw Layout.Empty(reading.Name);
        }

        if (head[0].Width > types.Count)
        {
            throw new InputException(
                Code.BadCall,
                $"{reading.Name} has {Words.Count(head[0].Width, "column")}, but {Words.Count(types.Count, "type")}.",
                "Give one type for each column."
            );
        }

        if (reading.Options.DecimalMark == DecimalMark.Comma)
        {
            throw new InputException(
                Code.BadCall,
                $"{Mention.Decimal} is for files, and the numbers of a data frame have no marks to read.",
                "Leave it out, and turn any texts into numbers first."
            );
        }
    }

    /// <summary>A frame can keep suppressed counts only as text. Any other text is a label, whatever it looks like.</summary>
    public static bool HoldsNumbers(ColumnType type, List<Row> rows, int column) =>
        type == ColumnType.Number
        || rows.TrueForAll(row => row.IsMissing(column))
        || (type == ColumnType.Text && rows.Exists(row => Censored.IsIn(row[column]) && !Censored.CouldBeLabel(row[column])));

    /// <summary>Spreadsheets count days from 1899 and R from 1970, so a count of days in a frame does not tell its date.</summary>
    public static void RefuseSerialDates(TimeColumns time, List<Row> sample)
    {
        const double LeastYearAndWeek = 150_001;
        if (
            time.Form == TimeForm.Date
            && sample.Find(row => row.IsOfFrame && row.IsTyped(time.Main) && Numeral.Parse(row[time.Main]).WithPoint < LeastYearAndWeek)
                is { } counted
        )
        {
            throw new InputException(
                Code.CellNotTime,
                $"The time in {time.Names} is a number such as {counted[time.Main]}, and the frame does not tell from which day it counts.",
                "Turn the column into dates, or call it \"time\" if it is the model's own time.",
                counted.Place(time.Main)
            );
        }
    }

    public static bool IsPeriod(ColumnType type) => type == ColumnType.Period || Length(type) is not null;

    /// <summary>The length of the periods of a type, where it tells one.</summary>
    public static Rhythm? Length(ColumnType type) =>
        type switch
        {
            ColumnType.Day => new(1, 0),
            ColumnType.Week => new(7, 0),
            ColumnType.Month => Rhythm.MonthEnds(1),
            ColumnType.Quarter => Rhythm.MonthEnds(3),
            ColumnType.Year => Rhythm.MonthEnds(12),
            _ => null,
        };

    /// <summary>Periods come at their last days already, whatever their heading or the options say.</summary>
    public static void NotePeriods(TimeColumns time, ColumnType type, Reading reading)
    {
        reading.Note("A period stands for its last day.");
        if (type == ColumnType.Week && reading.Options.Weeks is not null)
        {
            reading.Warn(
                Code.IdleOption,
                $"{Mention.Weeks} has no effect, since {time.Names} holds weeks that have their own last days.",
                "Leave it out. For weeks from Sunday to Saturday, make the periods so.",
                null
            );
        }

        if (reading.Options.DateMarks is DateMark.Start or DateMark.Moment)
        {
            reading.Warn(
                Code.IdleOption,
                $"{Mention.DateMarks} has no effect, since {time.Names} holds periods, which stand for their last days.",
                "Leave it out.",
                null
            );
        }
    }
}
