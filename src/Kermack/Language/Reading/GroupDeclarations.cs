using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Works out the groups of each index, and from the left sides those of each grouped name.</summary>
internal sealed class GroupDeclarations(Scope scope, SourceText source, Problems problems)
{
    private readonly Dictionary<string, List<Target>> _uses = [];
    private readonly HashSet<string> _withTotal = [];

    public void DeclareIndex(IndexStatement index, List<EquationStatement> equations)
    {
        // Without its groups nearly every other statement would be in error too, so reading stops here.
        GroupSet set = index.IsRange ? Range(index, equations) : Listed(index);
        index.Names.ForEach(name => scope.Indices[name.Text] = set);
    }

    public void Note(Target use, bool hasTotal)
    {
        if (!_uses.TryAdd(use.Name, [use]))
        {
            _uses[use.Name].Add(use);
        }

        if (hasTotal)
        {
            _withTotal.Add(use.Name);
        }
    }

    public void DeclareFamilies()
    {
        foreach ((string name, List<Target> uses) in _uses.Where(entry => !scope.Families.ContainsKey(entry.Key)))
        {
            GroupSet[] sets = [.. Enumerable.Range(0, uses[0].Indices!.Count).Select(at => SetAt(uses, at))];
            double size = sets.Aggregate(1.0, (product, set) => product * set.Count);
            if (sets.Length == 0 || size > 1e15)
            {
                throw source.Error(
                    uses[0].Span,
                    Code.BadIndex,
                    $"{name} has {(sets.Length == 0 ? "an empty bracket" : "too many indices")}.",
                    "Write it as in S[i]."
                );
            }

            if (scope.Is(name, NameKind.Compartment) && size > Limits.Compartments)
            {
                throw ModelBuilder.TooManyCompartments(size, source.PlaceOf(uses[0].Span));
            }

            scope.Families[name] = new Family(name, sets) { HasTotal = _withTotal.Contains(name) };
        }
    }

    // The widest of the indices that are used there; failing that, the groups that hold its labels.
    private GroupSet SetAt(List<Target> uses, int at)
    {
        Syntax[] written = [.. uses.Where(use => use.Indices!.Count > at).Select(use => use.Indices![at])];
        GroupSet? set = written
            .Select(syntax => Binder.IndexIn(syntax, scope)?.Index)
            .OfType<string>()
            .Select(index => scope.Indices[index])
            .MaxBy(set => set.Count)
            ?? scope
                .Indices.Values.Where(set => written.Any(label => set.PositionOf(label.Alone?.Text ?? "") >= 0))
                .MaxBy(set => set.Count);
        return set
            ?? throw source.Error(
                written[0].Span,
                Code.BadIndex,
                $"{source.Quote(written[0].Span)} is neither an index nor a group.",
                "Declare the groups as in: index i, j in young, old"
            );
    }

    private GroupSet Range(IndexStatement index, List<EquationStatement> equations)
    {
        (int first, int last) = (End(index.Labels[0], equations), End(index.Labels[1], equations));
        long count = (long)last - first + 1;
        if (count > Limits.Compartments)
        {
            throw Limits.Exceeded(
                $"The index has {NumberText.Count(count)} groups",
                NumberText.Count(Limits.Compartments),
                "Use fewer.",
                source.PlaceOf(index.Span)
            );
        }

        return count > 0
            ? new GroupSet([.. Enumerable.Range(first, (int)count).Select(label => label.ToString(CultureInfo.InvariantCulture))], first)
            : throw source.Error(index.Span, Code.BadIndex, "The range is empty.", "Put the smaller number first.");
    }

    private int End(Syntax end, List<EquationStatement> equations)
    {
        Syntax? number = end.Word is null ? end : equations.Find(equation => equation.Sides[0].Word == end.Word)?.Sides[^1];
        if (number?.Alone is not { Kind: TokenKind.Number } digits || !int.TryParse(digits.Text, out int value) || value > 1_000_000_000)
        {
            throw source.Error(
                end.Span,
                Code.BadIndex,
                "A range ends at a whole number, or at a parameter that is one.",
                "Write it as in: index k in 1..5"
            );
        }

        if (end.Word is { } name)
        {
            scope.Sizes[name] = value;
        }

        return value;
    }

    private GroupSet Listed(IndexStatement index)
    {
        IReadOnlyList<string> labels =
            index.Labels is [var only]
            && Target.From(only) is { Name: "labels", Arguments: [_, ..] arguments }
            && arguments.All(argument => argument.Alone?.Kind == TokenKind.Text)
                ? scope.Files!.Labels([.. arguments.Select(argument => argument.Alone!.Text)], source.PlaceOf(only.Span))
                :
                [
                    .. index.Labels.Select(label =>
                        label.Alone?.Text
                        ?? throw source.Error(
                            label.Span,
                            Code.BadIndex,
                            $"{source.Quote(label.Span)} is no name, so as a label it needs quotation marks.",
                            $"Write \"{source.Quote(label.Span)}\"."
                        )
                    ),
                ];
        HashSet<string> seen = [];
        foreach (string twice in labels.Where(label => !seen.Add(label)).Take(1))
        {
            problems.Add(
                source.Error(index.Span, Code.DefinedTwice, $"The group {twice} is listed twice.", "Give each group its own label.")
            );
        }

        return new GroupSet([.. labels.Distinct()]);
    }
}
