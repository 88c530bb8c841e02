using Kermack.Analysis.Suggestion;

namespace Kermack.Tests.Analysis;

public class ValueOfferTests
{
    private const string Sir = "S' = -bSI; I' = bSI - kI; R' = kI\n";

    [Theory]
    [InlineData(Sir)]
    [InlineData(Sir + "until 2 years")]
    [InlineData(Sir + "k = 0.001")]
    [InlineData(Sir + "k = 365/5")]
    [InlineData(Sir + "b = 0.00002, S(0) = 50000")]
    [InlineData(Sir + "b = 0.5, k = 0.2")]
    [InlineData(Sir + "b = 1e-7, k = 0.2")]
    [InlineData(Sir + "S + I + R = N = 763")]
    [InlineData(Sir + "S + I + R = 1")]
    [InlineData(Sir + "parameters N\nS + I + R = N, S(0) = 900")]
    [InlineData("dS/dt = -bSI + rR; dI/dt = bSI - kI; dR/dt = kI - r R")]
    [InlineData("ds/dt = -bsi; di/dt = bsi - ki; dr/dt = ki")]
    [InlineData("Z' = g Y; Y' = S X Y - g Y; X' = -S X Y")]
    [InlineData("S' = μN - βSI/N - μS; E' = βSI/N - (σ + μ)E; I' = σE - (γ + μ)I; R' = γI - μR")]
    [InlineData("S' = Λ - βSI - μS; I' = βSI - (γ + μ + α)I; R' = γI - μR")]
    [InlineData("S' = Λ - βSI - μS; I' = βSI - (γ + μ)I; R' = γI - μR; Λ = 20, μ = 0.001")]
    [InlineData("S -> I @ contact*chance*S*I/N; I -> R @ I/duration; N = S + I + R")]
    [InlineData("S -> I @ beta*S*I/N; I -> R @ gamma*I; beta = R_0*gamma")]
    [InlineData("I' = β(N - I)I - γI")]
    [InlineData("S -> I @ p*c*S*I/N; S -> Q @ (1 - p)*c*q*S*I/N; I -> R @ g*I")]
    [InlineData("S' = -(a - b)SI; I' = (a - b)SI - γI")]
    [InlineData("S' = -β exp(-kI) SI; I' = β exp(-kI) SI - γI")]
    [InlineData("S' = -βSI; I' = βSI - γI - r*min(I, K); R' = γI + r*min(I, K)")]
    [InlineData("N' = Λ - μN - αI; S' = Λ - βSI/N - μS; I' = βSI/N - (γ + μ + α)I; R' = γI - μR")]
    [InlineData("x' = m a b y (1 - x) - r x; y' = a c x (1 - y) - g y")]
    [InlineData("S' = -βSB/(K + B); I' = βSB/(K + B) - γI; B' = ξI - δB; R' = γI")]
    [InlineData("S' = -βSI/(1 + aI); I' = βSI/(1 + aI) - γI")]
    [InlineData("S -> V @ v*S; S -> I @ b*S*I; V -> I @ (1 - f)*b*V*I; I -> R @ g*I")]
    [InlineData("S -> E @ β*S*(I + q*A)/N; E -> I @ p*σ*E; E -> A @ (1 - p)*σ*E; I -> R @ γ*I; A -> R @ γ*A")]
    [InlineData("S -> I @ b*(1 + a*cos(2*pi*t/T))*S*I; I -> R @ g*I")]
    [InlineData("index i, j in a, b, c\nS[i] -> I[i] @ S[i]*sum(j, C[i, j]*I[j]/N[j]); I[i] -> R[i] @ g*I[i]; N[i] = [1000, 4000, 500]")]
    public void The_offered_lines_make_an_outbreak(string text)
    {
        ValueOffer offer = Offer(text)!;
        string filled = Filled(text, offer);
        var model = Model.Parse(filled);
        string infected = string.Join(" + ", model.Analyze().Infected);
        var run = model.Simulate();

        Assert.True(offer.Found!.HasOutbreak, filled);
        Assert.True(run.Measure("R0()") is >= 2 and <= 3, filled);
        Assert.True(run.Measure($"peak({infected})") > 5 * run.Measure($"peak({infected}, 0, 1e-9)"), filled);
        Assert.True(run.Measure($"when({infected} > peak({infected})/2)/{model.End}") is > 0.02 and < 0.6, filled);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void A_few_are_infected_and_the_rest_of_the_given_population_susceptible() =>
        Assert.Equal(
            [("beta", "0.25"), ("R(0)", "0"), ("I(0)", "10"), ("S(0)", "N - I(0)")],
            Offer("R' = γI; I' = βSI/N - γI; S' = -βSI/N; N = 50000, γ = 0.1\nuntil 200")!.Values
        );

    [Fact]
    public void Births_and_deaths_are_slow_beside_recovery()
    {
        const string Text = "S' = μN - βSI/N - μS; I' = βSI/N - (γ + μ)I; R' = γI - μR";

        Assert.InRange(Model.Parse(Filled(Text, Offer(Text)!)).Simulate().Measure("mu/gamma"), 0.001, 0.1);
    }

    [Fact]
    public void Given_values_that_allow_no_outbreak_are_kept_and_none_is_promised()
    {
        ValueOffer offer = Offer(Sir + "b = 0.0001, k = 0.5, S(0) = 1000")!;

        Assert.Equal(["I(0)", "R(0)"], offer.Values.Select(each => each.Name));
        Assert.False(offer.Found!.HasOutbreak);
    }

    [Fact]
    public void A_model_without_infection_gets_values_with_which_it_moves()
    {
        const string Chain = "A' = -k A; B' = k A - m B";

        Assert.InRange(Model.Parse(Filled(Chain, Offer(Chain)!)).Simulate().Measure("peak(B)/A(0)"), 0.1, 0.9);
    }

    [Theory]
    [InlineData("S' = -βSI/N + μN; I' = βSI/N", "beta, N, mu")]
    [InlineData("S' = -βc S - cq S", "beta, c, q")]
    [InlineData("s' = births - ks", "births, k")]
    [InlineData("R' = birthRate - k_1R", "birthRate, k_1")]
    public void Words_are_split_where_they_are_products(string text, string names) =>
        Assert.Equal($"\nparameters {names}\n", Offer(text)!.Declaration);

    [Theory]
    [InlineData("I' = -gama I; gamma = 1; I(0) = 1")]
    [InlineData("I' = -k I +")]
    [InlineData("I' = -k I; k = 1; I(0) = 1")]
    public void Slips_and_whole_models_get_no_offer(string text) => Assert.Null(Offer(text));

    [Theory]
    [InlineData("ds/dt = -b s i; di/dt = b s i - k i; dR/dt = k i; r(0) = 0", true)]
    [InlineData("ds/dt = -b s i + g r; di/dt = b s i - k i; dR/dt = k i - g r", true)]
    [InlineData("dS/dt = -b S I + r R; dI/dt = b S I - k I; dR/dt = k I - r R", false)]
    public void A_parameter_that_is_used_as_its_capital_compartment_is_suspected(string text, bool isSuspect) =>
        Assert.Equal(isSuspect, Model.Parse(text + Offer(text)!.Declaration).Warnings.Any(warning => warning.Code == "K126"));

    private static ValueOffer? Offer(string text) => ValueOffer.For(text, null, CancellationToken.None);

    private static string Filled(string text, ValueOffer offer) =>
        string.Join(
            "\n",
            [text, .. offer.Values.Select(each => $"{each.Name} = {each.Value}"), offer.Found?.Until is { } end ? $"until {end}" : ""]
        );
}
