using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Stochastic;

/// <summary>What one jump adds to an entry of the state.</summary>
internal readonly record struct Change(int Slot, double Amount);

/// <summary>A flow as a kind of jump.</summary>
internal sealed record Reaction(Flow Flow, Change[] Changes)
{
    /// <summary>The model's flows as reactions, in their order.</summary>
    /// <exception cref="InputException">A flow cannot be read as jumps of whole individuals.</exception>
    public static Reaction[] Of(Model model)
    {
        const int MostReported = 5;
        Diagnostic[] faults = [.. model.Flows.Select(flow => FaultIn(model, flow)).OfType<Diagnostic>().Take(MostReported)];
        ExprFold<double> value = model.AtStart();
        return faults.Length > 0
            ? throw new InputException(faults)
            : [.. model.Flows.Select(flow => new Reaction(flow, ChangesOf(model, flow, value)))];
    }

    /// <summary>Adds to a list that names each slot once at most, and none that stays as it is.</summary>
    public static void Add(List<Change> changes, int slot, double amount)
    {
        double net = amount + changes.Find(change => change.Slot == slot).Amount;
        changes.RemoveAll(change => change.Slot == slot);
        if (net != 0)
        {
            changes.Add(new Change(slot, net));
        }
    }

    /// <summary>The changes are compiled in, so neither an event nor a varied value may alter them.</summary>
    public void RequireSameAmounts(Model model, ExprFold<double> value)
    {
        if (!ChangesOf(model, Flow, value).SequenceEqual(Changes.Where(change => change.Slot < model.Layout.Compartments.Length)))
        {
            throw BadAmount(Flow, "is not always the same");
        }
    }

    private static Change[] ChangesOf(Model model, Flow flow, ExprFold<double> value)
    {
        List<Change> changes = [];
        foreach ((string compartment, Expr amount) in flow.Changes)
        {
            if (amount.Literal is null && model.Layout.Dependences()[amount] != Dependence.None)
            {
                throw BadAmount(flow, "changes during the run");
            }

            double whole = Counts.Whole(amount.Literal ?? value[amount])
                ?? throw BadAmount(flow, $"is {NumberText.Rounded(value[amount])}");
            Add(changes, model.Layout[compartment].Index, whole);
        }

        return [.. changes];
    }

    private static InputException BadAmount(Flow flow, string fault) =>
        new(
            Code.BadAmount,
            $"The amount that one event of '{flow.Label}' moves {fault}.",
            "A stochastic run needs fixed whole numbers there."
        );

    private static Diagnostic? FaultIn(Model model, Flow flow)
    {
        string Written() => $"{flow.Arrow} @ {Printable.Shortened(model.Printer.Print(flow.Rate))}";
        Place? Place() => (flow.From ?? flow.To) is { } end ? model.Parts.Compartments[model.Layout[end].Index].Place : null;

        return flow.IsAmbiguous
                ? new Diagnostic(
                    Code.AmbiguousFlow,
                    $"The terms of the equations pair in more than one way, so it is not clear that the flow {Written()} is meant.",
                    "Write the model as flows, such as: S -> I @ beta*S*I. 'kermack show' prints one reading of them.",
                    Place()
                )
            : flow.From is not null && !Positivity.VanishesWithSource(model, flow)
                ? new Diagnostic(
                    Code.Overdraft,
                    $"The flow {Written()} goes on when {flow.From} is empty, so it would take individuals who are not there.",
                    $"Write the model as flows whose rates stop with their source, such as: {flow.Arrow} @ if({flow.From} > 0, ..., 0)",
                    Place()
                )
            : null;
    }
}
