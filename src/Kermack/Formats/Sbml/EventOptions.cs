using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Formats.Sbml;

/// <summary>SBML states every option of every event. Those that cannot matter are dropped, so that a plain event stays plain.</summary>
internal static class EventOptions
{
    public static Model Simplified(Model model)
    {
        Dictionary<string, int> setters = model
            .Parts.Events.SelectMany(change => change.Assignments)
            .CountBy(assignment => assignment.Target)
            .ToDictionary();
        ExprFold<double> atStart = model.AtStart();
        ModelEvent Simple(ModelEvent change)
        {
            HashSet<string> own = [.. change.Assignments.Select(assignment => assignment.Target)];
            var isDisturbed = new ExprFold<bool>(
                (node, disturbed) =>
                    node.Op switch
                    {
                        Op.Initial => false,
                        Op.Symbol => setters.GetValueOrDefault(node.Name) > (own.Contains(node.Name) ? 1 : 0)
                            || (model.Layout.StateOf(node) < 0 && model.MeaningAtStart(node) is { } meaning && disturbed[meaning]),
                        _ => node.Args.Any(arg => disturbed[arg]),
                    }
            );

            // Without a delay, only another event at the same moment can come between the trigger and the change.
            var trigger = (Trigger.When)change.Trigger;
            bool waits = change.Delay is not null,
                keepsValues =
                    change.UsesTriggerValues
                    && change.Assignments.Any(assignment =>
                        waits ? assignment.Value.Uses(Op.Symbol) || assignment.Value.Uses(Op.Time) : isDisturbed[assignment.Value]
                    );
            return change with
            {
                UsesTriggerValues = keepsValues,
                Trigger = trigger with
                {
                    Lapses = trigger.Lapses && (waits || isDisturbed[trigger.Condition]),
                    SkipsStart = trigger.SkipsStart && (trigger.Condition.Uses(Op.Symbol) || atStart[trigger.Condition] != 0),
                },
            };
        }

        return model.Parts.Events.Count == 0
            ? model
            : Model.From(model.Parts with { Events = [.. model.Parts.Events.Select(Simple)] }, model.Layout);
    }
}
