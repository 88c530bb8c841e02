using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Tests.Support;

namespace Kermack.Tests.Modeling;

public class StoichiometryTests
{
    [Fact]
    public void A_reaction_moves_each_compartment_by_its_amount()
    {
        Model model = Model.Parse("A -> B @ A; A(0) = 1; B(0) = 0");
        Flow pairing = model.Flows[0] with { Stoichiometry = [("A", Expr.Number(-2)), ("B", Expr.Number(3))] };

        Check.Near(1.5 * (1 - Math.Exp(-2)), Model.From(model.Parts with { Flows = [pairing] }).Simulate(until: 1).Measure("final(B)"));
        Assert.Equal("2*A -> 3*B", pairing.Arrow);
    }
}
