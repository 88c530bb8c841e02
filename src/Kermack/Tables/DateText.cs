using System.Globalization;

namespace Kermack.Tables;

internal enum DateForm
{
    /// <summary>Year, month and day, beyond doubt.</summary>
    Day,

    /// <summary>Three numbers whose order the rest of the column must settle.</summary>
    Unordered,

    /// <summary>Year and month, or in a column of weeks the year and the week: 2021-03.</summary>
    Month,

    /// <summary>Year and week, and the day of the week if there is one.</summary>
    Week,
}

/// <summary>A cell that has the shape of a date. Whether that date exists is for <see cref="Calendars"/> to say.</summary>
internal sealed class DateText(DateForm form, int first, int second, int third)
{
    private const int Longest = 60;

    // Words that go with a date and add nothing to it: weekdays, ordinals, and the X that R puts before a heading.
    private const string Fillers =
        " st nd rd th of de del er x monday tuesday wednesday thursday friday saturday sunday "
        + "mon tue tues wed thu thur thurs fri sat sun montag dienstag mittwoch donnerstag freitag samstag sonntag ";

    private const string WeekWords = " w wk week kw ew se s ";

    // English, German, French, Spanish, Italian, Portuguese and Dutch.
    private static readonly string[] MonthNames =
    [
        " january januar jänner janvier enero gennaio janeiro januari",
        " february februar février febrero febbraio fevereiro februari",
        " march märz mrz mars marzo março maart mrt",
        " april avril abril aprile",
        " may mai mayo maggio maio mei",
        " june juni juin junio giugno junho",
        " july juli juillet julio luglio julho",
        " august août agosto augustus",
        " september septembre septiembre settembre setembro",
        " october oktober octobre octubre ottobre outubro",
        " november novembre noviembre novembro",
        " december dezember décembre diciembre dicembre dezembro",
    ];

    public DateForm Form => form;

    public int First => first;

    public int Second => second;

    public int Third => third;

    /// <summary>The time of day, as a fraction of the day.</summary>
    public double Clock { get; set; }

    /// <summary>What follows the time of day, in lower case, such as <c>+01:00</c> or <c>cet</c>.</summary>
    public string Zone { get; private set; } = "";

    public bool HasShortYear { get; private init; }

    public bool IsDotted { get; private init; }

    /// <summary>The month that a word in lower case names or abbreviates, or 0.</summary>
    public static int Month(string word)
    {
        string start = " " + word;
        return word.Length < 3 ? 0 : 1 + Array.FindIndex(MonthNames, names => names.Contains(start, StringComparison.Ordinal));
    }

    /// <summary>Two digits stand for 1940 to 2039.</summary>
    public static int FullYear(int year) =>
        year >= 100 ? year
        : year < 40 ? 2000 + year
        : 1900 + year;

    /// <summary>The day with that number in a year; null where the year has none.</summary>
    public static DateText? OfYear(int year, int day) =>
        Calendars.Day(year, 1, 1) + day - 1 is var number
        && day >= 1
        && number <= Calendars.Day(year, 12, 31)
        && DateOnly.FromDayNumber((int)number) is var date
            ? new(DateForm.Day, year, date.Month, date.Day)
            : null;

    public static DateText? Parse(string cell)
    {
        if (cell.Length is < 5 or > Longest)
        {
            return null;
        }

        ReadOnlySpan<char> text = cell.AsSpan().TrimStart('\'').TrimEnd("*†‡");
        (double clock, string zone) = text.Contains(':') ? TakeClock(ref text) : (0, "");
        DateText? date = double.IsNaN(clock) ? null : ParseDate(text);
        date?.Clock = clock;
        date?.Zone = zone;
        return date;
    }

    private static DateText? ParseDate(ReadOnlySpan<char> text)
    {
        int[] numbers = new int[3],
            lengths = new int[3];
        int count = 0,
            month = 0,
            weekAt = -1;
        char between = ' ';
        for (int at = 0, end; at < text.Length; at = end)
        {
            end = at + 1;
            if (char.IsAsciiDigit(text[at]))
            {
                for (; end < text.Length && char.IsAsciiDigit(text[end]); end++) { }

                if (count == 3 || end - at is 3 or > 4)
                {
                    return null;
                }

                (numbers[count], lengths[count]) = (int.Parse(text[at..end], CultureInfo.InvariantCulture), end - at);
                count++;
            }
            else if (char.IsLetter(text[at]))
            {
                for (; end < text.Length && char.IsLetter(text[end]); end++) { }

                string word = text[at..end].ToString().ToLowerInvariant();
                if (Words.IsIn(word, WeekWords))
                {
                    weekAt = count;
                }
                else if (!Words.IsIn(word, Fillers) && (month > 0 || (month = Month(word)) == 0))
                {
                    return null;
                }
            }
            else if (text[at] is '/' or '.' or '_' or ',' || Cells.IsDash(text[at]))
            {
                between = count == 1 ? text[at] : between;
            }
            else if (!char.IsWhiteSpace(text[at]))
            {
                return null;
            }
        }

        (int a, int b, int c) = (numbers[0], numbers[1], numbers[2]);
        bool inFigures = month == 0 && weekAt < 0 && between is not (' ' or ',');
        bool isNamed = month > 0 && weekAt < 0;
        return (lengths[0], lengths[1], lengths[2]) switch
        {
            (4, 1 or 2, 0 or 1) when weekAt == 1 && month == 0 => new(DateForm.Week, a, b, c),
            (1 or 2, 4, 0) when weekAt == 0 && month == 0 => new(DateForm.Week, b, a, 0),
            (4, 1 or 2, 0) when isNamed => new(DateForm.Day, a, month, b),
            (1 or 2, 2 or 4, 0) when isNamed => new(DateForm.Day, FullYear(b), month, a) { HasShortYear = lengths[1] == 2 },
            (4, 0, 0) when isNamed => new(DateForm.Month, a, month, 0),
            (4, 1 or 2, 1 or 2) when inFigures => new(DateForm.Day, a, b, c),
            (1 or 2, 1 or 2, 2 or 4) when inFigures => new(DateForm.Unordered, a, b, c)
            {
                HasShortYear = lengths[2] == 2,
                IsDotted = between == '.' && text[0] != 'X',
            },
            (4, 1 or 2, 0) when inFigures && between != '.' => new(DateForm.Month, a, b, 0),
            (1 or 2, 4, 0) when inFigures && between != '.' && b >= 1500 => new(DateForm.Month, b, a, 0),
            _ => null,
        };
    }

    /// <summary>Cuts the time of day and its zone off the text.</summary>
    private static (double Clock, string Zone) TakeClock(ref ReadOnlySpan<char> text)
    {
        int start = text.IndexOf(':');
        for (; start > 0 && char.IsAsciiDigit(text[start - 1]); start--) { }

        int end = start;
        for (; end < text.Length && (char.IsAsciiDigit(text[end]) || text[end] is ':' or '.'); end++) { }

        string[] parts = text[start..end].ToString().Split(':');
        string rest = text[end..].Trim().ToString().ToLowerInvariant().Replace(".", "", StringComparison.Ordinal);
        text = text[..start].TrimEnd("T ,");
        double seconds = 0;
        for (int i = 0; i < 3; i++)
        {
            string part = i < parts.Length ? parts[i] : "0";
            bool isPart = double.TryParse(part, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value);
            seconds = isPart && value <= 60 ? (seconds * 60) + value : double.NaN;
        }

        const int HalfDay = 12 * 3600;
        bool isAfternoon = rest.StartsWith("pm", StringComparison.Ordinal);
        bool hasHalf = isAfternoon || rest.StartsWith("am", StringComparison.Ordinal);
        if (hasHalf)
        {
            seconds = (seconds % HalfDay) + (isAfternoon ? HalfDay : 0);
        }

        return (seconds < 2 * HalfDay && rest.Length <= 12 ? seconds / (2 * HalfDay) : double.NaN, hasHalf ? rest[2..].Trim() : rest);
    }
}
