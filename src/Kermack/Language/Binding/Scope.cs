using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

internal enum NameKind
{
    Compartment,

    /// <summary>A parameter, a formula or a flow.</summary>
    Value,
    Function,
    Index,
}

internal sealed record Promise(Expr Symbol, Place? Place);

/// <summary>The names that an expression may use.</summary>
internal sealed class Scope
{
    private long _operations;

    /// <summary>Names without groups, and grouped names that mean their total.</summary>
    public Dictionary<string, NameKind> Names { get; } = [];

    public Dictionary<string, Family> Families { get; } = [];

    public Dictionary<string, GroupSet> Indices { get; } = [];

    /// <summary>Parameters that end a range of groups, and so may name one: the n of <c>I[n]</c>.</summary>
    public Dictionary<string, int> Sizes { get; } = [];

    public IReadOnlyDictionary<string, Species> Species { get; init; } = new Dictionary<string, Species>();

    public string TimeName { get; set; } = "t";

    public Expr Start { get; set; } = Expr.Zero;

    public Func<string, UserFunction> FunctionNamed { get; set; } = name => throw new KeyNotFoundException(name);

    /// <summary>Opens the files that expressions name. Null where they may name none.</summary>
    public ModelFiles? Files { get; set; }

    /// <summary>Whether members of families are still being defined, so that one may be named before it exists.</summary>
    public bool IsGrowing { get; set; }

    /// <summary>The members that were named before they existed, with the place of the first such use.</summary>
    public Dictionary<Family, Dictionary<long, Promise>> Promised { get; } = [];

    public IEnumerable<string> AllNames => Names.Keys.Concat(Families.Keys.Where(name => !Families[name].IsAnonymous));

    public static Scope Of(Model model)
    {
        ModelParts parts = model.Parts;
        var scope = new Scope
        {
            TimeName = parts.TimeName,
            Start = parts.Start,
            Species = parts.Species,
            FunctionNamed = name => parts.Functions[name],
        };
        foreach (string name in parts.Definitions.Select(definition => definition.Name).Where(name => !name.EndsWith(']')))
        {
            scope.Names[name] = NameKind.Value;
        }

        foreach ((string name, int size) in parts.Sizes)
        {
            scope.Sizes[name] = size;
        }

        foreach (string name in model.Stems)
        {
            scope.Names[name] = NameKind.Compartment;
        }

        foreach (string name in parts.Functions.Keys)
        {
            scope.Names[name] = NameKind.Function;
        }

        foreach ((string name, GroupSet set) in parts.Indices)
        {
            (scope.Names[name], scope.Indices[name]) = (NameKind.Index, set);
        }

        foreach ((string name, Family family) in parts.Families)
        {
            scope.Families[name] = family;
        }

        return scope;
    }

    public bool Declares(string name) => Names.ContainsKey(name) || Families.ContainsKey(name);

    /// <summary>What may be meant by a name that is not declared. SBML's local parameter k goes by REACTION_k where k is taken.</summary>
    public string? Meant(string name, IEnumerable<string> known) =>
        Names.Keys.Where(each => each.EndsWith("_" + name, StringComparison.Ordinal) && Declares(each[..^(name.Length + 1)])).ToList()
            is [_, ..] locals
            ? Printable.List(locals, "or")
            : Spelling.Nearest(name, known);

    public bool Is(string name, NameKind kind) => Names.TryGetValue(name, out NameKind found) && found == kind;

    /// <summary>Counts operations that the text gives rise to, since a short text can ask for any number of them.</summary>
    public void Spend(long operations, Place? place)
    {
        if ((_operations += operations) > Limits.Operations)
        {
            throw Limits.Exceeded(
                "With its functions and groups written out, the model has too many operations",
                NumberText.Count(Limits.Operations),
                "Use fewer groups, give a shared sum a name of its own, or read a mostly empty table from a list of pairs.",
                place
            );
        }
    }
}
