using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Inference.Data;

internal static class Flows
{
    /// <summary>Puts the rate of entry in the place of a compartment that <c>new</c> names: <c>new(I)</c> counts those who entered I.</summary>
    public static Expr Resolve(Model model, Expr formula, Place? place) =>
        formula.Replace(node =>
        {
            if (node is not { Op: Op.Call, Args: [var subject, .. var delay] })
            {
                return null;
            }

            if (subject.Uses(Op.Call) || subject.Nodes().Any(inner => Observation.HeadingOf(inner) is not null))
            {
                throw new InputException(
                    Code.BadDistribution,
                    $"{node.Name}(...) takes a flow or a rate of the model.",
                    "Move other columns and calls outside it.",
                    place
                );
            }

            return node.Name != Observation.New || !model.Compartments.Any(compartment => Names(subject, compartment)) ? node
                : Into(model, subject) is [_, ..] flows ? node.WithArgs([Expr.Sum(flows.Select(flow => model.Flows[flow].Rate)), .. delay])
                : throw new InputException(
                    Code.BadDistribution,
                    $"Nothing flows into {subject.Name}, so new({subject.Name}) is zero.",
                    "Name a flow, or write its rate.",
                    place
                );
        });

    /// <summary>The positions of the flows that enter a compartment, or any of its groups.</summary>
    public static int[] Into(Model model, Expr subject) =>
        [
            .. Enumerable
                .Range(0, model.Flows.Count)
                .Where(at =>
                    model.Flows[at] is var flow
                    && ((Names(subject, flow.To) && !Names(subject, flow.From)) || flow.Tallies.Any(tally => Names(subject, tally)))
                ),
        ];

    private static bool Names(Expr subject, string? compartment) =>
        compartment is not null && subject.Op == Op.Symbol && (compartment == subject.Name || Family.StemOf(compartment) == subject.Name);
}
