using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Modeling;

namespace Kermack.Language.Parsing;

/// <summary>Turns <c>2020-03-09</c> into the model's time, so that a date is never taken for a subtraction.</summary>
/// <param name="source">The text that is being read.</param>
/// <param name="start">The date of t = 0.</param>
/// <param name="unit">The model's unit of time.</param>
internal sealed class Dates(SourceText source, DateOnly? start, string? unit)
{
    private const int TokensInDate = 5;

    // A number that is within so many years of the start is likelier a year than a size.
    private const int NearYears = 5;

    /// <summary>Whether the text is that of an option, where a date is more often written in a local form than in a model.</summary>
    public bool IsOption { get; init; }

    /// <summary>With the start and the unit that some of a model's statements name.</summary>
    public static Dates Of(List<List<Token>> statements, SourceText source)
    {
        List<Token>? Find(string keyword) => statements.Find(tokens => KeywordOf(tokens) == keyword && tokens.Count > 1);

        return new Dates(
            source,
            Find("start") is { } start ? Parse(source[start[1].Span.To(start[^1].Span)]) : null,
            Find("until") is [_, .., { IsOperator: false }, { Kind: TokenKind.Word or TokenKind.Text } last] ? last.Text : null
        );
    }

    public static DateOnly? Parse(string text) =>
        DateOnly.TryParseExact(text.Trim('"'), "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? date
            : null;

    /// <summary>The tokens of a statement, with a number in the place of each date.</summary>
    public List<Token> Rewrite(List<Token> tokens)
    {
        string? keyword = KeywordOf(tokens);
        if (keyword is "title" or "start" or "index")
        {
            return tokens;
        }

        List<Token> rewritten = new(tokens.Count);
        (bool isName, bool isTime) = (keyword is "scenario" or "observe", keyword is "at" or "every" or "until");
        for (int at = 0; at < tokens.Count; at++)
        {
            Token token = tokens[at];
            if (token.Kind is TokenKind.Colon or TokenKind.Tilde)
            {
                (isName, isTime) = (false, isName && at + 1 < tokens.Count && tokens[at + 1].Text is "at" or "every");
            }
            else if (!isName && token.Kind == TokenKind.Text && Parse(token.Text) is { } quoted && !Quotations.NamesFileOrGroup(tokens, at))
            {
                token = Time(token, quoted, token.Span);
            }
            else if (!isName && Written(tokens, at, isTime) is { } date)
            {
                at += TokensInDate - 1;
                token = Time(token, date, token.Span.To(tokens[at].Span));
            }
            else if (!isName)
            {
                RefuseMonth(tokens, at, isTime);
            }

            rewritten.Add(token);
        }

        return rewritten;
    }

    private static string? KeywordOf(List<Token> tokens) =>
        tokens.Count > 0 && StatementSplitter.StartsWithKeyword(tokens, 0) ? tokens[0].Text : null;

    private static bool IsWhole(Token token) => token is { Kind: TokenKind.Number, Text.Length: <= 4 } && token.Text.All(char.IsAsciiDigit);

    private static int Value(Token whole) => int.Parse(whole.Text, CultureInfo.InvariantCulture);

    private bool IsNear(int year) => start is { } zero && Math.Abs(year - zero.Year) <= NearYears;

    /// <summary>Whether three numbers are a day of the model's era in some order, as 12/15/2021 and 2021/3/15 are.</summary>
    private bool IsLocalDate(Token first, Token second, Token third)
    {
        // A rate is often written as 1/12/20 or 1/7/2000.
        bool isDoubted = IsOption && first.Text != "1";
        if (first.Text == "1" && Value(third) % 100 == 0)
        {
            return false;
        }

        bool IsYear(Token year) =>
            year.Text.Length == 4
                ? IsNear(Value(year)) || (isDoubted && Value(year) > start?.Year && Value(year) < 2100 && Value(year) % 100 != 0)
                : isDoubted && year.Text.Length == 2 && IsNear(Tables.DateText.FullYear(Value(year)));
        static bool IsDay(Token month, Token day) => Value(month) is >= 1 and <= 12 && Value(day) is >= 1 and <= 31;

        return (first.Text.Length == 4 && IsYear(first) && IsDay(second, third))
            || (IsYear(third) && (IsDay(first, second) || IsDay(second, first)));
    }

    // 2021-04 names no day. Without its leading zero, as in 2020-10, it is a subtraction in a model where no time is due.
    private void RefuseMonth(List<Token> tokens, int at, bool isTime)
    {
        if (
            start is null
            || at + 3 > tokens.Count
            || tokens[at + 1] is not { Kind: TokenKind.Minus or TokenKind.Slash, Spaces: 0 } sign
            || tokens[at + 2].Spaces > 0
            || !IsWhole(tokens[at])
            || !IsWhole(tokens[at + 2])
        )
        {
            return;
        }

        (Token first, Token second) = (tokens[at], tokens[at + 2]);
        (Token year, Token month) = first.Text.Length == 4 ? (first, second) : (second, first);
        bool isDoubted = (isTime || IsOption) && sign.Kind == TokenKind.Minus && month.Text.Length == 2 && IsNear(Value(year));
        if (Value(year) is >= 1500 and < 2100 && Value(month) is >= 1 and <= 12 && (month.Text is ['0', _] || isDoubted))
        {
            Span span = first.Span.To(second.Span);
            throw source.Error(
                span,
                Code.BadDate,
                $"{source[span]} looks like a month, but a date needs its day, as in 2020-03-09.",
                $"Write the year, month and day. For arithmetic, write {first.Text} {sign.Text} {second.Text}."
            );
        }
    }

    // Where no time is due, 1000-10-5 is a subtraction. A leading zero or a year near the start makes a date, and other recent years doubt.
    private DateOnly? Written(List<Token> tokens, int at, bool isTime)
    {
        if (
            at + TokensInDate > tokens.Count
            || tokens[at + 1].Kind is not (TokenKind.Minus or TokenKind.Slash)
            || !IsWhole(tokens[at])
            || tokens.GetRange(at, TokensInDate)
                is not [var first, { Spaces: 0 } sign, { Spaces: 0 } second, { Spaces: 0 } other, { Spaces: 0 } third]
            || other.Kind != sign.Kind
            || !IsWhole(second)
            || !IsWhole(third)
            || second.Text.Length > 2
        )
        {
            return null;
        }

        Span span = first.Span.To(third.Span);
        int year = Value(first);
        bool isIso = sign.Kind == TokenKind.Minus && first.Text.Length == 4 && third.Text.Length <= 2;
        bool isDate =
            (isTime && (start is not null || first.Text.Length == 4 || third.Text.Length == 4))
            || second.Text is ['0', _]
            || third.Text is ['0', _]
            || first.Text is ['0', _]
            || (isIso && Math.Abs(year - (start?.Year ?? 0)) <= NearYears)
            || IsLocalDate(first, second, third);
        DateOnly? date = isIso ? Parse($"{first.Text}-{second.Text}-{third.Text}") : null;
        string arithmetic = $"For arithmetic, write {first.Text} {sign.Text} {second.Text} {sign.Text} {third.Text}.";
        return isDate
                ? date
                    ?? throw source.Error(
                        span,
                        Code.BadDate,
                        $"{source[span]} looks like a date, but is none in the form 2020-03-09.",
                        $"Write the year, month and day. {arithmetic}"
                    )
            : date is not null && year is >= 1900 and < 2100
                ? throw source.Error(
                    span,
                    Code.BadDate,
                    $"Is {source[span]} a date or a subtraction?",
                    $"Put a date in quotation marks. {arithmetic}"
                )
            : null;
    }

    private Token Time(Token token, DateOnly date, Span span)
    {
        DateOnly zero = start
            ?? throw source.Error(
                span,
                Code.BadDate,
                $"{source[span]} is a date, but the model does not say which date t = 0 is.",
                "Add a line such as: start 2020-03-01"
            );
        double days = TimeUnits.InDays(unit)
            ?? throw source.Error(
                span,
                Code.BadDate,
                $"The length of the model's unit, {unit}, is not known, so a date cannot become a time.",
                "Use days, weeks, months or years."
            );
        return token with { Kind = TokenKind.Number, Text = NumberText.Exact((date.DayNumber - zero.DayNumber) / days), Span = span };
    }
}
