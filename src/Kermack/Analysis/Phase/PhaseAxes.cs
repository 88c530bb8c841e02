using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Analysis.Phase;

/// <summary>What is drawn along an axis.</summary>
/// <param name="Name">As it was typed.</param>
/// <param name="Value">With formulas written out.</param>
/// <param name="Members">The compartments, by position, where it is one or a sum of them; else empty.</param>
internal sealed record PhaseAxis(string Name, Expr Value, int[] Members);

internal static class PhaseAxes
{
    /// <summary>The axes that were asked for, and else the susceptible and the infectious, or the first compartments.</summary>
    /// <exception cref="InputException">An axis is no quantity of the state, or both are the same.</exception>
    public static (PhaseAxis X, PhaseAxis Y) Choose(Model model, (string Name, Expr Value)? x, (string Name, Expr Value)? y)
    {
        PhaseAxis? across = x is var (xName, xValue) ? Of(model, xName, xValue) : null,
            up = y is var (yName, yValue) ? Of(model, yName, yValue) : null;
        if (model.Compartments is [var only])
        {
            PhaseAxis line = Of(model, only, Expr.Symbol(only));
            return up is null && (across is null || across.Value == line.Value)
                ? (line, new PhaseAxis(only + "'", model.Layout.Inliner()[model.Layout.Rates[0]], []))
                : throw new InputException(
                    Code.BadAxis,
                    $"The model has only {only}, so there is no plane.",
                    $"Leave out {Mention.X} and {Mention.Y} to see {only}' against {only}."
                );
        }

        ExprFold<Expr> inline = model.Layout.Inliner();
        HashSet<string> infectious = [.. model.Infection.NewInfections.SelectMany(flow => inline[flow.Rate].Symbols())];
        string[] infected =
        [
            .. model
                .Infection.Infected.OrderBy(name => !infectious.Contains(name))
                .ThenBy(name => model.Infection.NewInfections.Any(flow => flow.To == name)),
        ];
        PhaseAxis First(IEnumerable<string> wishes, PhaseAxis? other) =>
            wishes
                .Concat(model.Compartments)
                .Select(Family.StemOf)
                .Concat(model.Compartments)
                .Distinct()
                .Where(name => name != other?.Name && (model.Stems.Count > 1 || model.Compartments.Contains(name)))
                .Select(name => Of(model, name, Expr.Symbol(name)))
                .First(axis => axis.Value != other?.Value);

        across ??= First(model.Infection.Susceptible, up);
        up ??= First(infected, across);
        return across.Value != up.Value
            ? (across, up)
            : throw new InputException(
                Code.BadAxis,
                $"Both axes are {across.Name}.",
                $"Give {Mention.X} and {Mention.Y} different quantities."
            );
    }

    private static PhaseAxis Of(Model model, string name, Expr written)
    {
        if (written.Uses(Op.Call) || model.Layout.Dependences()[written] != Dependence.State)
        {
            throw new InputException(
                Code.BadAxis,
                $"{name} is not a quantity of the model's state.",
                $"An axis is a compartment or a formula of them, such as {model.Compartments[0]}."
            );
        }

        Expr value = model.Layout.Inliner()[written];
        int[] members = [.. value.Nodes().Where(node => node.Op is not (Op.Sum or Op.GroupSum)).Select(model.Layout.StateOf)];
        return new PhaseAxis(name.Trim(), value, members.Contains(-1) ? [] : members);
    }
}
