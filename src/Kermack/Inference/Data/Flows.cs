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

            bool Is(string? compartment) =>
                compartment is not null
                && subject.Op == Op.Symbol
                && (compartment == subject.Name || Family.StemOf(compartment) == subject.Name);
            return node.Name != Observation.New || !model.Compartments.Any(Is) ? node
                : model.Flows.Where(flow => (Is(flow.To) && !Is(flow.From)) || flow.Tallies.Any(Is)).Select(flow => flow.Rate).ToArray()
                    is { Length: > 0 } rates
                    ? node.WithArgs([Expr.Sum(rates), .. delay])
                : throw new InputException(
                    Code.BadDistribution,
                    $"Nothing flows into {subject.Name}, so new({subject.Name}) is zero.",
                    "Name a flow, or write its rate.",
                    place
                );
        });
}
