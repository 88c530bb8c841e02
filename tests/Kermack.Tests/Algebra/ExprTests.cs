using Kermack.Algebra;

namespace Kermack.Tests.Algebra;

public class ExprTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void What_is_printed_reads_back_the_same(bool asLatex)
    {
        int compared = 0;
        ExprPrinter printer = asLatex ? new LatexPrinter() : ExprPrinter.Plain;
        RandomExpressions
            .Of(3, withJumps: true)
            .ForAll(600, expr =>
            {
                Expr read = Model.Parse($"x' = {printer.Print(expr)}\ny' = 0\n{RandomExpressions.Values}").Layout.Rates[0];
                double expected = RandomExpressions.At(expr, time: 0.9),
                    actual = RandomExpressions.At(read, time: 0.9);
                Assert.True(
                    !double.IsFinite(expected) || Math.Abs(actual - expected) <= 1e-6 * (1e-6 + Math.Abs(expected)),
                    printer.Print(expr)
                );
                compared += double.IsFinite(expected) ? 1 : 0;
            });
        Assert.InRange(compared, 400, 600);
    }

    [Fact]
    public void Derivatives_agree_with_finite_differences()
    {
        int compared = 0;
        RandomExpressions
            .Of(3, withJumps: true)
            .ForAll(1000, expr =>
            {
                double Difference(double from, double to) =>
                    (RandomExpressions.At(expr, 0.7 + to, time: 0.9) - RandomExpressions.At(expr, 0.7 + from, time: 0.9)) / (to - from);
                double slope = RandomExpressions.At(expr.Differentiate(Expr.Symbol("x")), time: 0.9),
                    central = Difference(-1e-5, 1e-5);
                double scale = 1 + Math.Abs(central) + Math.Abs(RandomExpressions.At(expr, time: 0.9));

                // Only where the expression is smooth is the difference a judge.
                if (
                    double.IsFinite(slope + scale)
                    && scale < 1e4
                    && Math.Abs(Difference(-7e-7, 7e-7) - central) < 1e-4 * scale
                    && Math.Abs(Difference(-1e-5, 0) - Difference(0, 1e-5)) < 1e-3 * scale
                )
                {
                    Assert.True(Math.Abs(slope - central) < 1e-6 * scale, $"{expr}: {slope} is not {central}");
                    compared++;
                }
            });
        Assert.InRange(compared, 600, 1000);
    }
}
