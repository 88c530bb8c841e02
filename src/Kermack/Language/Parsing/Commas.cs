using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>A comma between digits may mark thousands, separate a list or be a decimal comma.</summary>
internal static class Commas
{
    public static bool StandsBetweenDigits(List<Token> tokens, int at) =>
        at > 0
        && at + 1 < tokens.Count
        && tokens[at] is { Kind: TokenKind.Comma, Spaces: 0 }
        && tokens[at - 1].Kind == TokenKind.Number
        && tokens[at + 1] is { Kind: TokenKind.Number, Spaces: 0 };

    public static bool MayMarkThousands(List<Token> tokens, int at) =>
        StandsBetweenDigits(tokens, at)
        && tokens[at - 1].Text is { Length: <= 3 } and [not '0', ..]
        && tokens[at - 1].Text.All(char.IsAsciiDigit)
        && IsGroupOfThree(tokens[at + 1].Text);

    /// <summary>Joins <c>45,400</c> into one number wherever it stands outside brackets.</summary>
    public static List<Token> JoinThousands(List<Token> tokens, SourceText source)
    {
        List<Token> joined = new(tokens.Count);
        int depth = 0;
        for (int at = 0; at < tokens.Count; at++)
        {
            depth +=
                tokens[at].Kind == TokenKind.Open ? 1
                : tokens[at].Kind == TokenKind.Close ? -1
                : 0;
            if (depth != 0 || !StandsBetweenDigits(tokens, at))
            {
                joined.Add(tokens[at]);
                continue;
            }

            bool goesOn = joined[^1] != tokens[at - 1] && tokens[at - 1].Text.Length == 3 && IsGroupOfThree(tokens[at + 1].Text);
            if (!goesOn && !MayMarkThousands(tokens, at))
            {
                throw Unclear(tokens, at, source, inList: false);
            }

            at++;
            joined[^1] = joined[^1] with { Text = joined[^1].Text + tokens[at].Text, Span = joined[^1].Span.To(tokens[at].Span) };
        }

        return joined;
    }

    /// <summary>The error for a comma between digits, showing how to write each reading.</summary>
    public static InputException Unclear(List<Token> tokens, int at, SourceText source, bool inList)
    {
        (string before, string after) = (tokens[at - 1].Text, tokens[at + 1].Text);
        Span span = tokens[at - 1].Span.To(tokens[at + 1].Span);
        string decimals = before.Replace(".", "", StringComparison.Ordinal) + "." + after;
        return MayMarkThousands(tokens, at)
            ? source.Error(
                span,
                Code.AmbiguousComma,
                inList
                    ? $"Is {before},{after} a list of two numbers, or one number with a comma for its thousands?"
                    : "Inside brackets a comma cannot mark thousands.",
                inList ? $"Write {before}, {after} for the list, or {before}{after} for the one number." : $"Write {before}{after}."
            )
            : source.Error(
                span,
                Code.AmbiguousComma,
                $"{before},{after} looks like a number with a decimal comma.",
                $"Write it with a point: {decimals}" + (inList ? $". For two numbers, write {before}, {after}" : "")
            );
    }

    private static bool IsGroupOfThree(string number) => number.TakeWhile(char.IsAsciiDigit).Count() == 3;
}
