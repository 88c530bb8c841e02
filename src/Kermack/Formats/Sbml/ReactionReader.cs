using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using static Kermack.Formats.Sbml.SbmlDocument;

namespace Kermack.Formats.Sbml;

/// <summary>Turns reactions into flows by their net effect, so that S + I -> 2 I is a flow from S to I.</summary>
internal sealed class ReactionReader(SbmlDocument document, SbmlSymbols symbols)
{
    private readonly Dictionary<string, int> _localCounts = symbols
        .Reactions.SelectMany(LocalParameters)
        .CountBy(symbols.IdOf)
        .ToDictionary();

    private readonly List<(string Id, string Name)> _locals = [];

    public List<Flow> Flows { get; } = [];

    /// <summary>The local parameters, and each reaction's name for its rate.</summary>
    public List<Definition> Definitions { get; } = [];

    public void Read(Quantity reaction)
    {
        XElement element = reaction.Element;
        Dictionary<string, Expr> locals = [];
        foreach (XElement local in LocalParameters(element))
        {
            string id = symbols.IdOf(local),
                name = _localCounts[id] == 1 && symbols.Names.TryTake(id) ? id : symbols.Names.Take($"{reaction.Name}_{id}");
            locals[id] = Expr.Symbol(name);
            _locals.Add((id, name));
            Definitions.Add(
                new Definition(name, document.Number(local, "value") is double value ? Maths.Number(value) : null, document.PlaceOf(local))
            );
        }

        if (Child(element, "kineticLaw") is null)
        {
            document.Warn(
                element,
                Code.AssumedValue,
                $"The reaction {reaction.Name} has no kinetic law, so its rate is taken as 0.",
                "Give it one."
            );
        }

        Expr rate = symbols.Math.Read(Child(element, "kineticLaw"), locals) ?? Expr.Zero;
        Definitions.Add(new Definition(reaction.Name, rate, document.PlaceOf(element), DefinitionKind.Flow));
        (string, Expr)[] changes =
        [
            .. SbmlSymbols
                .Participants(element)
                .GroupBy(participant => symbols.Referred(participant, "species"))
                .Where(same => same.Key.Reacts)
                .Select(same => (same.Key.StoredName, Reactions.Net([.. same.Select(Stoichiometry)]) * ConversionFactor(same.Key)))
                .Where(change => !change.Item2.IsZero),
        ];
        if (changes.Length > 0)
        {
            Flows.Add(new Flow(null, null, rate, reaction.Name) { Stoichiometry = changes });
        }
    }

    /// <summary>A parameter that local ones hide wherever it might act is a trap for <c>--set</c>. Call it once all formulas are read.</summary>
    public void WarnOfHidden()
    {
        ILookup<string, string> names = _locals.ToLookup(local => local.Id, local => local.Name);
        foreach (Quantity idle in symbols.All.Where(each => each is { Kind: "parameter", IsUsed: false, Varies: false }))
        {
            if (names.Contains(idle.Name))
            {
                document.Warn(
                    idle.Element,
                    Code.IgnoredSbml,
                    $"The parameter {idle.Name} has no effect, as the reactions that name it have a {idle.Name} of their own.",
                    $"To change theirs, set {Printable.List(names[idle.Name])}."
                );
            }
        }
    }

    private static IEnumerable<XElement> LocalParameters(XElement reaction) =>
        Items(Child(reaction, "kineticLaw"), "listOfParameters").Concat(Items(Child(reaction, "kineticLaw"), "listOfLocalParameters"));

    private Expr Stoichiometry(XElement participant)
    {
        Quantity? own = document.Level == 3 && participant.Attribute("id") is not null ? symbols.Referred(participant, "id") : null;
        own?.IsUsed = true;
        Expr? amount = own?.Meaning
            ?? symbols.Math.Read(Child(participant, "stoichiometryMath"))
            ?? (document.Number(participant, "stoichiometry") is double count ? Maths.Number(count) : null);
        if (amount is null && document.Level == 3)
        {
            document.Warn(participant, Code.AssumedValue, "The stoichiometry is not given, and is taken as 1.", "Add stoichiometry=\"1\".");
        }

        return participant.Parent!.Name.LocalName == "listOfReactants" ? -(amount ?? Expr.One) : amount ?? Expr.One;
    }

    private Expr ConversionFactor(Quantity species)
    {
        XElement? owner = Array.Find([species.Element, document.Model], each => each.Attribute("conversionFactor") is not null);
        Quantity? factor = owner is null ? null : symbols.Referred(owner, "conversionFactor", "parameter");
        factor?.IsUsed = true;
        return factor?.Meaning ?? Expr.One;
    }
}
