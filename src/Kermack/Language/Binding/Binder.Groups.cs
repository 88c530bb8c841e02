using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

// Indices, sums over groups, and lists.
internal sealed partial class Binder
{
    /// <summary>The index in <c>k</c> or <c>k + 1</c> with its offset; null for a label.</summary>
    public static (string Index, int Offset)? IndexIn(Syntax syntax, Scope scope) =>
        syntax switch
        {
            { Word: { } word } when scope.Indices.ContainsKey(word) => (word, 0),
            SumSyntax { Terms: [(false, { Word: { } word }), (var minus, { Alone: { Kind: TokenKind.Number } number })] }
                when scope.Indices.ContainsKey(word) && int.TryParse(number.Text, out int offset) && offset < Limits.Compartments => (
                word,
                minus ? -offset : offset
            ),
            _ => null,
        };

    public Expr Member(Family family, List<Syntax> indices, Span span)
    {
        Used.Add(family.Name);
        if (indices.Count != family.Sets.Length)
        {
            throw source.Error(
                span,
                Code.BadIndex,
                $"{family.Name} has {family.Sets.Length} {(family.Sets.Length == 1 ? "index" : "indices")}, but is given {indices.Count}.",
                $"Write it as in {family.NameOf(0)}, or add it up with sum(...)."
            );
        }

        return Templates.Member(family, [.. indices.Select((index, at) => Position(index, family, family.Sets[at]))], scope);
    }

    private Expr IndexNamed(string name) => Locals.GetValueOrDefault(name) ?? Templates.Index(name);

    private Expr Position(Syntax syntax, Family family, GroupSet set)
    {
        string groups = Printable.List(set.Spelt);
        if (IndexIn(syntax, scope) is var (name, offset))
        {
            GroupSet own = scope.Indices[name];
            return own == set || own.Labels.All(label => set.PositionOf(label) >= 0) || (own.First is not null && set.First is not null)
                ? Templates.Shifted(IndexNamed(name), offset)
                : throw source.Error(
                    syntax.Span,
                    Code.BadIndex,
                    $"{name} runs over {Printable.List(own.Spelt)}, but this index of {family.Name} runs over {groups}.",
                    "Check the order of the indices."
                );
        }

        string? label = syntax.Alone?.Text;
        int position = label is null ? -1 : set.PositionOf(label);
        if (position < 0 && set.First is not null && syntax.Word is { } size && scope.Sizes.TryGetValue(size, out int number))
        {
            position = set.PositionOf(number.ToString(CultureInfo.InvariantCulture));
        }

        return position >= 0
            ? Expr.Number(position)
            : throw source.Error(
                syntax.Span,
                Code.BadIndex,
                $"{family.Name} has no group {source.Quote(syntax.Span)}.",
                label is not null && Spelling.Nearest(label, set.Labels) is { } nearest
                    ? $"Did you mean {set.Spelt[set.PositionOf(nearest)]}?"
                    : $"Its groups are {groups}."
            );
    }

    private InputException NeedsIndex(Family family, Span span)
    {
        string[] indices =
        [
            .. family.Sets.Select(
                (set, at) =>
                    scope
                        .Indices.Where(index => index.Value == set)
                        .Select(index => index.Key)
                        .ElementAtOrDefault(family.Sets.Take(at).Count(set.Equals))
                    ?? "i"
            ),
        ];
        string member = $"{family.Name}[{string.Join(", ", indices)}]";
        return source.Error(
            span,
            Code.BadIndex,
            $"{family.Name} has a value for each group, so it needs an index.",
            $"Write {member}, or sum({string.Join(", ", indices)}, {member}) for the total."
        );
    }

    // sum(j, term), or sum(j, k, term) over several indices.
    private Expr GroupSum(List<Syntax> items)
    {
        Dictionary<string, Expr> outer = Locals;
        Locals = new Dictionary<string, Expr>(outer);
        try
        {
            Expr[] indices =
            [
                .. items[..^1]
                    .Select(item =>
                        item.Word is { } name && scope.Indices.ContainsKey(name)
                            ? Locals[name] = Templates.Index(name, boundAt: item.Span.Start)
                            : throw source.Error(
                                item.Span,
                                Code.BadIndex,
                                $"{source.Quote(item.Span)} is not an index.",
                                "Declare it as in: index i, j in young, old"
                            )
                    ),
            ];
            return Enumerable.Reverse(indices).Aggregate(Value(items[^1]), (term, index) => Templates.Sum(index, term));
        }
        finally
        {
            Locals = outer;
        }
    }

    private Expr Bracketed(BracketSyntax bracket)
    {
        bool isList =
            bracket.Open == '[' && (bracket.Items.Count > 1 || (TableIndices.Count > 1 && bracket.Items is [{ Bracket.Open: '[' }]));
        if (!isList)
        {
            return bracket.Items is [var only]
                ? Value(only)
                : throw bracket.TightComma?.Invoke()
                    ?? source.Error(
                        bracket.Span,
                        Code.Syntax,
                        bracket.Items.Count == 0 ? "The brackets are empty." : "A comma stands in brackets that follow no function.",
                        "Put one expression in them. A decimal is written with a point, and a function is defined as in: f(x, y) = x*y"
                    );
        }

        var table = new Family($"#list at {bracket.Span.Start}", TableSets(bracket.Span)) { IsAnonymous = true };
        Fill(table, bracket, 0, 0);
        return Templates.Member(table, [.. TableIndices], scope);
    }

    private GroupSet[] TableSets(Span span) =>
        TableIndices.Count > 0
            ? [.. TableIndices.Select(index => Templates.SetOf(index, scope))]
            : throw source.Error(
                span,
                Code.BadIndex,
                "A list or a table gives a value for each group, so the left side needs an index.",
                "Write it as in: N[i] = [1000, 4000]"
            );

    private void Fill(Family table, Syntax syntax, int level, long key)
    {
        if (level == table.Sets.Length)
        {
            table.Members[key] = syntax.Bracket is { Open: '[', Items.Count: > 1 }
                ? throw source.Error(
                    syntax.Span,
                    Code.WrongSize,
                    $"The list has more levels than the left side has indices ({level}).",
                    "Add an index on the left."
                )
                : Expansion.Single(Definition(syntax), scope, source.PlaceOf(syntax.Span));
            return;
        }

        GroupSet set = table.Sets[level];
        BracketSyntax? list = syntax as BracketSyntax ?? syntax.Bracket;
        if (list is not { Open: '[', Doubt: null } || list.Items.Count != set.Count)
        {
            throw list?.Doubt
                ?? source.Error(
                    syntax.Span,
                    Code.WrongSize,
                    $"The list has {list?.Items.Count ?? 1} {(list?.Items.Count > 1 ? "items" : "item")}, but there are {set.Count} groups: {Printable.List(set.Spelt)}.",
                    table.Sets.Length == 1 ? "Give one value for each group." : "Give a list for each row, as in [[8, 4], [1, 5]]."
                );
        }

        for (int at = 0; at < set.Count; at++)
        {
            Fill(table, list.Items[at], level + 1, (key * set.Count) + at);
        }
    }
}
