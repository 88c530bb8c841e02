using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Takes a model's text through the stages: tokens, statements, declarations, meanings, checks.</summary>
internal sealed class ModelReader
{
    private readonly SourceText _source;
    private readonly Problems _problems;
    private readonly Scope _scope;
    private readonly Binder _binder;
    private readonly ModelBuilder _builder;
    private readonly Declarations _declarations;
    private readonly ChainReader _chains;
    private readonly ChangeReader _changes;
    private readonly DataReader _data;
    private readonly ColumnReader _columns;

    private ModelReader(SourceText source, IFileResolver? files, Problems problems)
    {
        (_source, _problems) = (source, problems);
        _scope = new Scope { IsGrowing = true, Files = new ModelFiles(files, problems) };
        _binder = new Binder(_scope, source, problems);
        _builder = new ModelBuilder(_scope, source, problems);
        _declarations = new Declarations(_scope, _binder, source, problems);
        _chains = new ChainReader(_scope, _binder, _builder, source, problems);
        _changes = new ChangeReader(_scope, _binder, source);
        _data = new DataReader(_scope, _binder, source, problems);
        _columns = new ColumnReader(_scope, _binder, source, problems);
    }

    /// <exception cref="InputException">With all the errors in the text.</exception>
    public static Model Read(SourceText source, IFileResolver? files) => Read(source, files, []);

    /// <summary>Reads a text with its unknown names as parameters, and gives the line that declares them. Null if it has other faults.</summary>
    public static (Model Model, string Declaration)? ReadOpen(SourceText source, IFileResolver? files)
    {
        // An unknown word hides what clings to it, so one round may not find all.
        List<string> names = [];
        for (int round = 0; round < 4; round++)
        {
            string declaration = names.Count == 0 ? "" : $"\nparameters {string.Join(", ", names)}\n";
            ModelReader? reader = null;
            try
            {
                var declared = new SourceText(source.Name, source.Text + declaration);
                return (Problems.Gather(problems => (reader = new ModelReader(declared, files, problems)).Read([])), declaration);
            }
            catch (InputException faults)
            {
                if (reader is null || UndeclaredNames.In(faults.Diagnostics, reader._scope.AllNames) is not [_, ..] more)
                {
                    return null;
                }

                names.AddRange(more);
            }
        }

        return null;
    }

    private static Model Read(SourceText source, IFileResolver? files, Dictionary<string, int> sizes)
    {
        Model model = Problems.Gather(problems => new ModelReader(source, files, problems).Read(sizes));
        model.Resized = model.Parts.Sizes.Count == 0 ? null : (name, size) => Read(source, files, new(sizes) { [name] = size });
        return model;
    }

    private static Statement WithSize(Statement statement, Dictionary<string, int> sizes) =>
        statement is EquationStatement { Sides: [{ Word: { } name } left, RunSyntax { Alone: { } number } right] }
        && sizes.TryGetValue(name, out int size)
            ? new EquationStatement(
                [
                    left,
                    right with
                    {
                        Parts = [right.Parts[0] with { Head = new TokenSyntax(number with { Text = NumberText.Exact(size) }) }],
                    },
                ],
                statement.Span
            )
            : statement;

    private Model? Read(Dictionary<string, int> sizes)
    {
        List<Statement> statements = _data.WithDeclarations(Statements().ConvertAll(statement => WithSize(statement, sizes)));
        statements = _columns.Declared(statements);
        _declarations.Declare(statements);
        foreach (Target name in statements.OfType<ParametersStatement>().SelectMany(statement => statement.Names))
        {
            _problems.Try(() => _builder.Give(TemplateOf(name)!, Aspect.Value, null, _source.PlaceOf(name.Span)));
        }

        _declarations.Chains.ForEach(chain => _problems.Try(() => _chains.Read(chain, _declarations.ConstantsFromStart)));
        _chains.GiveValuesAndRates();
        foreach (FlowStatement flow in statements.OfType<FlowStatement>())
        {
            _problems.Try(() => RequirePresentEnds(flow));
            if (flow.Terms.Count > 0)
            {
                _problems.Try(() => AddReaction(flow));
                continue;
            }

            _problems.Try(() =>
                _builder.AddFlows(
                    TemplateOf(flow.Name),
                    TemplateOf(flow.From),
                    TemplateOf(flow.To),
                    _problems.Try(() => _binder.Definition(flow.Rate)) ?? Expr.One,
                    _source.PlaceOf(flow.Span)
                )
            );
        }

        _chains.GiveInitialValues();
        ModelParts parts = _scope.Files!.WithSeries(
            WithSettings(Parts(), statements) with
            {
                Observations = _data.Observations(statements),
            }
        );
        var splines = new SplineReader(_problems);
        parts = splines.Declared(parts with { NamesRates = _binder.HasNamedRate });
        parts = _problems.Try(() => WeekdayReader.Declared(parts, _scope, _binder)) ?? parts;
        Check(parts);
        if (_problems.HasErrors)
        {
            // A model with no initial values at all is meant for formulas. A line that could not be read may well hold the missing one.
            bool reportsMissing =
                parts.Compartments.Any(compartment => compartment.Initial is not null)
                && !_problems.All.Any(found => found.Code is Code.Syntax or Code.WrongTarget or Code.BadIndex);
            Cycles
                .In(parts)
                .Concat(reportsMissing ? StartValues.Missing(DataReader.Guessed(parts, statements)) : [])
                .ToList()
                .ForEach(_problems.Add);
            return null;
        }

        Model model = _chains.Verified(Model.From(parts with { Warnings = _problems.All }));
        _binder.ReportDelays(model);
        Diagnostic[] idle = [.. ModelChanges.Idle(model, parts.Events.SelectMany(change => change.Assignments))];
        model = _data.WithFitted(
            idle.Length == 0 ? model : Model.From(model.Parts with { Warnings = [.. model.Warnings, .. idle] }, model.Layout),
            statements
        );
        return _problems.HasErrors ? null : WeekdayReader.WithFitted(splines.WithKnots(model));
    }

    private void AddReaction(FlowStatement flow)
    {
        Place place = _source.PlaceOf(flow.Span);
        if (flow.Compartments.Append(flow.Name).Any(name => name?.Indices is not null))
        {
            throw new InputException(
                Code.BadIndex,
                "A flow with sums or counts cannot have groups.",
                "Write it as flows with one compartment on each side.",
                place
            );
        }

        Expr Value(Syntax? syntax) => syntax is null ? Expr.One : Expansion.Single(_binder.Definition(syntax), _scope, place);
        _builder.AddReaction(
            flow.Name?.Name,
            [.. flow.Terms.Select(term => (term.Compartment.Name, term.IsTaken ? -Value(term.Count) : Value(term.Count)))],
            Value(flow.Rate),
            place
        );
    }

    private Expr? TemplateOf(Target? target) => target is null ? null : ChainReader.TemplateOf(target, _scope, _binder, _source);

    private List<Statement> Statements()
    {
        List<List<Token>> pieces = new StatementSplitter(Lexer.Tokens(_source)).Split();
        Token? time = null;
        foreach (Token other in pieces.Select(DerivativeForms.TimeOf).OfType<Token>())
        {
            if ((time ??= other).Text != other.Text)
            {
                _problems.Add(
                    _source.Error(
                        other.Span,
                        Code.MixedTimes,
                        $"This derivative is by {other.Text}, but an earlier one is by {time.Text}.",
                        "Take them all by one variable."
                    )
                );
            }
        }

        _scope.TimeName = time?.Text ?? "t";
        var dates = Dates.Of(pieces, _source);
        var parser = new StatementParser(_source, _problems);
        return
        [
            .. pieces
                .Select(piece =>
                    _problems.Try(() =>
                        parser.Parse(DerivativeForms.Rewrite(dates.Rewrite(piece), DerivativeForms.TimeOf(piece)?.Text ?? _scope.TimeName))
                    )
                )
                .OfType<Statement>(),
        ];
    }

    private void RequirePresentEnds(FlowStatement flow)
    {
        foreach (Target end in flow.Compartments)
        {
            if (end.Arguments is not null && !(end.Arguments is [var time] && time.Word == _scope.TimeName))
            {
                throw _source.Error(
                    end.Span,
                    Code.WrongTarget,
                    $"A flow moves people at once, so {_source.Quote(end.Span)} cannot be one of its ends.",
                    $"Write {end.Name}. A chain of stages can stand in for a delay, and a share belongs in the rate."
                );
            }
        }
    }

    private ModelParts Parts() =>
        new()
        {
            Text = _source.Text,
            TimeName = _scope.TimeName,
            Start = _scope.Start,
            Compartments = _builder.Compartments(_declarations.Compartments),
            Definitions = _columns.Marked(_builder.Definitions()),
            Flows = Reactions.WithEnds(_builder.Flows),
            Totals = _chains.Totals,
            Indices = _scope.Indices,
            Sizes = _scope.Sizes,
            Families = _scope.Families,
            Functions = _declarations.Functions,
        };

    private ModelParts WithSettings(ModelParts parts, List<Statement> statements)
    {
        (List<ModelEvent> events, List<Scenario> scenarios) = ([], []);
        HashSet<Type> seen = [];
        foreach (Statement statement in statements)
        {
            if (statement is TitleStatement or UntilStatement or StartStatement && !seen.Add(statement.GetType()))
            {
                _problems.Add(
                    _source.Error(
                        statement.Span,
                        Code.DefinedTwice,
                        "The model has said this already.",
                        "Remove one of the two statements."
                    )
                );
            }

            parts = _problems.Try(() => With(parts, statement, events, scenarios)) ?? parts;
        }

        return parts with
        {
            Events = events,
            Scenarios = scenarios,
        };
    }

    private ModelParts With(ModelParts parts, Statement statement, List<ModelEvent> events, List<Scenario> scenarios)
    {
        Place Here() => _source.PlaceOf(statement.Span);
        switch (statement)
        {
            case TitleStatement title:
                return parts with { Title = title.Title };
            case StartStatement start:
                return parts with { StartDate = start.Date };
            case UntilStatement { Tokens: var tokens }:
                bool hasUnit =
                    tokens is [.., { IsOperator: false }, { Kind: TokenKind.Word or TokenKind.Text } last]
                    && (TimeUnits.InDays(last.Text) is not null || !_scope.Declares(last.Text));
                Syntax end = ExpressionParser.Parse(hasUnit ? tokens[..^1] : tokens, _source, statement.Span);
                return parts with
                {
                    End = Expansion.Single(_binder.Definition(end), _scope, Here()),
                    TimeUnit = hasUnit ? tokens[^1].Text : null,
                };
            case InfectedStatement infected:
                bool isNobody = infected.Names is [{ Name: "none" }] && !_scope.Is("none", NameKind.Compartment);
                return parts with { Infected = [.. parts.Infected ?? [], .. isNobody ? [] : infected.Names.SelectMany(CompartmentsNamed)] };
            case InfectionsStatement infections:
                return parts with
                {
                    Infections = [.. parts.Infections ?? [], .. infections.Rates.SelectMany(rate => Each(_binder.Value(rate), Here()))],
                };
            case EventStatement change:
                events.AddRange(_changes.Events(change));
                return parts;
            case ScenarioStatement { Name: "baseline" }:
                throw new InputException(
                    Code.DefinedTwice,
                    "The baseline is the model as it stands.",
                    "Give the scenario another name.",
                    Here()
                );
            case ScenarioStatement scenario:
                // Several lines with one name make one scenario.
                int at = scenarios.FindIndex(other => other.Name == scenario.Name);
                Scenario earlier = at < 0 ? new Scenario(scenario.Name, [], []) : scenarios[at];
                scenarios.Remove(earlier);
                scenarios.Insert(
                    at < 0 ? scenarios.Count : at,
                    scenario.Event is null
                        ? earlier with
                        {
                            Changes = [.. earlier.Changes, .. _changes.Assignments(scenario.Changes)],
                        }
                        : earlier with
                        {
                            Events = [.. earlier.Events, .. _changes.Events(scenario.Event)],
                        }
                );
                return parts;
            default:
                return parts;
        }
    }

    private List<Expr> Each(Expr template, Place place)
    {
        var expansion = new Expansion(_scope, place);
        List<Expr> built = [];
        expansion.ForEach(expansion[template].Slots, null, () => built.AddRange(expansion[template].Build() is { } one ? [one] : []));
        return built;
    }

    private IEnumerable<string> CompartmentsNamed(Target target) =>
        !_scope.Is(target.Name, NameKind.Compartment)
            ? throw _source.Error(
                target.Span,
                Code.WrongTarget,
                $"{target.Name} is not a compartment.",
                $"The compartments are {Printable.List(_declarations.Compartments.Select(stem => stem.Name))}."
            )
            : (
                target.Indices is null && _scope.Families.TryGetValue(target.Name, out Family? family)
                    ? [.. family.Members.Values]
                    : Each(TemplateOf(target)!, _source.PlaceOf(target.Span))
            ).Select(symbol => symbol.Name);

    private void Check(ModelParts parts)
    {
        if (_scope.Start.Op == Op.Symbol && !_scope.Is(_scope.Start.Name, NameKind.Value))
        {
            _problems.Add(
                new Diagnostic(
                    Code.UnknownName,
                    $"The start time {_scope.Start} is not defined.",
                    $"Give it a value, as in: {_scope.Start} = 0",
                    parts.Compartments.FirstOrDefault(each => each.Initial is not null)?.Place
                )
            );
        }

        if (_problems.HasErrors)
        {
            return;
        }

        _builder.CheckPromises();
        if (parts.Compartments.Count == 0)
        {
            _problems.Add(
                _source.Error(
                    default,
                    Code.NoCompartments,
                    "The model has no compartment.",
                    "Write an equation such as I' = -k*I, or a flow such as I -> R @ k*I."
                )
            );
        }

        foreach (Diagnostic twin in SuspectCase.In(parts, _declarations.ConstantsFromStart.Keys))
        {
            _problems.Add(twin);
        }

        foreach ((string name, Target target) in _declarations.ConstantsFromStart)
        {
            if (
                !_binder.Used.Contains(name)
                || parts.Definitions.Any(definition => definition.Name == name && definition.Value?.IsZero == true)
            )
            {
                _problems.Add(
                    Diagnostic.Warning(
                        Code.NoEquation,
                        $"{name} has an initial value but no equation, so it stays constant.",
                        $"If it is a compartment, add {name}' = ...; if not, write {name} = ...",
                        _source.PlaceOf(target.Span)
                    )
                );
            }
        }
    }
}
