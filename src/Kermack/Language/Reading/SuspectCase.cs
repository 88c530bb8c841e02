using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Notes mix <c>dR/dt</c> with <c>r</c>, and mean one compartment. In <c>rR</c> the two are rightly apart.</summary>
internal static class SuspectCase
{
    /// <summary>A warning for each parameter that differs from a compartment only in case, and is used as a compartment would be.</summary>
    /// <param name="parts">The model.</param>
    /// <param name="fromStart">The parameters that were written as initial values, as in <c>r(0) = 0</c>.</param>
    public static IEnumerable<Diagnostic> In(ModelParts parts, ICollection<string> fromStart)
    {
        foreach (Definition twin in parts.Definitions.Where(each => each.Value is null || fromStart.Contains(each.Name)))
        {
            if (
                parts.Compartments.FirstOrDefault(each => each.Name.Equals(twin.Name, StringComparison.OrdinalIgnoreCase))
                    is { } compartment
                && (twin.Value is null ? StandsForPeople(twin.Name, parts) : compartment.Initial is null)
            )
            {
                yield return Diagnostic.Warning(
                    Code.SuspectCase,
                    $"{twin.Name} and {compartment.Name} are read as two names, but look like one.",
                    $"Capitals count. If they are one compartment, write {compartment.Name} in both places.",
                    twin.Value is null ? compartment.Place : twin.Place
                );
            }
        }
    }

    // A rate multiplies a compartment. This name is in a term that has none.
    private static bool StandsForPeople(string name, ModelParts parts)
    {
        HashSet<string> compartments = [.. parts.Compartments.Select(compartment => compartment.Name)];
        static bool IsSum(Expr node) => node.Op is Op.Sum or Op.Negate;
        return parts
            .Compartments.Select(compartment => compartment.Equation)
            .Concat(parts.Flows.Select(flow => flow.Rate))
            .Concat(parts.Definitions.Select(definition => definition.Value))
            .Concat(parts.Totals.Select(total => total.Sum))
            .OfType<Expr>()
            .Where(whole => whole.Symbols().Any(compartments.Contains))
            .SelectMany(whole => whole.Nodes(IsSum).Where(node => !IsSum(node)))
            .Any(term => term.Symbols().Contains(name) && !term.Symbols().Any(compartments.Contains));
    }
}
