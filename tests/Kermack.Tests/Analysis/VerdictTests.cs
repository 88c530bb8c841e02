using System.Text.Json;
using System.Text.RegularExpressions;
using Kermack.Tests.Web;

namespace Kermack.Tests.Analysis;

public partial class VerdictTests
{
    // The solver promises six figures, and the long run stops within a millionth or so of its limit.
    private const double SixFigures = 1e-6;

    private const string Closed = "S' = -aSI; I' = aSI - bI; R' = bI\na = 0.001, b = 0.2, S(0) = 500, I(0) = 10, R(0) = 0\n";

    private const string Deaths = """
        until 365 days
        S' = -bSI + rR; I' = bSI - kI - mI; R' = kI - rR; D' = mI
        b = 0.001, k = 0.5, r = 1/60, m = 0.005, S(0) = 999, I(0) = 1, R(0) = 0, D(0) = 0
        """;

    private const string Bitten = """
        until 2000
        S -> I @ aSY/1000; I -> R @ I/10
        X -> Y @ aXI/1000; Y -> Z @ Y/5
        a = 0.1, S(0) = 990, I(0) = 10, R(0) = 0, X(0) = 5000, Y(0) = 0, Z(0) = 0
        scenario nets: a = 0.08
        """;

    [Fact]
    public void The_run_is_described_to_the_end_that_was_asked_for()
    {
        // Under SI the infected follow the logistic curve.
        const string Model = "S' = -SI/200; I' = SI/200; S(0) = 99, I(0) = 1";
        double infected = 100 / (1 + (99 * Math.Exp(-0.5 * 6)));
        JsonElement json = Json(Model, "--until", "6"),
            run = json.GetProperty("run");
        Assert.Equal(6, run.GetProperty("end").GetDouble());
        Check.Near(infected, run.GetProperty("state").GetProperty("I").GetDouble(), SixFigures);
        Check.Near(infected - 1, run.GetProperty("hosts")[0].GetProperty("new_infections").GetDouble(), SixFigures);
        Check.Near(99, json.GetProperty("final_size").GetDouble(), SixFigures);
        Assert.Matches("highest at the end, with 16.8665.*In the long run .* I = 100", Verdict(Model, "--until", "6"));
    }

    [Fact]
    public void The_peak_is_where_the_orbit_crosses_the_threshold()
    {
        JsonElement hosts = Json(Closed).GetProperty("run").GetProperty("hosts")[0];
        Check.Near(510 - 200 - (200 * Math.Log(500 / 200.0)), hosts.GetProperty("peak").GetDouble(), SixFigures);
        Assert.Equal(1, hosts.GetProperty("waves").GetInt32());
    }

    // Here I = exp(c sin t), with crests at π/2 + 2πk and troughs halfway between.
    [Theory]
    [InlineData(1, 1, 0, false)]
    [InlineData(1, 17, 3, false)]
    [InlineData(1, 19, 3, true)]
    [InlineData(0.01, 17, 0, false)]
    public void A_wave_is_a_clear_rise_and_fall(double swing, double end, int waves, bool risesAgain)
    {
        string model = $"I' = bI - 2I; b = 2 + {swing}*cos(t); I(0) = 1\ninfected I\ninfections bI\nuntil {end}";
        Assert.Equal(waves, Json(model).GetProperty("run").GetProperty("hosts")[0].GetProperty("waves").GetInt32());
        Assert.Equal(risesAgain, Verdict(model).Contains("rising again"));
    }

    // Here ln I = 4t exp(-t) - t² exp(-t/2)/2, so I has a crest before t = 1 and a trough near t = 5, and then climbs towards 1 for ever.
    // A ripple adds c sin t to ln I, and is on its way up at t = 57.
    [Theory]
    [InlineData(10, 0, true)]
    [InlineData(50, 0, false)]
    [InlineData(400, 0, false)]
    [InlineData(57, 0.01, false)]
    public void Infected_who_have_levelled_off_are_not_rising(double end, double ripple, bool risesAgain)
    {
        string verdict = Verdict(
            $"I' = bI - 2I; b = 2 + 4(1 - t)*exp(-t) + (t^2/4 - t)*exp(-t/2) + {ripple}*cos(t); I(0) = 1\ninfected I\ninfections bI\nuntil {end}"
        );
        Assert.Contains("make one wave", verdict);
        Assert.Equal(risesAgain, verdict.Contains("rising again"));
    }

    [Fact]
    public void Waves_are_not_one_outbreak_and_the_limit_is_not_the_end_of_the_run()
    {
        Assert.Equal("lingers", Json(Deaths).GetProperty("verdict").GetString());
        string[] parts = Verdict(Deaths).Split("In the long run");

        // The deaths of the year are those of a Runge-Kutta program in Python, with a step of 0.01.
        Assert.Matches(@"5 waves.*The run ends at .* D = 31\.9664", parts[0]);
        Assert.DoesNotContain("run ends", parts[1]);
    }

    [Theory]
    [InlineData("breaks out once", "S' = -SI/(S + I); I' = SI/(S + I) - I/10; R' = I/10; R(0) = 0")]
    [InlineData("breaks out once", "S' = -SI; I' = SI - I/10")]
    [InlineData("breaks out once", "S' = -SI/100 - S/50; I' = SI/100 - I/10")]
    [InlineData("lingers", "S' = -SI/100 + I/5; I' = SI/100 - I/5 - I/100")]
    [InlineData("hosts die out", "S' = -SI/(S + I); I' = SI/(S + I) - I/10")]
    [InlineData("hosts die out", "S' = -SI/(S + I) + I/5; I' = SI/(S + I) - I/5 - I/10; D' = I/10; D(0) = 0")]
    [InlineData("hosts die out", "-> S @ 0.4S; S -> I @ 0.8SI/(S + I); I -> X @ I/10; S -> @ (S + I)S/250; X(0) = 0\ninfected I")]
    [InlineData("hosts die out", "-> S @ 0.4S*(1 + cos(t)/5); S -> I @ 0.8SI/(S + I); I -> @ I/10\ninfected I")]
    public void Hosts_die_out_only_where_those_who_leave_are_dead(string verdict, string equations)
    {
        string model = equations + "\nS(0) = 99, I(0) = 1";
        JsonElement json = Json(model);
        Assert.Equal(verdict, json.GetProperty("verdict").GetString());
        Assert.Equal(verdict == "hosts die out" ? 1 : 0, json.GetProperty("hosts_lost").GetArrayLength());
        Assert.Equal(verdict == "hosts die out", Verdict(model).Contains("the hosts die out"));
    }

    [Fact]
    public void An_infection_that_takes_everyone_has_a_final_size() =>
        Check.Near(
            99,
            Json("S' = -SI/(S + I); I' = SI/(S + I) - I/10; S(0) = 99, I(0) = 1").GetProperty("final_size").GetDouble(),
            SixFigures
        );

    [Fact]
    public void Mosquitoes_are_not_added_to_people()
    {
        (double people, double mosquitoes) = BittenInAll();
        JsonElement json = Json(Bitten);
        Assert.Equal(JsonValueKind.Null, json.GetProperty("final_size").ValueKind);
        Assert.Null(Model.Parse(Bitten).Analyze(TestContext.Current.CancellationToken).FinalSize);
        Check.Near(people, json.GetProperty("final_size_of").GetProperty("S").GetDouble(), SixFigures);
        Check.Near(mosquitoes, json.GetProperty("final_size_of").GetProperty("X").GetDouble(), SixFigures);
    }

    [Fact]
    public void A_comparison_counts_each_kind_of_host_apart()
    {
        (double people, double mosquitoes) = BittenInAll();
        JsonElement measures = Command
            .WithInput(Bitten, "compare", "-", "--json")
            .Json.GetProperty("scenarios")
            .GetProperty("baseline")
            .GetProperty("measures");
        Check.Near(people, measures.GetProperty("total new infections").GetDouble(), SixFigures);
        Check.Near(mosquitoes, measures.GetProperty("new infections of X").GetDouble(), SixFigures);
        Assert.True(measures.TryGetProperty("peak(I)", out _));
    }

    [Fact]
    public void A_stochastic_run_counts_each_kind_of_host_apart()
    {
        JsonElement Run(params string[] more) =>
            Command.WithInput(Bitten, ["run", "-", "--stochastic", "exact", "--runs", "5", "--seed", "1", "--json", .. more]).Json;
        static double Mean(JsonElement json, string measure) =>
            json.GetProperty("measures").GetProperty(measure).GetProperty("mean").GetDouble();
        JsonElement usual = Run(),
            asked = Run("--measure", "990 - final(S)", "--measure", "5000 - final(X)");
        Assert.Equal(Mean(asked, "990 - final(S)"), Mean(usual, "total new infections"));
        Assert.Equal(Mean(asked, "5000 - final(X)"), Mean(usual, "new infections of X"));
        Assert.Equal(Math.Ceiling(Math.Cbrt(990 * 990)), usual.GetProperty("early_extinction").GetProperty("threshold").GetDouble());
    }

    [Fact]
    public void Patches_of_one_host_are_added()
    {
        JsonElement json = Json(
            """
            S -> I @ S(I + J)/2000; I -> R @ I/5
            U -> J @ U(I + J)/2000; J -> W @ J/5
            S(0) = 600, I(0) = 10, R(0) = 0, U(0) = 400, J(0) = 0, W(0) = 0
            """
        );

        // They mix as one population, in which z = 1000(1 - exp(-(z + 10)/400)).
        double size = 1000;
        for (int i = 0; i < 200; i++)
        {
            size = 1000 * (1 - Math.Exp(-(size + 10) / 400));
        }

        Check.Near(size, json.GetProperty("final_size").GetDouble(), SixFigures);
        Check.Near(0.4 * size, json.GetProperty("final_size_of").GetProperty("U").GetDouble(), SixFigures);
    }

    // Everyone is vaccinated at last, so R0 is σβ/γ, while the effective number starts at 0.999β/γ.
    [Fact]
    public void A_start_far_from_the_disease_free_state_gives_both_numbers()
    {
        const string Rollout = """
            S' = -βSI/N - νS; V' = νS - σβVI/N; I' = βSI/N + σβVI/N - γI; R' = γI
            N = 1000, β = 0.6, σ = 0.2, γ = 0.2, ν = 0.002, S(0) = 999, V(0) = 0, I(0) = 1, R(0) = 0
            """;
        Assert.Contains("the effective number is 2.997 at the start, while R0 = 0.6", Verdict(Rollout));
        Assert.DoesNotContain("effective number", Verdict(Closed));
    }

    // The seed is too small to use up the susceptible, so the effective number is b.
    [Fact]
    public void Under_seasons_the_range_of_the_effective_number_is_given() =>
        Assert.Contains(
            "starts at 0.4, and lies between 0.4 and 1.6.",
            Verdict("S' = -bSI; I' = bSI - I; b = 1 - 0.6cos(t); S(0) = 1, I(0) = 1e-12\nuntil 5")
        );

    // The long run's steps give out before this run's own end. Its cycle, of period 3,483, surrounds an unstable equilibrium.
    [Fact]
    public void A_run_of_many_waves_does_not_hide_a_cycle() =>
        Assert.Contains(
            "In the long run the model oscillates",
            Verdict(
                """
                S' = 0.27 - 10SI/(S + I + R) - dS; I' = 10SI/(S + I + R) - (4.5 + d)I; Q' = 4I - (0.1 + d)Q; R' = 0.5I + 0.1Q - dR
                d = 0.00027, S(0) = 450, I(0) = 0.05, Q(0) = 1, R(0) = 548
                until 30000
                """
            )
        );

    [Fact]
    public void A_run_that_fails_is_described_as_far_as_it_goes() =>
        Assert.Contains("The run gets only to t = 1, where the solver cannot go on.", Verdict("x' = x^2; x(0) = 1"));

    [Fact]
    public async Task The_end_that_the_server_is_given_reaches_the_verdict()
    {
        using var served = new Served();
        JsonElement reply = await served.Ask("analyze", new { model = Closed, until = 7 }, null, TestContext.Current.CancellationToken);
        Assert.Equal(7, reply.GetProperty("run").GetProperty("end").GetDouble());
    }

    // Each kind escapes with the chance exp(-a/1000 times the other's time spent infected), which fixes both sizes.
    private static (double People, double Mosquitoes) BittenInAll()
    {
        (double people, double mosquitoes) = (990, 5000);
        for (int i = 0; i < 200; i++)
        {
            mosquitoes = 5000 * (1 - Math.Exp(-1e-4 * 10 * (people + 10)));
            people = 990 * (1 - Math.Exp(-1e-4 * 5 * mosquitoes));
        }

        return (people, mosquitoes);
    }

    private static JsonElement Json(string model, params string[] flags) =>
        Command.WithInput(model, ["analyze", "-", "--json", .. flags]).Json;

    private static string Verdict(string model, params string[] flags) =>
        Spaces().Replace(Command.WithInput(model, ["analyze", "-", .. flags]).Text.Split("\nVerdict\n")[1], " ");

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
