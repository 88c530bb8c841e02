using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using static Kermack.Formats.Sbml.SbmlDocument;

namespace Kermack.Formats.Sbml;

/// <summary>Reads events and constraints. What level 2 cannot say takes the meaning that level 2 gives it.</summary>
internal sealed class EventReader(SbmlDocument document, SbmlSymbols symbols)
{
    /// <summary>Null for an event that nothing can trigger. Its label is left for when its condition is final.</summary>
    public ModelEvent? Event(XElement element)
    {
        XElement? trigger = Child(element, "trigger");
        if (trigger is null)
        {
            document.Warn(element, Code.IgnoredSbml, "The event has no trigger, and so never happens.");
        }

        if (symbols.Math.Read(trigger) is not { } condition)
        {
            return null;
        }

        bool usesTriggerValues = document.Flag(element, "useValuesFromTriggerTime", true);
        Assignment[] assignments =
        [
            .. Items(element, "listOfEventAssignments").Select(each => Assignment(each, usesTriggerValues)).OfType<Assignment>(),
        ];
        if (assignments.CountBy(assignment => assignment.Target).FirstOrDefault(count => count.Value > 1).Key is { } twice)
        {
            throw document.Error(element, $"The event gives {twice} two new values at once.", "Keep one of them.");
        }

        var when = new Trigger.When(Maths.Condition(condition))
        {
            SkipsStart = document.Flag(trigger!, "initialValue", true),
            Lapses = !document.Flag(trigger!, "persistent", true),
        };
        return new ModelEvent("", when, assignments, document.PlaceOf(element))
        {
            Delay = symbols.Math.Read(Child(element, "delay")) is { IsZero: false } delay ? delay : null,
            Priority = symbols.Math.Read(Child(element, "priority")),
            UsesTriggerValues = usesTriggerValues,
        };
    }

    /// <summary>An event that changes nothing, and draws a warning when the constraint is broken.</summary>
    public ModelEvent? Constraint(XElement element) =>
        symbols.Math.Read(element) is not { } condition
            ? null
            : new ModelEvent("", new Trigger.When(Maths.Condition(Maths.Not(condition))), [], document.PlaceOf(element))
            {
                Complaint = Printable.Shortened(
                    string.Join(
                        ' ',
                        (Child(element, "message")?.Value ?? "").Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)
                    ),
                    300
                ),
            };

    // A concentration becomes an amount by the size from just before the event, even where the event changes that size.
    private Assignment? Assignment(XElement element, bool usesTriggerValues)
    {
        Quantity target = symbols.Referred(element, "variable");
        Expr size = target.AmountName is null ? Expr.One : target.Space!.Symbol;
        bool keepsSizeApart = usesTriggerValues && target.Space?.Varies == true;
        return symbols.Math.Read(element) is not { } value
            ? null
            : new Assignment(target.StoredName, keepsSizeApart ? value : value * size, Place: document.PlaceOf(element))
            {
                Factor = keepsSizeApart ? size : Expr.One,
            };
    }
}
