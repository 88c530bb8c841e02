using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>What must hold of a model, whatever format it came from and however it was changed.</summary>
internal static class ModelChecks
{
    public static List<Diagnostic> Faults(Model model, bool layoutIsNew)
    {
        List<Diagnostic> faults = [];
        if (layoutIsNew)
        {
            ExprFold<Dependence> dependence = model.Layout.Dependences();
            if (dependence[model.Parts.Start] != Dependence.None || dependence[model.Parts.End ?? Expr.Zero] != Dependence.None)
            {
                return [new Diagnostic(Code.MixedTimes, "The start and the end of a run must be constant.", "Use numbers or parameters.")];
            }

            foreach (ModelEvent change in model.Parts.Events.Concat(model.Parts.Scenarios.SelectMany(scenario => scenario.Events)))
            {
                CheckEvent(model.Layout, change, dependence, faults);
            }
        }

        foreach (StatedTotal total in model.Parts.Totals)
        {
            if ((AtStart(model, total) ?? OverTime(model, total)) is { } fault)
            {
                faults.Add(fault);
            }
        }

        foreach (Definition formula in model.Parts.Definitions)
        {
            if (
                formula is { Initial: { } stated, Value: { } value }
                && AtStart(model, new StatedTotal(value, stated, formula.Place)) is { } fault
            )
            {
                faults.Add(fault);
            }
        }

        return faults;
    }

    private static void CheckEvent(ModelLayout layout, ModelEvent change, ExprFold<Dependence> dependence, List<Diagnostic> faults)
    {
        if (change.Trigger.Times.Any(time => dependence[time] != Dependence.None))
        {
            faults.Add(
                new Diagnostic(
                    Code.BadEvent,
                    "An event's time must be a number or a parameter.",
                    "For a condition, write: when I > 100: ...",
                    change.Place
                )
            );
        }

        foreach (Assignment assignment in change.Assignments.Where(assignment => layout[assignment.Target].Role == Role.Formula))
        {
            faults.Add(
                new Diagnostic(
                    Code.WrongTarget,
                    $"{assignment.Target} is a formula, so an event cannot give it a value.",
                    "Change a parameter that it uses, or multiply it by a new one that starts at 1.",
                    assignment.Place
                )
            );
        }
    }

    private static Diagnostic? AtStart(Model model, StatedTotal total)
    {
        ExprFold<double> value = model.AtStart();
        double sum = value[total.Sum],
            stated = value[total.Value];
        if (!(Math.Abs(sum - stated) > 1e-9 * Math.Abs(stated)))
        {
            return null;
        }

        string? first = total.Sum.Args.Length > 1 && model.Layout.StateOf(total.Sum.Args[0]) >= 0 ? total.Sum.Args[0].Name : null;
        Expr rest = Expr.Sum([total.Value, .. total.Sum.Args.Skip(1).Select(term => -Expr.Apply(Op.Initial, term))]);
        return new Diagnostic(
            Code.UnequalSides,
            $"At the start {Printable.Shortened(model.Printer.Print(total.Sum))} is {NumberText.Rounded(sum, 12)}, "
                + $"but the model says that it is {NumberText.Rounded(stated, 12)}.",
            first is null || total.Sum.Op != Op.Sum
                ? "Change the initial values or the total."
                : $"Change the initial values or the total, or let one follow: {model.InitialName(first)} = {Printable.Shortened(model.Printer.Print(rest))}",
            total.Place
        );
    }

    private static Diagnostic? OverTime(Model model, StatedTotal total)
    {
        Expr drift = model.Layout.Slopes(state => model.Layout.Rates[state], Expr.One)[total.Sum - total.Value];
        return GenericPoint.Agree(model, drift, Expr.Zero, keepValues: true)
            ? null
            : new Diagnostic(
                Code.UnequalSides,
                $"The model says that {Printable.Shortened(model.Printer.Print(total.Sum))} stays at {model.Printer.Print(total.Value)}, "
                    + "but its rates do not add up to zero.",
                "Look for a term that leaves one compartment and enters no other. A total that changes is a formula: N = S + I + R.",
                total.Place
            );
    }
}
