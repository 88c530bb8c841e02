using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Reports.Analyses;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class InvasionCheckTests
{
    private const string Reservoir = "S' = n(H - S) - aSB/(K + B); I' = aSB/(K + B) - rI; B' = B(nb - mb) + eI\n";

    private const string Awareness = """
        S' = Λ - βSY - αSA/N - μS + ωA; A' = αSA/N - σβAY - (μ + ω)A; Y' = βSY + σβAY - (γ + μ)Y; R' = γY - μR; N = S + A + Y + R
        Λ = 10, μ = 0.01, β = 0.0004, α = 0.3, ω = 0.05, σ = 0.2, γ = 0.2, S(0) = 890, A(0) = 100, Y(0) = 10, R(0) = 0
        """;

    // Castillo-Chavez and Feng (1997).
    private const string ResistantStrain = """
        dS/dt = Λ - β_1 S I_1/N - β_2 S I_2/N - μ S
        dL_1/dt = β_1 S I_1/N - (μ + k_1 + r_1) L_1 + p r_2 I_1 + β_3 T I_1/N - β_2 L_1 I_2/N
        dI_1/dt = k_1 L_1 - (μ + d_1 + r_2) I_1
        dL_2/dt = q r_2 I_1 - (μ + k_2) L_2 + β_2 (S + L_1 + T) I_2/N
        dI_2/dt = k_2 L_2 - (μ + d_2) I_2
        dT/dt = r_1 L_1 + (1 - p - q) r_2 I_1 - β_3 T I_1/N - μ T - β_2 T I_2/N
        N = S + L_1 + I_1 + L_2 + I_2 + T
        Λ=500, μ=0.0143, β_1=3, β_3=3, β_2=0.9, k_1=0.5, k_2=1, r_1=2, r_2=1, p=0.4, q=0.1, d_1=0.1, d_2=0.2
        S(0) = 30000, L_1(0) = 0, I_1(0) = 100, L_2(0) = 0, I_2(0) = 0, T(0) = 0
        """;

    [Fact]
    public void A_resistant_strain_that_also_superinfects_is_counted() =>
        Check.Near(0.9 * 1 / (1.0143 * 0.2143), Analyze(ResistantStrain).ReproductionNumber!.Value!.Value, 1e-10);

    [Fact]
    public void A_strain_that_the_stated_infected_leave_out_is_named() =>
        Assert.Contains(
            "L_2",
            Assert.Single(Analyze(ResistantStrain + "\ninfected L_1, I_1").Warnings, each => each.Code == Code.InfectionOverlooked).Message
        );

    // With a share x of the predators U = 35 left susceptible, Reff = (1.05x + 0.15)/0.6.
    [Fact]
    public void The_prey_of_sick_predators_are_not_susceptible() =>
        Check.Near(
            4.0 / 7,
            Analyze(
                """
                dR/dt = a R (1 - R/K) - c R U - η R V
                dU/dt = e c R U - m U - γ U V + ν V
                dV/dt = γ U V + e η R V - (m + ν + μ) V
                a=1, K=100, c=0.02, η=0.01, e=0.5, m=0.3, γ=0.03, ν=0.1, μ=0.2
                R(0) = 50, U(0) = 10, V(0) = 1
                """
            ).HerdImmunity!.Value,
            1e-9
        );

    [Theory]
    [InlineData("I")]
    [InlineData("N - S")]
    public void The_immune_are_not_counted_as_cases_however_prevalence_is_written(string cases) =>
        Check.Near(
            0.75,
            Analyze(
                $"S' = 1 - b S I/N - S; I' = b S I/N - 2I; N = S + I; b = 8exp(-10(({cases})/N)^2); S(0) = 0.9, I(0) = 0.1"
            ).HerdImmunity!.Value,
            1e-9
        );

    [Fact]
    public void Cases_in_a_dead_end_host_are_named() =>
        Assert.Contains(
            "The infected also fill Y, in a population that infects nobody.",
            AnalysisText.Plain(Analyze("S' = -2SI; I' = 2SI - I; X' = -XI; Y' = XI; S(0) = 1, I(0) = 0.1, X(0) = 1, Y(0) = 0"), "rabies")
        );

    [Fact]
    public void Tracing_that_is_not_linear_in_a_seed_has_a_growth_rate_and_no_R0()
    {
        ModelAnalysis analysis = Analyze(
            """
            S' = Λ - βS(X + εY)/N - μS; X' = βS(X + εY)/N - (k + m)X - cXY/(X + Y); Y' = kX + cXY/(X + Y) - mY; N = S + X + Y
            Λ = 100, μ = 0.02, β = 0.6, ε = 0.05, k = 0.2, c = 0.5, m = 0.12, S(0) = 4990, X(0) = 10, Y(0) = 1
            """
        );

        // The share y of the traced settles where (k + cy)(1 - y) = βy(1 - y + εy), which is 0.07y² - 0.3y + 0.2 = 0.
        double traced = (0.3 - Math.Sqrt(0.09 - 0.056)) / 0.14;
        Check.Near((0.6 * (1 - (0.95 * traced))) - 0.12, analysis.GrowthRate!.Value, 1e-8);
        Assert.Null(analysis.ReproductionNumber!.Value);
        Assert.Contains("not in proportion", Assert.Single(analysis.Warnings, each => each.Code == Code.NoReproduction).Message);
    }

    [Fact]
    public void A_rate_that_jumps_at_the_first_case_has_no_R0()
    {
        ModelAnalysis analysis = Analyze("S' = -bSI; I' = bSI - I; b = if(I > 0, 0.5, 2); S(0) = 0.9, I(0) = 0.1");
        Assert.Null(analysis.ReproductionNumber!.Value);
        Check.Near(-0.5, analysis.GrowthRate!.Value, 1e-12);
    }

    [Fact]
    public void A_negative_rate_of_infection_has_no_R0()
    {
        ModelAnalysis analysis = Analyze("S -> I @ (1 - p)bSI; I -> R @ I; p = 1.5, b = 2, S(0) = 0.9, I(0) = 0.1, R(0) = 0");
        Assert.Equal((Flaw.WrongSign, null), (analysis.Invasion!.Flaw, analysis.ReproductionNumber!.Value));
        Check.Near(-2, analysis.GrowthRate!.Value, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void A_reservoir_that_grows_by_itself_has_no_threshold(int contact)
    {
        ModelAnalysis analysis = Analyze(
            Reservoir + $"n = 1, H = 1, a = {contact}, K = 1, r = 1, nb = 2, mb = 1, e = 1, S(0) = 1, I(0) = 0, B(0) = 0.001"
        );
        Assert.Equal(
            (double.PositiveInfinity, null, null),
            (analysis.ReproductionNumber!.Value, analysis.Threshold, analysis.HerdImmunity)
        );
        Check.Near(Math.Sqrt(1 + contact), analysis.GrowthRate!.Value, 1e-12);
    }

    [Fact]
    public void A_compartment_that_starts_empty_and_stays_so_sets_no_condition()
    {
        ModelAnalysis analysis = Analyze(
            """
            S' = -b*S*I - f*S*I + rho*F*R
            F' = f*S*I - r*b*F*I - rho*F*R
            I' = b*S*I + r*b*F*I - mu*I
            R' = mu*I
            b = 0.2, f = 0.5, r = 0.3, rho = 0.1, mu = 0.1
            S(0) = 0.999, F(0) = 0, I(0) = 0.001, R(0) = 0
            """
        );
        Check.Near(2, analysis.ReproductionNumber!.Value!.Value, 1e-12);
        Assert.Empty(analysis.Invasion!.Matrices!.Assumptions);
    }

    [Fact]
    public void A_formula_names_what_it_assumes()
    {
        ModelAnalysis analysis = Analyze(Reservoir + "parameters n, H, a, K, r, nb, mb, e");
        Assert.Equal("mb - nb", Assert.Single(analysis.Invasion!.Matrices!.Assumptions).ToString());
        Assert.Contains("The formulas hold where mb - nb > 0", AnalysisText.Plain(analysis, "cholera"));
    }

    [Fact]
    public void A_formula_assumes_that_the_predators_of_its_disease_free_state_live()
    {
        ModelAnalysis analysis = Analyze(
            """
            S' = rS(1 - (S + I)/K) - βSI - aSP; I' = βSI - cI - bIP; P' = e(aS + bI)P - dP
            r = 1, K = 100, β = 0.05, a = 0.02, b = 0.04, c = 0.2, e = 0.5, d = 0.4, S(0) = 50, I(0) = 1, P(0) = 10
            """
        );

        // The predators rest at (r/a)(1 - d/(aeK)).
        Check.Near(30, analysis.System!.ValueOf(Assert.Single(analysis.Invasion!.Matrices!.Assumptions)), 1e-12);
        Assert.Contains("Elsewhere the model rests at another state", AnalysisText.Plain(analysis, "prey"));
    }

    // With a = 10 the divisor of R0 is negative, and a condition that was multiplied by it would turn round.
    [Fact]
    public void A_condition_is_not_multiplied_by_a_divisor_that_only_a_share_keeps_positive() =>
        Assert.Contains(
            "It is stable where g + r > b + r*a (that is, R0 < 1).",
            AnalysisText.Plain(
                Analyze("S' = 1 - bSI - S; I' = bSI - (g + (1 - a)r)I; b = 2, g = 1, r = 1, a = 0.5, S(0) = 0.9, I(0) = 0.1"),
                "share"
            )
        );

    [Fact]
    public void A_formula_that_fits_only_the_given_values_fails_its_test()
    {
        ModelAnalysis analysis = Analyze("S' = -bSI; I' = bSI - gI; R' = gI; b = 2, g = 1, S(0) = 0.9, I(0) = 0.1, R(0) = 0");
        Invasion invasion = analysis.Invasion!;
        var check = new ReproductionCheck(analysis.System!, invasion.Free!.State!, []);
        var immunity = new Immunity(analysis.Model);
        (Expr number, Expr unit) = (invasion.Number.Formula!, Expr.Symbol("g"));
        Assert.Equal((true, false), (check.GivesNumber(number), check.GivesNumber(number * unit)));
        Assert.Equal((true, false), (check.GivesGrowth(invasion.Growth.Formula!), check.GivesGrowth(number - Expr.One)));
        Assert.Equal((true, false), (check.IsCritical(Expr.One / number, immunity), check.IsCritical(unit / number, immunity)));
    }

    // With uptake, Reff = 2βx/(1 + βx), which is 1 at βx = 1.
    [Fact]
    public void The_threshold_counts_losses_that_depend_on_the_susceptible()
    {
        ModelAnalysis analysis = Analyze("v' = 2y - v - βxv; y' = βxv - y; x' = 1 - 0.01x - βxv; β = 0.05, x(0) = 100, y(0) = 0, v(0) = 1");
        Check.Near(20, analysis.Threshold!.Value, 1e-10);
        Check.Near(0.8, analysis.HerdImmunity!.Value, 1e-10);
    }

    // The immune still crowd the infected, so the loss stays α + c(S + I) = 0.2 + 0.1.
    [Theory]
    [InlineData("c(S + I)I")]
    [InlineData("cSI - cI^2")]
    public void The_immune_stay_in_the_totals(string crowding) =>
        Check.Near(
            0.3 / 0.02,
            Analyze(
                $"S' = bS - βSI - c(S + I)S; I' = βSI - αI - {crowding}; b = 0.1, c = 0.001, β = 0.02, α = 0.2, S(0) = 99, I(0) = 1"
            ).Threshold!.Value,
            1e-10
        );

    // Awareness alone settles at S = 200 and A = 800, and the disease alone at S = 525 and Y = 4.75/0.21.
    [Fact]
    public void Two_readings_are_both_given()
    {
        ModelAnalysis analysis = Analyze(Awareness);
        Check.Near(0.0004 * (200 + (0.2 * 800)) / 0.21, analysis.ReproductionNumber!.Value!.Value, 1e-10);
        Assert.Contains("'infected A' gives R0 = 2.548", Assert.Single(analysis.Warnings, each => each.Code == Code.TwoReadings).Message);
        Assert.DoesNotContain(Analyze(Awareness.Replace('Y', 'I')).Warnings, each => each.Code == Code.TwoReadings);
        Check.Near(
            0.3 * 0.525 / (0.06 + (0.2 * 0.0004 * 4.75 / 0.21)),
            Analyze(Awareness + "\ninfected A").ReproductionNumber!.Value!.Value,
            1e-10
        );
    }

    [Theory]
    [InlineData("I", true)]
    [InlineData("E, I, R", true)]
    [InlineData("E, I", false)]
    public void Stated_infected_that_could_give_no_R0_are_amended_aloud(string stated, bool warns)
    {
        ModelAnalysis analysis = Analyze(
            $"S' = -2SI; E' = 2SI - E; I' = E - 0.5I; R' = 0.5I; S(0) = 0.9, E(0) = 0, I(0) = 0.1, R(0) = 0\ninfected {stated}"
        );
        Check.Near(4, analysis.ReproductionNumber!.Value!.Value, 1e-12);
        Assert.Equal(warns, analysis.Warnings.Any(each => each.Code == Code.InfectedAmended));
    }

    // The prey rest at 1, which is left of the hump of their nullcline, (K - 1)/2, only for K above 3.
    [Theory]
    [InlineData(2.5, false)]
    [InlineData(4, true)]
    public void An_equilibrium_inside_a_cycle_of_the_uninfected_is_named(double capacity, bool warns) =>
        Assert.Equal(
            warns,
            Analyze(
                FormattableString.Invariant($"K = {capacity}, c = 0.5, β = 2, S(0) = 1, I(0) = 0.01, Y(0) = 1\n")
                    + "S' = S(1 - S/K) - SY/(1 + S) - βSI; I' = βSI - I; Y' = cSY/(1 + S) - 0.25Y"
            )
                .Warnings.Any(each => each.Code == Code.UnstableFreeState)
        );

    // With no spread between plants, the spores alone leave S = 1000 exp(-βX(0)/c).
    [Fact]
    public void Cases_from_a_source_outside_the_infected_count_in_the_final_size()
    {
        ModelAnalysis analysis = Analyze(
            "S' = -(βX + bI)S; I' = (βX + bI)S - 0.1I; X' = -cX; β = 0.0002, b = 0, c = 0.05, S(0) = 1000, I(0) = 0, X(0) = 100"
        );
        Check.Near(1000 * (1 - Math.Exp(-0.4)), analysis.FinalSize!.Value, 1e-6);
        Assert.Equal(Verdict.DiesOut, analysis.Course!.Verdict);
    }

    [Fact]
    public void A_share_of_recovery_that_changes_with_the_state_is_no_new_infection()
    {
        ModelAnalysis analysis = Analyze(
            """
            x' = μ(1 - νc) - (λ + μ)x; y' = λx - (γ + μ)y; c' = qγy - μc + μνc; λ = β(y + c); q = 0.3/(1 + λ)
            μ = 0.1, ν = 0.2, β = 2, γ = 4, x(0) = 0.9, y(0) = 0.1, c(0) = 0
            """
        );
        Assert.All(analysis.Model.Infection.NewInfections, flow => Assert.Equal("x", flow.From));
    }

    // In this model after Granich and others (2009) the slowest mode is real, and the infected have one peak.
    [Fact]
    public void Waves_that_fade_before_they_are_seen_are_not_announced()
    {
        string stages = string.Concat(
            Enumerable
                .Range(2, 3)
                .Select(k =>
                    $"I_{k}' = ρI_{k - 1} - (ρ + τ + μ)I_{k} + φA_{k}; A_{k}' = τI_{k} + σA_{k - 1} - (σ + φ + μ)A_{k}; I_{k}(0) = 0, A_{k}(0) = 0\n"
                )
        );
        ModelAnalysis analysis = Analyze(
            stages
                + """
                S' = 2000 - λSJ/N - μS; I_1' = λSJ/N - (ρ + τ + μ)I_1 + φA_1; A_1' = τI_1 - (σ + φ + μ)A_1
                I = I_1 + I_2 + I_3 + I_4; A = A_1 + A_2 + A_3 + A_4; J = I + 0.01A; N = S + I + A
                λ = 0.5, μ = 0.02, ρ = 0.303, τ = 0.1, σ = 0.15, φ = 0.015, S(0) = 99900, I_1(0) = 100, A_1(0) = 0
                """
        );
        Assert.Equal((Verdict.Settles, 1), (analysis.Course!.Verdict, analysis.Course.Waves));
        Assert.DoesNotContain("damped", AnalysisText.Plain(analysis, "HIV"));
    }

    private static ModelAnalysis Analyze(string text) => Model.Parse(text).Analyze(TestContext.Current.CancellationToken);
}
