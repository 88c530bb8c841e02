using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Formats.Writing;

/// <summary>Writes a model in our own language, in the order of the examples: flows, formulas, parameters, the start, events.</summary>
internal sealed class EpiWriter
{
    private static readonly string Reserved =
        "t and or not pi sum read series labels title until parameters infections at every when scenario index start fit observe "
        + string.Join(' ', Functions.Names);

    private readonly Export _export;
    private readonly Model _model;
    private readonly ExprPrinter _printer;
    private readonly bool _keepsGroups;
    private readonly Spline[] _splines;

    private EpiWriter(Model source, bool keepsGroups)
    {
        // "infected" may name a compartment or a parameter, but before a colon it would be taken for the keyword.
        string reserved = Reserved + (source.Parts.Flows.Any(flow => flow.Name == "infected") ? " infected" : "");
        _export = new Export(source, "The model language", new NameRules(reserved, KeepsGroups: keepsGroups));
        (_model, _printer, _keepsGroups) = (_export.Model, _export.Model.Printer, keepsGroups);
        _splines = [.. source.Parts.Splines.Where(spline => spline.StandsIn(source))];
    }

    public static Written Write(Model model)
    {
        Written written = new EpiWriter(model, keepsGroups: true).Write();
        try
        {
            Model.Parse(written.Text, "converted.epi");
            return written;
        }
        catch (InputException) when (model.Parts.Families.Count > 0)
        {
            // Members that are named one by one do not always tell which index they belong to.
            return new EpiWriter(model, keepsGroups: false).Write();
        }
    }

    private static string Quoted(string words) =>
        $"\"{Export.OneLine(words).Replace('“', '"').Replace('”', '"').Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private Written Write()
    {
        ModelParts parts = _model.Parts;
        _export.NoteConstraints();
        HashSet<string?> flows = [.. parts.Flows.Select(flow => flow.Name)];
        HashSet<string> moved = [.. parts.Flows.SelectMany(flow => flow.Changes).Select(change => change.Compartment)];
        Dictionary<string, Expr> calls = _splines.ToDictionary(
            spline => _export.NameOf(spline.Name),
            spline => _export.Renamed(spline.WrittenIn(_export.Source))
        );
        HashSet<string> knots = [.. _splines.SelectMany(spline => spline.Knots)];
        Definition[] definitions =
        [
            .. parts
                .Definitions.Where(each =>
                    !flows.Contains(each.Name) && !knots.Contains(each.Name) && !(_keepsGroups && each.Kind == DefinitionKind.GroupTotal)
                )
                .Select(each => each with { Value = calls.GetValueOrDefault(each.Name) ?? each.Value }),
        ];
        bool IsConstant(Definition definition) => _model.Layout[definition.Name].Dependence == Dependence.None;

        IEnumerable<string>[] sections =
        [
            Heading(),
            _keepsGroups ? _export.Source.Parts.Indices.GroupBy(index => index.Value, index => index.Key).Select(Index) : [],
            parts.Flows.Select(Flow),
            parts
                .Compartments.Where(each => !moved.Contains(each.Name))
                .Select(each => $"{each.Name}' = {_printer.Print(each.Equation ?? Expr.Zero)}"),
            definitions
                .Where(each => !IsConstant(each))
                .Select(Definition)
                .Concat(parts.Totals.Select(total => $"{_printer.Print(total.Sum)} = {_printer.Print(total.Value)}")),
            definitions.Where(IsConstant).Select(Definition),
            parts
                .Definitions.Select(each => (each.Name, each.Initial))
                .Concat(parts.Compartments.Select(each => (each.Name, each.Initial)))
                .Where(each => each.Initial is not null)
                .Select(each => $"{_model.InitialName(each.Name)} = {_printer.Print(each.Initial!)}{Remark(each.Name)}"),
            parts.Events.Where(change => change.Assignments.Count > 0).Select(Event),
            parts.Scenarios.SelectMany(scenario =>
                scenario
                    .Events.Select(Event)
                    .Prepend(Changes(scenario.Changes))
                    .Where(text => text.Length > 0)
                    .Select(text =>
                        $"scenario {(scenario.Name.All(InfixParser.IsNameLetter) ? scenario.Name : Quoted(scenario.Name))}: {text}"
                    )
            ),
            Statements(),
        ];
        return new Written(Written.Paragraphs(sections), _export.Warnings);
    }

    private IEnumerable<string> Heading()
    {
        ModelParts parts = _model.Parts;
        string unit = parts.TimeUnit is null
            ? ""
            : " " + (TimeUnits.InDays(parts.TimeUnit) is null ? Quoted(parts.TimeUnit) : parts.TimeUnit);
        string?[] lines =
        [
            parts.Title is null ? null : $"title {Quoted(parts.Title)}",
            parts.End is null && unit.Length == 0 ? null : $"until {_printer.Print(parts.End ?? Expr.Number(_model.End))}{unit}",
            parts.StartDate is { } date ? FormattableString.Invariant($"start {date:yyyy-MM-dd}") : null,
        ];
        return _export.Renamings.Select(line => $"# {Export.OneLine(line)}").Concat(lines.OfType<string>());
    }

    private string Index(IGrouping<GroupSet, string> names)
    {
        GroupSet set = names.Key;
        string? size = _export.Source.Parts.Sizes.FirstOrDefault(each => each.Value == set.First + set.Count - 1).Key;
        return $"index {string.Join(", ", names)} in {(set.First is null ? string.Join(", ", set.Spelt) : $"{set.Labels[0]}..{size ?? set.Labels[^1]}")}";
    }

    private string Remark(string name) => _model.Parts.Labels.TryGetValue(name, out string? label) ? $"   # {label}" : "";

    private string Flow(Flow flow)
    {
        string Side(bool losing) =>
            string.Join(
                " + ",
                flow.Changes.Where(change => (change.Amount.Op == Op.Negate) == losing)
                    .Select(change =>
                        (losing ? -change.Amount : change.Amount) is var amount && amount.IsOne ? change.Compartment
                        : amount.Op == Op.Number ? $"{NumberText.Exact(amount.Value)}*{change.Compartment}"
                        : $"({_printer.Print(amount)})*{change.Compartment}"
                    )
            );

        string arrow = $"{Side(losing: true)} -> {Side(losing: false)}".Trim();
        return $"{(flow.Name is null ? "" : flow.Name + ": ")}{arrow} @ {_printer.Print(flow.Rate)}{Remark(flow.Name ?? "")}";
    }

    private string Definition(Definition definition) =>
        definition is { Value: null, Column: { } heading } ? $"{definition.Name} = column({Quoted(heading)})"
        : definition.Value is null ? $"parameters {definition.Name}"
        : definition.Kind == DefinitionKind.Fixed && definition.Value.Literal is null
            ? throw _export.Refusal(
                $"{definition.Name}, which is not a finite number",
                definition.Place,
                $"Give it a value with {Mention.Set}."
            )
        : $"{definition.Name} = {_printer.Print(definition.Value)}{Remark(definition.Name)}";

    private string Event(ModelEvent change)
    {
        _export.RequireNoLateFactor(change);
        return $"{change.Heading(_printer.Print)}: {Changes(change.Assignments)}";
    }

    private string Changes(IEnumerable<Assignment> changes) =>
        string.Join(
            ", ",
            changes.Select(change =>
                $"{(change.IsInitial ? _model.InitialName(change.Target) : change.Target)} {change.Sign} {_printer.Print(change.Value * change.Factor)}"
            )
        );

    private string Bound(Expr end) =>
        end.Literal switch
        {
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",
            _ => _printer.Print(end),
        };

    // Bounds and a prior that follow other fitted values stay formulas. The bounds hold the ends of a uniform prior.
    private string Fit(FittedValue value)
    {
        (Expr lower, Expr upper, Expr[] arguments) = value.Tie
            ?? new Tie(Expr.Number(value.Lower), Expr.Number(value.Upper), Array.ConvertAll(value.Prior?.Arguments ?? [], Expr.Number));
        bool areUsual =
            lower.IsZero && upper.Literal is double.PositiveInfinity && value.Prior?.Kind is not (PriorKind.Normal or PriorKind.Student);
        return $"fit {(value.IsInitial ? _model.InitialName(value.Target) : value.Target)}"
            + (areUsual ? "" : $" in {Bound(lower)}..{Bound(upper)}")
            + (value.Prior is null or { Kind: PriorKind.Uniform } ? "" : $" ~ {_printer.Print(Draws.Of(value.Prior.Kind, arguments))}");
    }

    // A spline's statement is that of its first knot. What comes with a spline or a weekday effect will come with it again.
    private FittedValue? AsStated(FittedValue value) =>
        Array.Find(_splines, each => each.Knots.Contains(value.Target)) is not { } spline
            ? (value.IsImplied && _export.Source.Parts.Observations.Any(each => each.Weekdays.Contains(value.Target)) ? null : value)
        : spline.Stated is null || spline.Knots[0] != value.Target ? null
        : value with { Target = _export.NameOf(spline.Name), Prior = value.HasUsualPrior ? null : value.Prior };

    private IEnumerable<string> Statements()
    {
        ModelParts parts = _model.Parts;
        return
        [
            .. parts.Infected is null ? [] : new[] { $"infected {string.Join(", ", parts.Infected.DefaultIfEmpty("none"))}" },
            .. parts.Infections is null ? [] : new[] { $"infections {string.Join(", ", parts.Infections.Select(_printer.Print))}" },
            .. _model.Fitted.Select(AsStated).OfType<FittedValue>().Select(Fit),
            .. parts.Observations.Select(each => $"observe {(each with { Column = Quoted(each.Column) }).Print(_printer)}"),
        ];
    }
}
