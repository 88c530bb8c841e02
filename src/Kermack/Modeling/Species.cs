using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>A quantity in a space of some size, as SBML has it. Its own name means either its amount or its concentration.</summary>
/// <param name="Amount">How much of it there is.</param>
/// <param name="Concentration">How much for each unit of size.</param>
/// <param name="Size">The size of its space.</param>
internal sealed record Species(Expr Amount, Expr Concentration, Expr Size)
{
    /// <summary>Where a concentration is a formula over an amount, a change of the one is made to the other.</summary>
    public static Assignment Redirected(ModelParts parts, Assignment change)
    {
        if (
            parts.Species.GetValueOrDefault(change.Target) is not { Amount: { Op: Op.Symbol } amount } species
            || amount.Name == change.Target
        )
        {
            return change;
        }

        (Expr self, Expr size) = (Expr.Symbol(change.Target), Expr.Apply(Op.Initial, species.Size));
        Expr value = change.Value.Replace(node => node == self || node == Expr.Apply(Op.Initial, self) ? amount / size : null);
        return change with { Target = amount.Name, Value = value * size };
    }
}
