using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Formats.Sbml;

/// <summary>Settles what can be known only once the whole model is: rates of change, and which values need their start pinned.</summary>
internal sealed class SbmlMeanings
{
    private readonly Dictionary<string, Definition> _definitions;
    private readonly HashSet<string> _states;
    private readonly HashSet<string> _setByEvents;
    private readonly HashSet<string> _underWay = [];
    private readonly ExprFold<Expr> _resolved;
    private readonly ExprFold<Expr> _slope;
    private readonly ExprFold<Expr> _pinned;
    private readonly ExprFold<bool> _varies;

    private SbmlMeanings(ModelParts parts)
    {
        _definitions = parts.Definitions.ToDictionary(definition => definition.Name);
        _states = [.. parts.Compartments.Select(compartment => compartment.Name)];
        _setByEvents = [.. parts.EventTargets()];
        _slope = Derivative.Along(Slope);
        _varies = new ExprFold<bool>(Varies);
        _pinned = new ExprFold<Expr>(
            (node, pinned) =>
                node.Op switch
                {
                    Op.Time => Expr.Zero,
                    Op.Symbol => _varies[node] ? Expr.Apply(Op.Initial, node) : node,
                    Op.Initial => node,
                    _ => node.MapArgs(pinned),
                }
        );
        _resolved = new ExprFold<Expr>(
            (node, resolved) =>
                node.Op switch
                {
                    Op.Call => _slope[resolved[node.Args[0]]],
                    Op.Initial => _pinned[resolved[node.Args[0]]],
                    _ => node.MapArgs(resolved) is var mapped && mapped != node ? Tidied(mapped) : node,
                }
        );
    }

    /// <param name="parts">With calls of <c>rateOf</c>, and with initial assignments wrapped whole in <see cref="Op.Initial"/>.</param>
    public static ModelParts Resolve(ModelParts parts)
    {
        var meanings = new SbmlMeanings(parts);
        Expr? Resolved(Expr? expr) => expr is null ? null : meanings._resolved[expr];
        var printer = new ExprPrinter { TimeName = parts.TimeName };
        ModelEvent ResolvedEvent(ModelEvent change)
        {
            var when = (Trigger.When)change.Trigger;
            change = change with
            {
                Trigger = when with { Condition = Resolved(when.Condition)! },
                Assignments = [.. change.Assignments.Select(assignment => assignment with { Value = Resolved(assignment.Value)! })],
                Delay = Resolved(change.Delay),
                Priority = Resolved(change.Priority),
            };
            return change with { Label = Printable.Shortened(change.Heading(printer.Print, withOptions: false)) };
        }

        return parts with
        {
            Compartments =
            [
                .. parts.Compartments.Select(each => each with { Equation = Resolved(each.Equation), Initial = Resolved(each.Initial) }),
            ],
            Definitions = [.. parts.Definitions.Select(definition => definition with { Value = Resolved(definition.Value) })],
            Flows =
            [
                .. parts.Flows.Select(flow =>
                    flow with
                    {
                        Rate = Resolved(flow.Rate)!,
                        Stoichiometry = flow.Stoichiometry?.Select(change => (change.Compartment, Resolved(change.Amount)!)).ToArray(),
                    }
                ),
            ],
            Events = [.. parts.Events.Select(ResolvedEvent)],
        };
    }

    // The rate of a constant leaves zeros behind.
    private static Expr Tidied(Expr node) =>
        node.Op switch
        {
            Op.Sum => Expr.Sum(node.Args),
            Op.Product => Expr.Product(node.Args),
            _ => node,
        };

    private Expr Slope(Expr leaf, ExprFold<Expr> slope) =>
        leaf.Op == Op.Time ? Expr.One
        : _states.Contains(leaf.Name) ? Expr.Symbol(leaf.Name + "'")
        : !_definitions.TryGetValue(leaf.Name, out Definition? definition)
            ? throw new InputException(
                Code.UnsupportedSbml,
                $"The rate of the rate {leaf.Name} is not supported.",
                "Give the inner rate a rate rule of its own."
            )
        : definition.Value is null or { Op: Op.Initial } ? Expr.Zero
        : Through(definition, value => slope[_resolved[value]]);

    private bool Varies(Expr node, ExprFold<bool> varies) =>
        node.Op switch
        {
            Op.Time or Op.Call => true,
            Op.Initial => false,
            Op.Symbol => _setByEvents.Contains(node.Name)
                || !_definitions.TryGetValue(node.Name, out Definition? definition)
                || (definition.Value is not null && Through(definition, value => varies[value], "varies")),
            _ => node.Args.Any(arg => varies[arg]),
        };

    private T Through<T>(Definition definition, Func<Expr, T> look, string purpose = "")
    {
        string key = $"{definition.Name} {purpose}";
        if (!_underWay.Add(key))
        {
            throw new InputException(
                Code.Circular,
                $"{definition.Name} is defined through itself.",
                "Give it a value that does not use it.",
                definition.Place
            );
        }

        T found = look(definition.Value!);
        _underWay.Remove(key);
        return found;
    }
}
