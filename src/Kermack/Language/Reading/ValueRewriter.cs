using System.Text;
using Kermack.Algebra;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Writes new values into a model's own text, leaving its comments and its layout as they are.</summary>
internal static class ValueRewriter
{
    /// <param name="original">A model that was read from <c>.epi</c> text.</param>
    /// <param name="changed">The same with other parameters and initial values, and perhaps a start date.</param>
    public static string Rewrite(Model original, Model changed)
    {
        var source = new SourceText("model", original.Parts.Text!);
        List<List<List<Token>>> equations = [.. new StatementSplitter(Lexer.Tokens(source)).Split()
            .Where(tokens => !StatementSplitter.StartsWithKeyword(tokens, 0))
            .Select(tokens => StatementParser.Cut(tokens, token => token.Kind == TokenKind.Equals))];
        List<(Span Span, string Text)> edits = [];
        List<string> added = original.Parts.StartDate is null && changed.Parts.StartDate is { } date ? [$"start {date:yyyy-MM-dd}"] : [];
        foreach ((string name, bool isInitial, Expr value) in Differences(original, changed))
        {
            string[] spellings = [Plain(original.InitialName(name)), .. isInitial ? [] : new[] { Plain(name), Plain($"{name}({original.Parts.TimeName})") }];
            bool IsTarget(List<Token> side) => spellings.Contains(Plain(string.Concat(side.Select(token => token.Text))));
            List<List<Token>>? sides = equations.Find(each => each.SkipLast(1).Any(IsTarget));
            string text = changed.Printer.Print(value);

            // In E(0) = I(0) = 1 the others keep the value. In S + I + R = N = 1000 and S(0) = S_0 = 999 they follow it.
            if (sides is not null && (sides.Count == 2 || (!isInitial && sides.SkipLast(1).Count(side => side.Count == 1) == 1)))
            {
                edits.Add((sides[^1][0].Span.To(sides[^1][^1].Span), text));
                continue;
            }

            if (sides?.FindIndex(IsTarget) is int at)
            {
                (Span span, sides[at]) = (new Span(sides[at][0].Span.Start, sides[at + 1][0].Span.Start), sides[at + 1]);
                edits.Add((span, ""));
                sides.RemoveAt(at + 1);
            }

            added.Add($"{(isInitial ? original.InitialName(name) : name)} = {text}");
        }

        var result = new StringBuilder(source.Text);
        foreach ((Span span, string text) in edits.OrderByDescending(edit => edit.Span.Start))
        {
            result.Remove(span.Start, span.End - span.Start).Insert(span.Start, text);
        }

        return added.Count == 0 ? result.ToString() : $"{result.ToString().TrimEnd('\n')}\n\n# From the fit\n{string.Join("\n", added)}\n";
    }

    private static string Plain(string text) => string.Concat(text.Where(letter => letter is not (' ' or '"')));

    private static IEnumerable<(string Name, bool IsInitial, Expr Value)> Differences(Model original, Model changed) =>
        changed.Parts.Definitions.Where((each, at) => each.Value != original.Parts.Definitions[at].Value).Select(each => (each.Name, false, each.Value!))
            .Concat(changed.Parts.Definitions.Where((each, at) => each.Initial is not null && each.Initial != original.Parts.Definitions[at].Initial)
                .Select(each => (each.Name, true, each.Initial!)))
            .Concat(changed.Parts.Compartments.Where((each, at) => each.Initial != original.Parts.Compartments[at].Initial).Select(each => (each.Name, true, each.Initial!)));
}
