using Kermack.Analysis;
using Kermack.Files;
using Kermack.Questions;

namespace Kermack.Tests.Questions;

/// <summary>Each answer's public members against closed forms.</summary>
public class AnswerValueTests
{
    // R0 = b/g = 3, and the endemic state is I = 1 - g/b.
    private static readonly Model Sis = Model.Parse(
        "S' = -bSI + gI; I' = bSI - gI; b = 3, g = 1, S(0) = 0.9, I(0) = 0.1\nscenario half: b = b/2"
    );
    private static readonly Model Decay = Model.Parse("I' = -kI, I(0) = 100, k = 1, until 1\nfit k in 0..2\nobserve ill ~ normal(I, 1)");
    private static readonly DataRequest Halvings = new() { Text = "day,ill\n0,100\n1,50\n2,25\n3,12.5\n4,\n" };

    [Fact]
    public void A_run_takes_changes_and_arithmetic()
    {
        RunAnswer run = new RunRequest(Decay)
        {
            Set = ["k=2*k"],
            Until = "6/k",
            Every = 1.5,
            Measure = ["I(1)"],
        }.Ask();
        Assert.Equal([0, 1.5, 3], run.Series.Times);
        Check.Near(100 * Math.Exp(-6), run.Series["I"][2], 1e-8);
        Check.Near(100 * Math.Exp(-2), run.Measures["I(1)"], 1e-8);
    }

    [Fact]
    public void An_analysis_has_its_matrices_and_its_verdict()
    {
        AnalyzeAnswer answer = new AnalyzeRequest(Sis) { Scenario = ["half"] }.Ask();
        Assert.Equal((1.5, new MatrixEntry("g", 1), "settles"), (answer.F![0][0].Value, answer.V![0][0], answer.Verdict));
    }

    [Fact]
    public void A_bifurcation_diagram_has_its_threshold()
    {
        BifurcateAnswer answer = new BifurcateRequest(Sis) { Vary = "b" }.Ask();
        Assert.Equal("transcritical", Assert.Single(answer.Points).Kind);
        Check.Near(1, answer.Points[0].Value, 1e-8);
        EquilibriumBranch endemic = answer.Branches.Single(each => each is { Kind: EquilibriumKind.Endemic, Stability: Stability.Stable });
        Assert.Equal(6, endemic.Values[^1]);
        Check.Near(5.0 / 6, endemic.Y[^1], 1e-8);
    }

    [Fact]
    public void A_phase_plane_has_the_trajectory_that_was_asked_for()
    {
        PhaseAnswer answer = new PhaseRequest(Model.Parse("x' = 1 - x; y' = 2 - y; x(0) = 0, y(0) = 0"))
        {
            From =
            [
                [3, "1/2"],
            ],
        }.Ask();
        PlaneCurve asked = answer.Trajectories.Single(each => each.Kind == "asked");
        Assert.Equal((3, 0.5), (asked.X[0], asked.Y[0]));
        Assert.Equal((1, 2, Stability.Stable), answer.Equilibria.Select(each => (each.X, each.Y, each.Stability)).Single());
        Assert.All(answer.Nullclines.Single(each => each.Kind == "x").X, x => Check.Near(1, x, 1e-6));
    }

    [Fact]
    public void A_comparison_has_differences() =>
        Check.Near(
            -1.5,
            new CompareRequest(Sis) { Measure = ["R0()"] }
                .Ask()
                .Scenarios[1]
                .Differences["R0()"],
            1e-12
        );

    [Fact]
    public void A_found_value_has_its_measures()
    {
        FindAnswer answer = new FindRequest(Sis)
        {
            Name = "g",
            Where = "R0() = 2",
            In = [0.1, 5],
            Measure = ["b/g"],
        }.Ask();
        Check.Near(1.5, answer.Value, 1e-8);
        Check.Near(2, answer.Measures["b/g"], 1e-8);
    }

    [Theory]
    [InlineData("b", 1)]
    [InlineData("g", 0)]
    public void Varying_what_a_scenario_changes_draws_a_warning(string name, int count)
    {
        Assert.Equal(
            count,
            new FindRequest(Sis)
            {
                Name = name,
                Where = "R0() = 2",
                Scenario = ["half"],
            }
                .Ask()
                .Warnings.Count(each => each.Code == "K455")
        );
        Assert.Equal(
            count,
            new BifurcateRequest(Sis) { Vary = name, Scenario = ["half"] }
                .Ask()
                .Warnings.Count(each => each.Code == "K455")
        );
    }

    [Fact]
    public void A_sweep_keeps_its_rows()
    {
        SweepAnswer answer = new SweepRequest(Sis) { Vary = ["b=1,2,6"], Measure = ["b/g"] }.Ask();
        Assert.Equal([1, 2, 6], answer.Rows!["b/g"]);
        Assert.Equal((3, null), (answer.Measures["b/g"].Mean, answer.Seed));
    }

    [Fact]
    public void A_sensitivity_has_elasticities() =>
        Check.Near(
            -1,
            new SensitivityRequest(Sis) { Vary = ["g"], Measure = ["R0()"] }
                .Ask()
                .Measures["R0()"][0]
                .Elasticity!.Value,
            1e-6
        );

    // The survivors are binomial, with a mean of 100/e and a deviation of 4.8, which is 0.15 in the mean of the runs.
    [Fact]
    public void Stochastic_runs_have_their_series() =>
        Assert.InRange(
            new ChanceRequest(Decay) { Seed = 1, Every = 1 }
                .Ask()
                .Series["I"][1]
                .Mean - (100 / Math.E),
            -0.5,
            0.5
        );

    [Fact]
    public void A_fit_has_its_draws_its_forecast_and_its_text()
    {
        FitAnswer answer = new FitRequest(Decay)
        {
            Data = Halvings,
            Bayes = true,
            Samples = 200,
            Forecast = 2,
        }.Ask();
        Assert.Equal(800, answer.Draws!["k"].Count);
        Assert.InRange(answer.Draws["k"].Average() - Math.Log(2), -0.003, 0.003);
        Assert.InRange(answer.Forecasts[0].Rows[0].Quantiles[0.5] - (100 / Math.Pow(2, answer.Forecasts[0].Rows[0].Time)), -0.3, 0.3);
        Assert.Equal(answer.Fit.Parameters["k"].Value, Model.Parse(answer.FittedText!).Parameters["k"]!.Value, 4);
    }

    [Fact]
    public void The_fitted_text_has_the_changes_that_the_model_came_with()
    {
        FitAnswer answer = new FitRequest(Decay.With("I(0)", 200)) { Data = new() { Text = "t,ill\n0,200\n1,100\n2,50" } }.Ask();
        Check.Near(100, Model.Parse(answer.FittedText!).Simulate().Measure("I(1)"), 1e-6);
    }

    [Fact]
    public void A_request_keeps_its_own_lists()
    {
        string[] changes = ["b=4"];
        var request = new ShowRequest(Sis) { Set = changes };
        changes[0] = "b=8";
        Assert.Equal(4, request.Ask().Model.Parameters["b"]);
    }

    [Theory]
    [InlineData("19:00", 0)]
    [InlineData("06:00", 1)]
    public void Hours_that_differ_widely_are_dropped_with_a_warning(string hour, int warnings) =>
        Assert.Equal(
            warnings,
            new DataRequest { Text = $"date,n\n2021-03-01 18:00,1\n2021-03-03 {hour},2" }
                .Ask()
                .Warnings.Count
        );

    [Fact]
    public void A_report_uses_the_fitted_values()
    {
        ReportAnswer answer = new ReportRequest(Decay) { Data = Halvings, Measure = ["I(1)"] }.Ask();
        Check.Near(50, answer.Measures!["I(1)"], 1e-6);
        Check.Near(50, answer.Run!.Series["I"][^1], 1e-6);
        Assert.Null(answer.Comparison);
    }

    [Fact]
    public void A_table_is_opened_only_by_the_resolver_that_is_given()
    {
        using var scratch = new Scratch();
        scratch.Write("a.csv", "date,total\n2020-03-01,1\n2020-03-02,4\n");
        var request = new DataRequest { File = "a.csv", Difference = ["total"] };
        DataAnswer answer = request.Ask(new Work { Files = new FolderResolver(scratch.Folder) });
        Assert.Equal(("2020-03-02", 3), (answer.Times[^1], answer.Columns["total"][^1]));
        Assert.Equal("K002", Check.Refusal(() => request.Ask()).Code);
    }

    [Fact]
    public void A_model_is_shown_and_converted()
    {
        Assert.Equal(new ModelFlow("S", "I", "b*S*I"), new ShowRequest(Sis).Ask().Flows[0]);
        Assert.Equal(
            7,
            Model
                .Parse(
                    new ConvertRequest(Sis) { To = "sbml", Set = ["b=7"] }
                        .Ask()
                        .Text
                )
                .Parameters["b"]
        );
    }
}
