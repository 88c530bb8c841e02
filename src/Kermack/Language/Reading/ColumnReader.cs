using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Reads <c>N = column("population")</c>: a parameter without a value, to which a fit gives the number in that column.</summary>
internal sealed class ColumnReader(Scope scope, Binder binder, SourceText source, Problems problems)
{
    private const string Word = "column";

    private readonly List<(Target Target, string Heading)> _wanted = [];

    /// <summary>The statements with each such line as the declaration of a parameter. A model that has its own <c>column</c> keeps it.</summary>
    public List<Statement> Declared(List<Statement> statements)
    {
        if (
            !source.Text.Contains(Word, StringComparison.Ordinal)
            || statements.SelectMany(DataReader.NamesDeclaredBy).Any(name => name?.Name == Word)
        )
        {
            return statements;
        }

        List<Statement> declared = statements.ConvertAll(Declared);
        List<Token> tokens = [.. Lexer.Tokens(source)];
        for (int at = 0; at + 2 < tokens.Count; at++)
        {
            if (
                tokens[at] is { Kind: TokenKind.Word, Text: Word, Span: var span }
                && tokens[at + 1].Text == "("
                && tokens[at + 2] is { Kind: TokenKind.Text, Text: var heading }
                && !declared.Exists(each => each is ParametersStatement && each.Span.Start <= span.Start && span.End <= each.Span.End)
            )
            {
                throw source.Error(
                    span,
                    Code.WrongArguments,
                    "column(...) stands alone, as the value of a parameter.",
                    $"Write N = column(\"{heading}\") as a statement of its own, and use N here."
                );
            }
        }

        return declared;
    }

    /// <summary>The definitions, of which those that wait for a column name it.</summary>
    public List<Definition> Marked(List<Definition> definitions)
    {
        // The particular overrides the general, as it does for numbers.
        foreach (
            (Target target, string heading) in _wanted.OrderBy(each =>
                each.Target.Indices?.Count(index => index.Word is { } word && scope.Indices.ContainsKey(word))
            )
        )
        {
            problems.Try(() => Mark(definitions, target, heading));
        }

        return definitions;
    }

    private Statement Declared(Statement statement)
    {
        if (
            statement is not EquationStatement { Sides: [var left, var right] }
            || Target.From(left) is not { Primes: 0, Arguments: null } target
            || Target.From(right) is not { Name: Word, Primes: 0, Indices: null, Arguments: [{ Alone: { Kind: TokenKind.Text } heading }] }
        )
        {
            return statement;
        }

        _wanted.Add((target, heading.Text));
        return new ParametersStatement([target], statement.Span);
    }

    private void Mark(List<Definition> definitions, Target target, string heading)
    {
        var expansion = new Expansion(scope, source.PlaceOf(target.Span));
        Pattern pattern = expansion[ChainReader.TemplateOf(target, scope, binder, source)];
        HashSet<string?> names = [];
        expansion.ForEach(pattern.Slots, null, () => names.Add(pattern.Build()?.Name));
        int[] open =
        [
            .. Enumerable
                .Range(0, definitions.Count)
                .Where(at => definitions[at] is { Value: null, Column: null } each && names.Contains(each.Name)),
        ];
        if (open.Length == 0)
        {
            throw source.Error(
                target.Span,
                Code.DefinedTwice,
                $"{source.Quote(target.Span)} is given another value too.",
                "Remove one of the two."
            );
        }

        Array.ForEach(open, at => definitions[at] = definitions[at] with { Column = heading });
    }
}
