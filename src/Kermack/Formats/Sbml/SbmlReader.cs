using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Modeling;
using static Kermack.Formats.Sbml.SbmlDocument;

namespace Kermack.Formats.Sbml;

/// <summary>
/// Reads core SBML, levels 2 and 3. Each id is a name of the model with the meaning that it has in SBML's formulas, so
/// <c>model.Layout.Find(id)</c> looks it up, and an <see cref="Assignment"/> with <c>IsInitial</c> overrides its value at the start.
/// </summary>
internal sealed class SbmlReader
{
    private readonly SbmlDocument _document;
    private readonly SbmlSymbols _symbols;
    private readonly List<Compartment> _compartments = [];
    private readonly List<Definition> _definitions = [];
    private readonly Dictionary<string, Species> _species = [];

    private SbmlReader(SbmlDocument document, bool folds) => (_document, _symbols) = (document, new SbmlSymbols(document, folds));

    /// <param name="source">The file's text.</param>
    /// <param name="folds">
    /// Whether sizes of 1 and fixed stoichiometries are written into the formulas. They can be set all the same, but the
    /// model is then read again, with another layout.
    /// </param>
    /// <exception cref="InputException">The file is no SBML, or needs what is not supported.</exception>
    public static Model Read(SourceText source, bool folds = true) =>
        Problems.Gather(problems =>
        {
            var document = new SbmlDocument(source, problems);
            new SbmlGrammar(document, problems).Check();
            if (problems.HasErrors || new SbmlReader(document, folds).Parts(problems) is not { } parts)
            {
                return null;
            }

            Model model = Model.From(parts with { Warnings = problems.All, Unfolded = folds ? () => Read(source, folds: false) : null });
            return EventOptions.Simplified(model.Values.AreComplete ? model : WithInfinitiesFixed(model));
        });

    // SBML allows INF and NaN as values, where a parameter of ours must be finite.
    private static Model WithInfinitiesFixed(Model model)
    {
        ExprFold<double> value = Arithmetic.Evaluator((leaf, fold) => model.MeaningAtStart(leaf) is { } meaning ? fold[meaning] : 1);
        Definition Fixed(Definition definition) =>
            model.Layout[definition.Name].Role == Role.Parameter && definition.Value is { } written && !double.IsFinite(value[written])
                ? definition with
                {
                    Kind = DefinitionKind.Fixed,
                }
                : definition;
        return Model.From(model.Parts with { Definitions = [.. model.Parts.Definitions.Select(Fixed)] });
    }

    private ModelParts? Parts(Problems problems)
    {
        XElement model = _document.Model;
        (var reactions, var events) = (new ReactionReader(_document, _symbols), new EventReader(_document, _symbols));
        string time = _symbols.Names.TryTake("t") ? "t" : _symbols.Names.Take("time");
        _symbols.All.ForEach(quantity =>
            problems.Try(() => (quantity.Kind == "reaction" ? reactions.Read : (Action<Quantity>)Declare)(quantity))
        );
        ModelEvent?[] changes =
        [
            .. Items(model, "listOfEvents").Select(element => problems.Try(() => events.Event(element))),
            .. Items(model, "listOfConstraints").Select(element => problems.Try(() => events.Constraint(element))),
        ];
        reactions.WarnOfHidden();
        string[] outputs = Outputs();
        if (_compartments.Count == 0)
        {
            // The solvers need something to solve.
            _compartments.Add(new Compartment(_symbols.Names.Take("elapsed"), Expr.One, Expr.Zero));
        }

        HashSet<string> unused = [.. _symbols.All.Where(quantity => !quantity.IsUsed).Select(quantity => quantity.Name)];
        Definition Settled(Definition definition) =>
            definition.Value is null && unused.Contains(definition.Name) ? definition with { Value = Maths.NotANumber } : definition;

        XElement? own = Child(model, "annotation")?.Element(SbmlDescriptions.OwnAnnotation);
        return problems.HasErrors
            ? null
            : SbmlMeanings.Resolve(
                new ModelParts
                {
                    Title = SbmlDescriptions.Title(model),
                    TimeName = time,
                    TimeUnit = SbmlDescriptions.TimeUnit(_document),
                    End = own is not null && _document.Number(own, "until") is double end && double.IsFinite(end) ? Expr.Number(end) : null,
                    Infected =
                        own is not null
                        && Optional(own, "infected")?.Split(' ') is { } infected
                        && infected.All(name => _compartments.Exists(each => each.Name == name))
                            ? infected
                            : null,
                    Compartments = _compartments,
                    Definitions = [.. _definitions.Select(Settled), .. reactions.Definitions],
                    Flows = Reactions.WithEnds(reactions.Flows),
                    Events = [.. changes.OfType<ModelEvent>()],
                    Species = _species,
                    Outputs = outputs.Length > 0 ? outputs : null,
                    Labels = SbmlDescriptions.Labels(_symbols.All),
                }
            );
    }

    // The species and what has a rate rule; in a model with neither, whatever else it has.
    private string[] Outputs()
    {
        List<Quantity> shown = _symbols.All.FindAll(quantity =>
            quantity.Kind == "species" || quantity is { Rule: not null, HasAssignmentRule: false }
        );
        shown = shown.Count > 0 ? shown : _symbols.All.FindAll(quantity => quantity.Varies);
        return [.. (shown.Count > 0 ? shown : _symbols.All).Select(quantity => quantity.Name)];
    }

    private void Declare(Quantity quantity)
    {
        Place place = _document.PlaceOf(quantity.Element);
        (Expr self, Expr size) = (quantity.Symbol, quantity.Space?.Symbol ?? Expr.One);
        if (quantity.Space is not null)
        {
            _species[quantity.Name] = _symbols.IsConcentration(quantity)
                ? new Species(quantity.AmountName is { } amount ? Expr.Symbol(amount) : self * size, self, size)
                : new Species(self, self / size, size);
        }

        Expr? rule = _symbols.Math.Read(quantity.Rule);
        if (quantity.HasAssignmentRule || quantity.Folded is not null)
        {
            _definitions.Add(
                new Definition(quantity.Name, rule ?? quantity.Folded, place, rule is null ? DefinitionKind.Fixed : DefinitionKind.Written)
            );
            return;
        }

        if (quantity.AmountName is not null)
        {
            _definitions.Add(new Definition(quantity.Name, Expr.Symbol(quantity.AmountName) / size, place));
            rule = rule is null ? null : (size * rule) + (self * Expr.Call(MathReader.RateOf, size));
        }

        Expr? initial = InitialValue(quantity);
        if (rule is not null || quantity.Reacts || (quantity.Space is not null && !_symbols.IsHeld(quantity)))
        {
            _compartments.Add(
                _compartments.Count < Limits.Compartments
                    ? new Compartment(quantity.StoredName, rule, initial, place)
                    : throw Language.Reading.ModelBuilder.TooManyCompartments(_compartments.Count + 1, place)
            );
        }
        else
        {
            _definitions.Add(new Definition(quantity.StoredName, initial is null ? null : Expr.Apply(Op.Initial, initial), place));
        }
    }

    // In the terms in which the model keeps the quantity.
    private Expr? InitialValue(Quantity quantity)
    {
        Expr? Stated(string attribute) => _document.Number(quantity.Element, attribute) is double value ? Maths.Number(value) : null;

        Expr? assigned = _symbols.Math.Read(quantity.InitialAssignment);
        if (quantity.Space is not { } space)
        {
            return assigned
                ?? quantity.Kind switch
                {
                    "compartment" => Stated("size") ?? (quantity.Varies ? null : Expr.One),
                    "speciesReference" => Stated("stoichiometry"),
                    _ => Stated("value"),
                };
        }

        bool isConcentration = _symbols.IsConcentration(quantity),
            keepsAmount = !isConcentration || quantity.AmountName is not null;
        (Expr? amount, Expr? concentration) =
            assigned is null ? (Stated("initialAmount"), Stated("initialConcentration"))
            : isConcentration ? (null, assigned)
            : (assigned, null);
        if (amount is not null && concentration is not null)
        {
            throw _document.Error(
                quantity.Element,
                $"{quantity.Name} has both an initial amount and an initial concentration.",
                "Remove one of the two."
            );
        }

        if (!SbmlSymbols.HasSize(space) && (isConcentration || concentration is not null))
        {
            _document.Warn(
                space.Element,
                Code.AssumedValue,
                $"The compartment {space.Name} has no size, which is taken as 1.",
                "Add size=\"1\"."
            );
        }

        return keepsAmount
            ? amount ?? (concentration is null ? null : concentration * space.Meaning)
            : concentration ?? (amount is null ? null : amount / space.Meaning);
    }
}
