using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Formats.Sbml;
using Kermack.Modeling;

namespace Kermack.Formats.Writing;

/// <summary>Writes SBML level 3 version 2. Compartments become species that count in amounts, in one space of size 1.</summary>
internal sealed class SbmlWriter
{
    private static readonly XNamespace Space = "http://www.sbml.org/sbml/level3/version2/core";

    private readonly Export _export;
    private readonly Model _model;
    private readonly PlainModel _plain;
    private readonly MathWriter _math = new();
    private readonly List<XElement> _initialAssignments = [];
    private readonly string _population;

    private SbmlWriter(Model source)
    {
        // SBML reserves no id, but the infix syntax of its tools does.
        _export = new Export(source, "SBML", new NameRules("time pi true false avogadro"));
        (_model, _plain, _population) = (_export.Model, new PlainModel(_export), _export.NewName("population"));
    }

    public static Written Write(Model model) => new SbmlWriter(model).Write();

    private static XElement Element(string name, params object?[] content) => new(Space + name, content);

    private static XAttribute? Attribute(string name, object? value) => value is null ? null : new XAttribute(name, value);

    private static XElement? List(string name, IEnumerable<XElement> items) =>
        Element(name, items) is { HasElements: true } list ? list : null;

    private Written Write()
    {
        if (_model.Start != 0)
        {
            throw _export.Refusal(
                $"a run that starts at {NumberText.Rounded(_model.Start)}, for its time starts at 0",
                mend: "Count time from the start of the run."
            );
        }

        // Flows that were recovered from equations are written as such only where they are certain, and are an epidemic's.
        IReadOnlyList<Flow> flows =
            _model.Flows.Any(flow => flow.IsAmbiguous) || _model.Infection.Infected.Count == 0 ? _model.Parts.Flows : _model.Flows;
        HashSet<string> moved = [.. flows.SelectMany(flow => flow.Changes).Select(change => change.Compartment)];
        HashSet<string> reactionNames =
        [
            .. flows.Where(flow => flow.Name is { } name && _model.Layout[name].Formula == flow.Rate).Select(flow => flow.Name!),
        ];
        HashSet<string> species = [.. _model.Compartments, .. _export.Source.Parts.Species.Keys.Select(_export.NameOf)];
        List<XElement> rules = [];
        XElement[] reactions = [.. flows.Select(flow => Reaction(flow, reactionNames.Contains(flow.Name ?? ""), species, rules))];
        List<Definition> formulas = _plain.Formulas.FindAll(formula => !reactionNames.Contains(formula.Name));
        rules.AddRange(
            formulas.Select(formula => Element("assignmentRule", Attribute("variable", formula.Name), _math.Math(formula.Value!)))
        );
        rules.AddRange(
            _plain
                .Compartments.Where(each => !moved.Contains(each.Name) && !each.Equation!.IsZero)
                .Select(each => Element("rateRule", Attribute("variable", each.Name), _math.Math(each.Equation!)))
        );

        XElement Declared(Definition each, Expr? initial, bool isConstant) =>
            Quantity(each.Name, initial, isConstant, species.Contains(each.Name));
        XElement[] quantities =
        [
            .. _plain.Compartments.Select(each => Quantity(each.Name, each.Initial, isConstant: false, isSpecies: true)),
            .. _plain
                .Constants.Where(each => !reactionNames.Contains(each.Name))
                .Select(each => Declared(each, each.Value, isConstant: true)),
            .. _plain.Settings.Select(each => Declared(each, each.Value, isConstant: false)),
            .. formulas.Select(each => Declared(each, null, isConstant: false)),
        ];
        XElement? unit = TimeUnit();
        XElement model = Element(
            "model",
            Attribute("name", _model.Title),
            Attribute("timeUnits", unit?.Attribute("id")!.Value),
            Annotation(),
            unit is null ? null : Element("listOfUnitDefinitions", unit),
            Element(
                "listOfCompartments",
                Element(
                    "compartment",
                    Attribute("id", _population),
                    Attribute("spatialDimensions", 3),
                    Attribute("size", 1),
                    Attribute("constant", true)
                )
            ),
            List("listOfSpecies", quantities.Where(each => each.Name.LocalName == "species")),
            List("listOfParameters", quantities.Where(each => each.Name.LocalName == "parameter")),
            List("listOfInitialAssignments", _initialAssignments),
            List("listOfRules", rules),
            List("listOfConstraints", _plain.Events.Where(change => change.Complaint is not null).Select(Constraint)),
            List("listOfReactions", reactions),
            List("listOfEvents", Events())
        );
        XElement root = Element("sbml", Attribute("level", 3), Attribute("version", 2), model);
        return new Written($"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root.ToString().ReplaceLineEndings("\n")}\n", _export.Warnings);
    }

    // SBML has no place for these, and other programs pass over an annotation.
    private XElement? Annotation()
    {
        XAttribute?[] settings =
        [
            Attribute("until", _model.Parts.End is null || double.IsNaN(_model.End) ? null : NumberText.Exact(_model.End)),
            Attribute("infected", _model.Parts.Infected is { } infected ? string.Join(' ', infected) : null),
        ];
        if (_model.Parts.Infections is not null)
        {
            _export.Note(
                "SBML has no place for the infections statement, so the new infections will be inferred.",
                "Compare what analyze says of the two files."
            );
        }

        return settings.Any(setting => setting is not null)
            ? Element("annotation", new XElement(SbmlDescriptions.OwnAnnotation, settings))
            : null;
    }

    private XElement? TimeUnit() =>
        _model.TimeUnit is null || TimeUnits.InDays(_model.TimeUnit) is not double days
            ? null
            : Element(
                "unitDefinition",
                Attribute("id", "time_unit"),
                Element(
                    "listOfUnits",
                    Element(
                        "unit",
                        Attribute("kind", "second"),
                        Attribute("exponent", 1),
                        Attribute("scale", 0),
                        Attribute("multiplier", Math.Round(days * 86_400))
                    )
                )
            );

    private XElement Quantity(string name, Expr? initial, bool isConstant, bool isSpecies)
    {
        if (initial is { Literal: null })
        {
            _initialAssignments.Add(Element("initialAssignment", Attribute("symbol", name), _math.Math(initial)));
        }

        return Element(
            isSpecies ? "species" : "parameter",
            Attribute("id", name),
            Attribute("name", _model.Parts.Labels.GetValueOrDefault(name)),
            Attribute(isSpecies ? "initialAmount" : "value", initial?.Literal is double value ? NumberText.Exact(value) : null),
            isSpecies
                ? new[]
                {
                    Attribute("compartment", _population),
                    Attribute("hasOnlySubstanceUnits", true),
                    Attribute("boundaryCondition", _model.Layout[name].Role != Role.Compartment),
                }
                : null,
            Attribute("constant", isConstant)
        );
    }

    private XElement Reaction(Flow flow, bool keepsName, HashSet<string> species, List<XElement> rules)
    {
        string id = keepsName
            ? flow.Name!
            : _export.NewName(
                flow.From is null ? $"into_{flow.To}"
                : flow.To is null ? $"out_of_{flow.From}"
                : $"{flow.From}_to_{flow.To}"
            );
        XElement Participant(string name, Expr amount)
        {
            string? own = amount.Literal is null ? _export.NewName($"{id}_{name}") : null;
            rules.AddRange(own is null ? [] : [Element("assignmentRule", Attribute("variable", own), _math.Math(_plain.Of(amount)))]);
            return Element(
                "speciesReference",
                Attribute("id", own),
                Attribute("species", name),
                Attribute("stoichiometry", amount.Literal),
                Attribute("constant", own is null)
            );
        }

        IEnumerable<XElement> Side(bool losing) =>
            flow
                .Changes.Where(change => (change.Amount.Op == Op.Negate) == losing)
                .Select(change => Participant(change.Compartment, losing ? -change.Amount : change.Amount));

        Expr rate = _plain.Of(flow.Rate);
        return Element(
            "reaction",
            Attribute("id", id),
            Attribute("name", _model.Parts.Labels.GetValueOrDefault(id)),
            Attribute("reversible", false),
            List("listOfReactants", Side(losing: true)),
            List("listOfProducts", Side(losing: false)),
            List(
                "listOfModifiers",
                rate.Symbols()
                    .Where(species.Contains)
                    .Except(flow.Changes.Select(change => change.Compartment))
                    .Select(name => Element("modifierSpeciesReference", Attribute("species", name)))
            ),
            Element("kineticLaw", _math.Math(rate))
        );
    }

    private XElement Constraint(ModelEvent change) =>
        Element(
            "constraint",
            _math.Math(Maths.Condition(Maths.Not(Maths.Truth(PlainModel.TriggerOf(change).Condition)))),
            Element("message", new XElement(XName.Get("p", "http://www.w3.org/1999/xhtml"), change.Complaint))
        );

    // SBML leaves the order of events without a priority open, where ours go as written.
    private IEnumerable<XElement> Events()
    {
        List<ModelEvent> events = _plain.Events.FindAll(change => change.Complaint is null);
        bool ranks = events.Count > 1 && events.TrueForAll(change => change.Priority is null);
        foreach ((int at, ModelEvent change) in events.Index())
        {
            Trigger.When trigger = PlainModel.TriggerOf(change);
            _export.RequireNoLateFactor(change);
            yield return Element(
                "event",
                Attribute("id", _export.NewName("event")),
                Attribute("useValuesFromTriggerTime", change.UsesTriggerValues),
                Element(
                    "trigger",
                    Attribute("initialValue", trigger.SkipsStart),
                    Attribute("persistent", !trigger.Lapses),
                    _math.Math(trigger.Condition)
                ),
                (ranks ? Expr.Number(events.Count - at) : change.Priority) is { } priority
                    ? Element("priority", _math.Math(priority))
                    : null,
                change.Delay is null ? null : Element("delay", _math.Math(change.Delay)),
                List(
                    "listOfEventAssignments",
                    change.Assignments.Select(each =>
                        Element("eventAssignment", Attribute("variable", each.Target), _math.Math(each.Value * each.Factor))
                    )
                )
            );
        }
    }
}
