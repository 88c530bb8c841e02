using Kermack.Language.Lexing;
using Kermack.Language.Parsing;

namespace Kermack.Language.Reading;

/// <param name="Span">The text of the value; or where it is shared, the part of the chain that names it.</param>
/// <param name="IsShared">Whether others would change with it, as in <c>E(0) = I(0) = 1</c>. It must then be cut out and stated anew.</param>
internal sealed record ValuePlace(Span Span, bool IsShared);

/// <summary>Finds where a model's own text gives each value.</summary>
internal sealed class ValuePlaces
{
    private readonly Model _model;
    private readonly Dictionary<string, (List<List<Token>> Sides, int At)> _targets = [];

    /// <param name="model">A model that was read from <c>.epi</c> text.</param>
    public ValuePlaces(Model model)
    {
        _model = model;
        foreach (
            List<Token> tokens in new StatementSplitter(Lexer.Tokens(new SourceText("model", model.Parts.Text!)))
                .Split()
                .Where(tokens => !StatementSplitter.StartsWithKeyword(tokens, 0))
        )
        {
            List<List<Token>> sides = StatementParser.Cut(tokens, token => token.Kind == TokenKind.Equals);
            for (int at = 0; at < sides.Count - 1; at++)
            {
                _targets.TryAdd(Plain(string.Concat(sides[at].Select(token => token.Text))), (sides, at));
            }
        }
    }

    /// <summary>Null where no statement names it alone, as for one of several groups.</summary>
    public ValuePlace? Find(string name, bool isInitial)
    {
        string[] spellings = [.. isInitial ? [] : new[] { name, $"{name}({_model.Parts.TimeName})" }, _model.InitialName(name)];
        if (spellings.Select(Plain).FirstOrDefault(_targets.ContainsKey) is not { } found)
        {
            return null;
        }

        // In E(0) = I(0) = 1 the others keep the value. In S + I + R = N = 1000 and S(0) = S_0 = 999 they follow it.
        (List<List<Token>> sides, int at) = _targets[found];
        return sides.Count == 2 || (!isInitial && sides.SkipLast(1).Count(side => side.Count == 1) == 1)
            ? new ValuePlace(sides[^1][0].Span.To(sides[^1][^1].Span), IsShared: false)
            : new ValuePlace(new Span(sides[at][0].Span.Start, sides[at + 1][0].Span.Start), IsShared: true);
    }

    private static string Plain(string text) => string.Concat(text.Where(letter => letter is not (' ' or '"')));
}
