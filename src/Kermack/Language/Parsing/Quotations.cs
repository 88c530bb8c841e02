using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

internal static class Quotations
{
    /// <summary>Whether a token stands in square brackets, or among the arguments of a call that reads a file.</summary>
    public static bool NamesFileOrGroup(List<Token> tokens, int at)
    {
        for (int depth = 0; --at >= 0;)
        {
            depth +=
                tokens[at].Kind == TokenKind.Close ? 1
                : tokens[at].Kind == TokenKind.Open ? -1
                : 0;
            if (depth < 0)
            {
                return at > 0
                    && tokens[at - 1].Kind == TokenKind.Word
                    && (tokens[at].Text == "[" || tokens[at - 1].Text is "read" or "series" or "labels");
            }
        }

        return false;
    }
}
