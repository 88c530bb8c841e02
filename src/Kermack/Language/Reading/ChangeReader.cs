using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Reads what changes a model: events, scenarios and <c>--set</c>.</summary>
internal sealed class ChangeReader(Scope scope, Binder binder, SourceText source)
{
    /// <summary>One event, or one for each group where its trigger has a free index.</summary>
    public List<ModelEvent> Events(EventStatement statement)
    {
        Place place = source.PlaceOf(statement.Span);
        var expansion = new Expansion(scope, place);
        Pattern?[] operands =
        [
            .. statement.Operands.Select(operand =>
                operand is null ? null : expansion[statement.Keyword == "when" ? binder.Condition(operand) : binder.Value(operand)]
            ),
        ];
        Pattern? Option(string name) => statement.Options.GetValueOrDefault(name) is { } value ? expansion[binder.Definition(value)] : null;
        (Pattern? delay, Pattern? priority) = (Option("after"), Option("priority"));
        int[] slots = [.. operands.Append(delay).Append(priority).OfType<Pattern>().SelectMany(operand => operand.Slots).Distinct()];
        Change[] changes = [.. statement.Assignments.Select(assignment => Bind(assignment, expansion, slots, inEvent: true))];

        List<ModelEvent> events = [];
        expansion.ForEach(slots, null, () =>
        {
            Expr?[] built = [.. operands.Select(operand => operand?.Build())];
            if (built.Where((value, at) => value is null && operands[at] is not null).Any())
            {
                return;
            }

            Trigger trigger = statement.Keyword switch
            {
                "at" => new Trigger.At([.. built.OfType<Expr>()]),
                "every" => new Trigger.Every(built[0]!, built[1], built[2]),
                _ => new Trigger.When(built[0]!)
                {
                    SkipsStart = statement.Options.ContainsKey("not at start"),
                    Lapses = statement.Options.ContainsKey("if still true"),
                },
            };
            string groups = string.Join(", ", slots.Select(slot => expansion.Sets[slot].Labels[expansion.Positions[slot]]));
            events.Add(
                new ModelEvent(
                    source.Quote(statement.Trigger) + (slots.Length > 0 ? $" ({groups})" : ""),
                    trigger,
                    WrittenOut(changes, expansion),
                    place
                )
                {
                    Delay = delay?.Build(),
                    Priority = priority?.Build(),
                    UsesTriggerValues = statement.Options.ContainsKey("values from trigger"),
                }
            );
        });
        return events;
    }

    public List<Assignment> Assignments(List<AssignmentSyntax> assignments)
    {
        var expansion = new Expansion(scope, source.PlaceOf(assignments[0].Target.Span));
        return WrittenOut([.. assignments.Select(assignment => Bind(assignment, expansion, [], inEvent: false))], expansion);
    }

    private static List<Assignment> WrittenOut(Change[] changes, Expansion expansion)
    {
        Dictionary<(string, bool), (Assignment Assignment, int FreeIndices)> chosen = [];
        foreach (Change change in changes)
        {
            expansion.ForEach(change.Slots, change.Target, () =>
            {
                var member = change.Target as MemberPattern;
                bool exists = member?.Family.Members.ContainsKey(member.Key()) ?? true;
                if (!exists && member!.Slots.Length == 0)
                {
                    throw new InputException(
                        Code.BadIndex,
                        $"The model has no {member.Family.NameOf(member.Key())}.",
                        "Name a group in which it exists.",
                        change.Place
                    );
                }

                if (exists && change.Value.Build() is { } value)
                {
                    Choose(new Assignment(change.Target.Build()!.Name, value, change.IsInitial, change.Place), change.Slots.Length);
                }
            });
        }

        return [.. chosen.Values.Select(entry => entry.Assignment)];

        void Choose(Assignment assignment, int freeIndices)
        {
            bool isRival = chosen.TryGetValue((assignment.Target, assignment.IsInitial), out var earlier);
            if (isRival && earlier.FreeIndices == freeIndices)
            {
                throw new InputException(
                    Code.DefinedTwice,
                    $"{assignment.Target} is given two new values at once.",
                    "Keep one of them.",
                    assignment.Place
                );
            }

            if (!isRival || freeIndices < earlier.FreeIndices)
            {
                chosen[(assignment.Target, assignment.IsInitial)] = (assignment, freeIndices);
            }
        }
    }

    private Change Bind(AssignmentSyntax assignment, Expansion expansion, int[] outerSlots, bool inEvent)
    {
        Target target = assignment.Target;
        if (!scope.Declares(target.Name) || scope.Is(target.Name, NameKind.Index) || scope.Is(target.Name, NameKind.Function))
        {
            throw source.Error(
                target.Word.Span,
                Code.UnknownName,
                $"The model has no value called {target.Name}.",
                scope.Meant(target.Name, scope.AllNames) is { } nearest
                    ? $"Did you mean {nearest}?"
                    : $"It has {Printable.List(scope.AllNames.Distinct(), most: 20)}."
            );
        }

        bool isInitial = target.Arguments is not null && !(target.Arguments is [var time] && time.Word == scope.TimeName);
        if (isInitial && inEvent)
        {
            throw source.Error(
                target.Span,
                Code.WrongTarget,
                "An event changes a present value, not an initial one.",
                $"Write {target.Name} = ..."
            );
        }

        if (assignment.Draw is not null && !inEvent)
        {
            throw source.Error(
                assignment.Draw.Span,
                Code.BadDistribution,
                "A draw is made in an event.",
                $"Write it as in: {DataStatements.DrawExample}"
            );
        }

        if (isInitial)
        {
            ChainReader.RequireStart(target, scope, binder, source);
        }

        Expr template = ChainReader.TemplateOf(target, scope, binder, source);
        binder.TableIndices = [.. Templates.FreeIndices(template)];
        Pattern left = expansion[template];
        Pattern value = expansion[
            assignment.Draw is { } draw
                ? Draws.Of(Distributions.PriorKindOf(draw, source), [.. draw.Arguments.Select(argument => binder.Definition(argument))])
                : binder.Definition(assignment.Value!)
        ];
        binder.TableIndices = [];
        expansion.RequireOnly(value, [.. left.Slots, .. outerSlots]);
        return new Change(left, value, [.. left.Slots.Except(outerSlots)], isInitial, source.PlaceOf(target.Span));
    }

    private sealed record Change(Pattern Target, Pattern Value, int[] Slots, bool IsInitial, Place Place);
}
