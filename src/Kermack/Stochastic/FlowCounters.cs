using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Stochastic;

/// <summary>Finds the flows that a formula names, so that a jump process can count their events.</summary>
internal static class FlowCounters
{
    private const string EventsOfFlows = "events";

    /// <summary>A formula that stands for some flows, by their positions, whether or not they have names.</summary>
    public static Expr Of(IEnumerable<int> flows) => Expr.Call(EventsOfFlows, [.. flows.Select(flow => Expr.Number(flow))]);

    /// <summary>The events so far of a flow, or of a sum or difference of flows; null for anything else.</summary>
    public static Expr? EventsOf(this ProcessBuilder builder, Expr subject)
    {
        if (FlowsIn(builder.Model, subject) is { } flows)
        {
            return builder.Counter(flows);
        }

        Expr?[] terms = subject.Op is Op.Sum or Op.Negate ? Array.ConvertAll(subject.Args, builder.EventsOf) : [null];
        return Array.Exists(terms, term => term is null) ? null : subject.WithArgs(terms!);
    }

    private static int[]? FlowsIn(Model model, Expr subject)
    {
        if (subject is { Op: Op.Call, Name: EventsOfFlows })
        {
            return Array.ConvertAll(subject.Args, flow => (int)flow.Value);
        }

        if (
            subject.Op == Op.Symbol
            && model.Layout.DefinitionAt(subject.Name) is >= 0 and int at
            && model.Parts.Definitions[at] is { Value: { } value } named
        )
        {
            return named.Kind != DefinitionKind.Flow ? FlowsIn(model, value)
                : Enumerable.Range(0, model.Flows.Count).Where(flow => model.Flows[flow].Name == named.Name).ToArray() is [_, ..] flows
                    ? flows
                : null;
        }

        int[]?[] terms = subject.Op is Op.Sum or Op.GroupSum ? Array.ConvertAll(subject.Args, term => FlowsIn(model, term)) : [null];
        return Array.Exists(terms, term => term is null) ? null : [.. terms.SelectMany(term => term!)];
    }
}
