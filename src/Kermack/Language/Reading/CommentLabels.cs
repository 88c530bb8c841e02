using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>The comments that end the lines of a model's values, equations and observations. They stay out of the model, so no result depends on one.</summary>
internal sealed class CommentLabels
{
    private const int Longest = 120,
        OwnRank = 2;

    private readonly Dictionary<string, (string Text, int Rank)> _labels = [];
    private readonly Dictionary<Place, string> _observed = [];
    private readonly HashSet<Place?> _grouped;

    /// <param name="model">A model in any format. Only <c>.epi</c> text has labels.</param>
    public CommentLabels(Model model)
    {
        var source = new SourceText("model", model.Parts.Text ?? "");
        List<Token> tokens = Lexer.Tokens(source);
        int LineOf(Token token) => source.PlaceOf(token.Span).Line;
        Dictionary<int, string> comments = [];
        foreach (Token last in tokens.Where(token => !token.Is(TokenKind.LineEnd, "\n")).GroupBy(LineOf).Select(line => line.Last()))
        {
            int end = source.Text.IndexOf('\n', last.Span.End);
            string rest = source.Text[last.Span.End..(end < 0 ? source.Text.Length : end)].Trim();

            // An equation's number, as in "# (2)", is no label.
            if (rest.Any(char.IsLetter))
            {
                comments[LineOf(last)] = rest.TrimStart('#', '%').Trim();
            }
        }

        List<List<Token>> statements = new StatementSplitter(tokens).Split();
        int? Commented(List<Token> statement) =>
            comments.ContainsKey(LineOf(statement[0])) ? LineOf(statement[0])
            : comments.ContainsKey(LineOf(statement[^1])) ? LineOf(statement[^1])
            : null;
        _grouped = [.. model.Parts.Observations.GroupBy(each => each.Place).Where(same => same.Count() > 1).Select(same => same.Key)];
        Place[] observed = [.. model.Parts.Observations.Select(each => each.Place).OfType<Place>().Distinct()];
        foreach (
            var line in statements.Where(statement => statement[0].Text == "observe").GroupBy(Commented).Where(line => line.Key is not null)
        )
        {
            Place[] places = Array.FindAll(observed, place =>
                place.Line >= LineOf(line.First()[0]) && place.Line <= LineOf(line.Last()[^1])
            );
            string[] pieces = places.Length == 1 ? [comments[line.Key!.Value]] : Pieces(comments[line.Key!.Value]);
            foreach (
                (Place place, string piece) in places
                    .Zip(pieces.Length == places.Length ? pieces : [])
                    .Where(pair => pair.Second.Length > 0)
            )
            {
                _observed[place] = Printable.Shortened(piece, Longest);
            }
        }

        var lines = statements.Where(statement => !StatementSplitter.StartsWithKeyword(statement, 0)).GroupBy(Commented);
        foreach (var line in lines.Where(line => line.Key is not null))
        {
            string whole = comments[line.Key!.Value];
            string[] pieces = Pieces(whole);
            List<List<Token>>[] targets =
            [
                .. line.Select(statement =>
                    StatementParser
                        .Cut(DerivativeForms.Rewrite(statement, model.Parts.TimeName), token => token.Kind == TokenKind.Equals)
                        .SkipLast(1)
                        .ToList()
                ),
            ];
            List<Token>[] sides = [.. targets.SelectMany(each => each)];
            bool isList = pieces.Length == sides.Length;
            foreach ((int at, List<Token> side) in sides.Index())
            {
                Add(side, isList ? pieces[at] : whole, isOwn: isList || sides.Length == 1, model);
            }
        }
    }

    /// <summary>The label of a parameter or a compartment, or else that of its family.</summary>
    public string? Of(string name) => Find(name)?.Text;

    /// <summary>The same, unless it is a remark on several names, such as "# at the start".</summary>
    public string? OwnOf(string name) => Find(name) is (var text, >= OwnRank) ? text : null;

    /// <summary>The label of an observation, followed by its groups if it has any.</summary>
    public string? Of(Observation observation) =>
        observation.Place is not { } place || !_observed.TryGetValue(place, out string? label) ? null
        : observation.Column.LastIndexOf('[') is > 0 and int bracket && _grouped.Contains(place)
            ? $"{label} ({observation.Column[(bracket + 1)..].TrimEnd(']')})"
        : label;

    private static string[] Pieces(string comment) => comment.Split(comment.Contains(';') ? ';' : ',', StringSplitOptions.TrimEntries);

    private (string Text, int Rank)? Find(string name) =>
        _labels.TryGetValue(Plain(name), out var label) || _labels.TryGetValue(Family.StemOf(name), out label) ? label : null;

    private static string Plain(string name) => string.Concat(name.Where(letter => letter is not (' ' or '"')));

    private void Add(List<Token> side, string text, bool isOwn, Model model)
    {
        if (text.Length == 0 || side is not [{ Kind: TokenKind.Word } word, ..] || side.Exists(token => token.IsOperator))
        {
            return;
        }

        Token[] named = [.. side.Where(token => token.Kind != TokenKind.Prime).TakeWhile(token => !token.Is(TokenKind.Open, "("))];
        bool isFamily = named.Skip(1).Any(token => model.Parts.Indices.ContainsKey(token.Text));
        string name = isFamily ? word.Text : Plain(string.Concat(named.Select(token => token.Text)));

        // A comment of its own tells more than a shared one, and an equation's tells what the compartment is.
        int rank = (isOwn ? OwnRank : 0) + (side.Exists(token => token.Kind == TokenKind.Prime) ? 1 : 0);
        if (!_labels.TryGetValue(name, out var earlier) || rank > earlier.Rank)
        {
            _labels[name] = (Printable.Shortened(text, Longest), rank);
        }
    }
}
