using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>Numbers from a PDF or a table that would read as sound arithmetic, and mean something else.</summary>
internal static class PastedNumbers
{
    /// <exception cref="InputException">The tokens of a value hold one.</exception>
    public static void Check(List<Token> tokens, SourceText source)
    {
        for (int at = 0; at + 2 < tokens.Count; at++)
        {
            (Token left, Token dash, Token right) = (tokens[at], tokens[at + 1], tokens[at + 2]);
            if (
                left.Kind != TokenKind.Number
                || dash is not { Kind: TokenKind.Minus, Spaces: 0 }
                || right is not { Kind: TokenKind.Number, Spaces: 0 }
            )
            {
                continue;
            }

            string printed = source[dash.Span],
                quote = source.Quote(left.Span.To(right.Span));
            bool followsMantissa = at > 1 && tokens[at - 1].Kind == TokenKind.Times && tokens[at - 2].Kind == TokenKind.Number;
            if (left.Text == "10" && right.Text.Length <= 2 && right.Text.All(char.IsAsciiDigit) && (followsMantissa || printed != "-"))
            {
                throw source.Error(
                    left.Span.To(right.Span),
                    Code.AmbiguousNumber,
                    $"Is {quote} a power of ten that has lost its raised exponent, or a difference?",
                    $"Write 10^-{right.Text} for the power, or 10 - {right.Text} for the difference."
                );
            }

            if (tokens.Count == 3 && Value(left) < Value(right))
            {
                throw source.Error(
                    left.Span.To(right.Span),
                    Code.AmbiguousNumber,
                    $"Is {quote} a range or a difference?",
                    $"Give one value from the range, or write {left.Text} - {right.Text} for the difference."
                );
            }
        }
    }

    private static double Value(Token number) => double.Parse(number.Text, System.Globalization.CultureInfo.InvariantCulture);
}
