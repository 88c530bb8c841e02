using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>Which compartments cannot, and which should not, go below zero.</summary>
internal static class Positivity
{
    /// <summary>Whether a flow stops when its source is empty, whatever the rest of the state.</summary>
    public static bool VanishesWithSource(Model model, Flow flow)
    {
        int source = model.Layout[flow.From!].Index;
        if (HasFactor(flow.Rate, flow.From!, depth: 4))
        {
            return true;
        }

        return Enumerable
            .Range(1, 2)
            .All(seed =>
            {
                var point = new GenericPoint(model, seed, keepValues: false);
                point.State[source] = 0;

                // A switch may merely be off at this point, so each branch must vanish too.
                ExprFold<double> value = point.Evaluator();
                Expr inlined = model.Layout.Inliner()[flow.Rate];
                ExprFold<Dependence> dependence = model.Layout.Dependences();
                Expr bothBranches = new ExprFold<Expr>(
                    (node, both) =>
                        node.Op == Op.If && dependence[node.Args[0]] != Dependence.State
                            ? Expr.Apply(Op.Abs, both[node.Args[1]]) + Expr.Apply(Op.Abs, both[node.Args[2]])
                            : node.MapArgs(both)
                )[inlined];
                return value[bothBranches] == 0;
            });
    }

    /// <summary>The flows out of a compartment that go on when it is empty.</summary>
    public static IEnumerable<Flow> Overdrafts(Model model, string compartment) =>
        model.Flows.Where(flow => flow.From == compartment && !VanishesWithSource(model, flow));

    /// <summary>Whether a compartment counts something, as opposed to a variable of a system that is no population.</summary>
    public static bool IsCount(Model model, string compartment)
    {
        bool Touches(Flow flow) => flow.From == compartment || flow.To == compartment;
        if (model.Parts.Flows.Any(Touches) || model.Values.State.Any(value => value < 0))
        {
            return model.Parts.Flows.Any(Touches);
        }

        // One variable pulling another down whatever its size, as in y' = -x or y' = x(1 - z), is the mark of an oscillator.
        ExprFold<Dependence> dependence = model.Layout.Dependences();
        Flow[] overdrafts = [.. model.Flows.Where(flow => flow is { From: not null, To: null } && !VanishesWithSource(model, flow))];
        var opener = new TermSplitter(model.Layout, opensRemainders: true);
        ExprFold<Expr> inline = model.Layout.Inliner();
        bool IsPulled(string name) =>
            opener
                .TermsOf(model.Layout.Rates[model.Layout[name].Index])
                .Any(term =>
                    term.IsLoss
                    && term.Above.Count(factor => model.Layout.StateOf(factor) >= 0) > 1
                    && !inline[term.Size].Symbols().Contains(name)
                );
        bool isDriven = model.Layout.Rates[model.Layout[compartment].Index].Uses(Op.Time);
        return model.Flows.Any(flow => flow is { From: not null, To: not null } && Touches(flow))
            || (
                overdrafts.All(flow => dependence[flow.Rate] != Dependence.State)
                && (model.Infection.Infected.Contains(compartment) || model.Infection.Susceptible.Contains(compartment))
            )
            || (
                overdrafts.Length == 0
                && !isDriven
                && !model.Compartments.Except(model.Infection.Infected).Any(IsPulled)
                && (
                    model.Flows.Any(flow => flow.From == compartment)
                    || model.Parts.Events.Any(change => change.Assignments.Any(each => each.Target == compartment && !each.IsDraw))
                )
            );
    }

    private static bool HasFactor(Expr rate, string name, int depth) =>
        rate.Op switch
        {
            Op.Symbol => rate.Name == name,
            Op.Product => depth > 0 && rate.Args.Any(factor => HasFactor(factor, name, depth - 1)),
            Op.Divide or Op.Share or Op.Sqrt => depth > 0 && HasFactor(rate.Args[0], name, depth - 1),
            _ => false,
        };
}
