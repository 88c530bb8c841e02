using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;
using static Kermack.Formats.Sbml.SbmlDocument;

namespace Kermack.Formats.Sbml;

/// <summary>The ids of an SBML model, and what governs each: a rule, an initial assignment, events or reactions.</summary>
internal sealed class SbmlSymbols
{
    private readonly SbmlDocument _document;
    private readonly Dictionary<string, Quantity> _byId = [];

    /// <param name="document">The file.</param>
    /// <param name="folds">Whether sizes of 1 and fixed stoichiometries are written into the formulas as numbers.</param>
    public SbmlSymbols(SbmlDocument document, bool folds)
    {
        _document = document;
        XElement model = document.Model;
        XElement[] declared =
        [
            .. Items(model, "listOfCompartments"),
            .. Items(model, "listOfSpecies"),
            .. Items(model, "listOfParameters"),
            .. Reactions,
            .. Reactions.SelectMany(Participants).Where(participant => document.Level == 3 && participant.Attribute("id") is not null),
        ];
        Names = new NamePool([.. declared.Select(IdOf), "and", "or", "not"]);
        foreach (XElement element in declared)
        {
            string id = IdOf(element);
            All.Add(new Quantity(element, id is "and" or "or" or "not" ? Names.Take(id + "_") : id));
            if (!_byId.TryAdd(id, All[^1]))
            {
                throw document.Error(element, $"The id '{id}' is already used on line {document.PlaceOf(_byId[id].Element).Line}.");
            }
        }

        Math = new MathReader(document, Use);
        FindGovernors();
        All.FindAll(quantity => folds && quantity is { Varies: false, InitialAssignment: null }).ForEach(Fold);
        All.FindAll(quantity => quantity.Kind == "species").ForEach(Locate);
    }

    public List<Quantity> All { get; } = [];

    public NamePool Names { get; }

    public MathReader Math { get; }

    public IEnumerable<XElement> Reactions => Items(_document.Model, "listOfReactions");

    public static IEnumerable<XElement> Participants(XElement reaction) =>
        Items(reaction, "listOfReactants").Concat(Items(reaction, "listOfProducts"));

    public string IdOf(XElement element) =>
        _document.Text(element, "id") is [not (>= '0' and <= '9'), ..] id
        && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
            ? id
            : throw _document.Error(element, "An id may hold only letters, digits and _, and may not start with a digit.");

    /// <summary>What an attribute refers to. It must be of the given kind, or else anything that can take a value.</summary>
    public Quantity Referred(XElement element, string attribute, string? kind = null) =>
        _byId.GetValueOrDefault(_document.Text(element, attribute)) is { } found
        && (kind is null ? found.Kind != "reaction" : found.Kind == kind)
            ? found
            : throw _document.Error(
                element,
                $"The model has no {kind ?? "variable"} called '{Printable.Shortened(_document.Text(element, attribute))}'."
            );

    /// <summary>Whether a species' id stands for its concentration.</summary>
    public bool IsConcentration(Quantity quantity) =>
        quantity.Space is { } space
        && !_document.Flag(quantity.Element, "hasOnlySubstanceUnits", false)
        && (_document.Number(space.Element, "spatialDimensions") != 0 || (_document.Level == 3 && HasSize(space)));

    public static bool HasSize(Quantity space) =>
        space.Element.Attribute("size") is not null || space.InitialAssignment is not null || space.HasAssignmentRule;

    private static bool HasFormula(XElement element) =>
        element.Elements().Any(child => child.Name.LocalName == "math" && child.Nodes().Any());

    private Expr? Use(string id)
    {
        Quantity? found = _byId.GetValueOrDefault(id);
        found?.IsUsed = true;
        return found?.Meaning;
    }

    private void FindGovernors()
    {
        XElement model = _document.Model;
        foreach (
            XElement element in Items(model, "listOfRules")
                .Concat(Items(model, "listOfInitialAssignments"))
                .Where(each => each.Name.LocalName != "algebraicRule")
        )
        {
            bool isRule = element.Name.LocalName != "initialAssignment";
            Quantity target = Referred(element, isRule ? "variable" : "symbol");
            if (!HasFormula(element))
            {
                Math.Read(element);
            }
            else if (isRule ? target.Rule is not null : target.InitialAssignment is not null || target.HasAssignmentRule)
            {
                throw _document.Error(
                    element,
                    $"{target.Name} is already set by a rule or an initial assignment.",
                    "Remove one of the two."
                );
            }
            else
            {
                (target.Rule, target.InitialAssignment) = isRule ? (element, target.InitialAssignment) : (target.Rule, element);
            }
        }

        foreach (
            XElement assignment in Items(model, "listOfEvents")
                .SelectMany(change => Items(change, "listOfEventAssignments"))
                .Where(HasFormula)
        )
        {
            Quantity target = Referred(assignment, "variable");
            target.IsSetByEvent = !target.HasAssignmentRule
                ? true
                : throw _document.Error(assignment, $"{target.Name} has an assignment rule, so no event may set it.");
        }

        foreach (XElement participant in Reactions.SelectMany(Participants))
        {
            Quantity species = Referred(participant, "species", "species");
            species.Reacts = !IsHeld(species);
            if (species is { Reacts: true, Rule: not null })
            {
                throw _document.Error(
                    participant,
                    $"{species.Name} is changed both by a rule and by a reaction.",
                    "Give the species boundaryCondition=\"true\"."
                );
            }
        }
    }

    public bool IsHeld(Quantity species) =>
        _document.Flag(species.Element, "boundaryCondition", false) || _document.Flag(species.Element, "constant", false);

    private void Fold(Quantity quantity) =>
        quantity.Folded = quantity.Kind switch
        {
            "compartment" when _document.Number(quantity.Element, "size") is null or 1 => Expr.One,
            "speciesReference" when _document.Number(quantity.Element, "stoichiometry") is double count => Maths.Number(count),
            _ => null,
        };

    // Reactions move amounts, and a change of size leaves the amount as it is. So there the amount is what the model keeps.
    private void Locate(Quantity species)
    {
        Quantity space = species.Space = Referred(species.Element, "compartment", "compartment");
        if (IsConcentration(species) && !species.HasAssignmentRule && space.Folded is null && (species.Reacts || space.Varies))
        {
            species.AmountName = Names.Take(species.Name + "_amount");
        }
    }
}
