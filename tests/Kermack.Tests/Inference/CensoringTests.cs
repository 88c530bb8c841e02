using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Modeling;
using Kermack.Tables;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

/// <summary>The expected numbers are from scipy.stats.</summary>
public class CensoringTests
{
    private const string Suppressed = "t,y\n1,6\n2,7\n3,5\n4,9\n5,<5\n6,<5\n7,<5";

    [Theory]
    [InlineData("Poisson", "<5", 3, 1, 0.20424421847868424)]
    [InlineData("Poisson", "<=4", 200, 1, 181.96468470744782)]
    [InlineData("Poisson", ">100", 90, 1, 2.003220301823364)]
    [InlineData("Poisson", ">=101", 20, 1, 85.56785430437094)]
    [InlineData("NegBin", "1-4", 7, 0.6, 1.0823407990805813)]
    [InlineData("NegBin", ">100", 60, 2.5, 1.96530176035411)]
    [InlineData("NegBin", ">100", 5, 10, 85.3977056694791)]
    [InlineData("Binomial", "<5", 0.3, 20, 1.4375549028749666)]
    [InlineData("Binomial", ">9", 0.3, 20, 3.037348388901753)]
    [InlineData("Normal", "<5", 3, 2, 0.17275377902344985)]
    [InlineData("Normal", "<5", 100, 2, 1132.905110967517)]
    [InlineData("Normal", ">100", 3, 2, 1180.9259270051455)]
    [InlineData("Normal", "1-4", 3, 2, 0.6295956325528635)]
    [InlineData("LogNormal", "<5", 8, 0.5, 1.7509616229978)]
    [InlineData("LogNormal", "1-4", 8, 0.5, 2.4911759171391044)]
    public void The_cost_is_that_of_the_range_and_has_its_slopes(string family, string cell, double centre, double spread, double cost)
    {
        NoiseTerm At(double byCentre, double bySpread) =>
            Censoring.Term(Enum.Parse<NoiseKind>(family), Limits(cell), centre + byCentre, spread + bySpread);
        (NoiseTerm term, double h, double g) = (At(0, 0), 1e-5 * centre, 1e-5 * spread);
        Check.Near(cost, term.Cost, 1e-9);
        Check.Near((At(h, 0).Cost - At(-h, 0).Cost) / (2 * h), term.ByCentre, 1e-6);

        // Below a whole number of trials, the greatest count drops out of an open range.
        Check.Near((At(0, g).Cost - At(0, -g).Cost) / (2 * g), term.BySpread, family == "Binomial" ? 1e-3 : 1e-6);
        Assert.True(
            term.CentreInformation >= 0
                && term.CrossInformation * term.CrossInformation <= 1.000001 * term.CentreInformation * term.SpreadInformation
        );
    }

    // The information is 1/V - W/V^2, for the whole variance V and the variance W within the range.
    [Theory]
    [InlineData("Poisson", 1, -0.3569875710256465, (1 - (1.38103840102558 / 3)) / 3)]
    [InlineData("Normal", 2, -0.2875999709391784, (1 - 0.6296862857766055) / 4)]
    public void The_residual_and_the_information_follow_the_moments_within_the_range(
        string family,
        double spread,
        double residual,
        double information
    )
    {
        Check.Near(residual, Censoring.Residual(Enum.Parse<NoiseKind>(family), Limits("<5"), 3, spread));
        Check.Near(information, Censoring.Term(Enum.Parse<NoiseKind>(family), Limits("<5"), 3, spread).CentreInformation);
    }

    [Fact]
    public void A_suppressed_count_is_known_to_be_small() =>
        Check.Near(5.16019043493, Fit(Still + "fit m\nobserve y ~ poisson(m)", Suppressed).Parameters["m"].Value, 1e-5);

    [Fact]
    public void A_deviation_that_is_left_out_is_fitted_with_the_censored_rows()
    {
        FitResult fit = Fit(Still + "fit m\nobserve y ~ normal(m)", Suppressed);
        Check.Near(5.30213065, fit.Parameters["m"].Value, 1e-4);
        Check.Near(2.17284872, fit.Parameters["sd(y)"].Value, 1e-4);
        Check.Near(-11.025627340520423, fit.LogLikelihood);
    }

    [Fact]
    public void A_mean_of_zero_may_give_a_small_count() =>
        Assert.InRange(Fit(Still + "fit m\nobserve y ~ poisson(m*t)", "t,y\n0,<5\n1,6\n2,12").Parameters["m"].Value, 5.999, 6.001);

    [Theory]
    [InlineData("poisson(m)", "<0")]
    [InlineData("binomial(9, m)", ">9")]
    [InlineData("lognormal(m)", "<=0")]
    public void Limits_that_leave_no_value_are_refused(string noise, string cell) =>
        Assert.Equal(
            Code.ImpossibleCount,
            Check.Refusal(() => Fit(Still + $"m = 0.5\nfit m\nobserve y ~ {noise}", $"t,y\n1,3\n2,{cell}\n3,4")).Code
        );

    private static Censored Limits(string cell) => Censored.Parse(cell, text => Numeral.Parse(text).Either)!;
}
