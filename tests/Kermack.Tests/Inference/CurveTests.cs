using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Questions;
using Kermack.Tests.Cli;

namespace Kermack.Tests.Inference;

public class CurveTests
{
    // The posterior of a is normal, with the mean 5 and the deviation 1/2, and z = a*t.
    private const string Ramp = "z' = a, z(0) = 0, a = 1\nfit a in -100..100\nobserve y ~ normal(a, 1)\n";

    private static FitRequest Asked(string model, params string[] columns) =>
        new(Model.Parse(model))
        {
            Data = new DataRequest { Text = Fits.Table(4, 6, 4.5, 5.5) },
            Columns = columns,
            Bayes = true,
            Every = 1,
        };

    [Fact]
    public void A_band_is_that_of_the_posterior()
    {
        var bands = Assert.Single(Asked(Ramp, "z").Ask().Curves);
        Assert.Equal([0, 1, 2, 3, 4], bands.Times);
        Distribution last = bands.Curves["z"][4];
        Assert.Equal((1000, 0), (last.Count, bands.Curves["z"][0].Max));

        // Three standard errors of a thousand draws.
        Assert.Equal(20, last.Median, 0.25);
        Assert.Equal(20 - (1.96 * 2), last.Q025, 0.5);
        Assert.Equal(20 + (1.96 * 2), last.Q975, 0.5);
    }

    [Theory]
    [InlineData("a = 2*a", 4 + (2 * 2))]
    [InlineData("a = a*t", 4 + (((6 * 6) - (4 * 4)) / 2))]
    [InlineData("at 5: a = 0", 5)]
    public void A_scenario_changes_each_run_from_the_last_row_on(string change, double factor)
    {
        FitAnswer fit = (Asked($"{Ramp}scenario other: {change}", "z") with { Forecast = 2, Scenario = ["other"], Samples = 25 }).Ask();
        (IReadOnlyList<Distribution> baseline, IReadOnlyList<Distribution> other) = (fit.Curves[0].Curves["z"], fit.Curves[1].Curves["z"]);
        Assert.True(baseline[1].StandardDeviation > 0.25);
        Check.Near(baseline[3].Q75, other[3].Q75, 1e-8);
        Check.Near(factor * baseline[1].Q025, other[6].Q025, 1e-8);
        Check.Near(factor * baseline[1].Q975, other[6].Q975, 1e-8);
    }

    [Fact]
    public void An_index_gives_a_curve_for_each_group()
    {
        string model = Ramp + "index i in north, south\nc[i] = [1, 3]\nx[i]' = c[i], x[i](0) = 0";
        var curves = (Asked(model, "x[i], x[i]*c[i]") with { Samples = 20 }).Ask().Curves[0].Curves;
        Assert.Equal(["x[north]", "x[south]", "x[i]*c[i] (north)", "x[i]*c[i] (south)"], curves.Keys);
        Assert.Equal([4, 12, 4, 36], curves.Values.Select(curve => Math.Round(curve[4].Median, 9)));
    }

    [Fact]
    public void Runs_without_a_value_are_named()
    {
        FitAnswer fit = (Asked(Ramp, "z, sqrt(a - 5)") with { Samples = 100 }).Ask();
        Assert.Contains("no value of sqrt(a - 5),", Assert.Single(fit.Warnings, found => found.Code == Code.CurveUndefined).Message);
        Assert.InRange(fit.Curves[0].Curves["sqrt(a - 5)"][0].Undefined, 140, 260);
    }

    [Theory]
    [InlineData(Code.NoInfection, "Reff", "1")]
    [InlineData(Code.BadOption, "z", "0")]
    [InlineData(Code.BadMeasure, "z/z(9)", "1")]
    [InlineData(Code.BadCall, "t", "1")]
    public void A_wrong_curve_is_refused_before_the_search(string code, string column, string every)
    {
        var work = new Work { Progress = progress => Assert.Fail(progress.Stage) };
        Assert.Equal(code, Check.Refusal(() => (Asked(Ramp, column) with { Every = new Amount(every) }).Ask(work)).Code);
    }

    [Fact]
    public void Reff_is_R0_times_the_susceptible_share_in_JSON_and_CSV()
    {
        using var scratch = new Scratch();
        const string Formula = "beta/gamma*S/N";
        JsonElement curves = Command
            .Run("fit", "boarding-school", "--bayes", "--samples=25", "--columns", $"Reff,{Formula}", "--json", "--out", scratch["rt.csv"])
            .Json.GetProperty("curves");
        Assert.Equal(
            ("1978-01-21", "1978-02-04"),
            (curves.GetProperty("dates")[0].GetString(), curves.GetProperty("dates")[14].GetString())
        );
        foreach (string key in (string[])["q025", "median", "q975"])
        {
            Check.Near(
                curves.GetProperty(Formula).GetProperty(key)[6].GetDouble(),
                curves.GetProperty("Reff").GetProperty(key)[6].GetDouble(),
                1e-9
            );
        }

        string[][] rows = [.. File.ReadLines(scratch["rt.csv"]).Select(row => row.Split(','))];
        Assert.Equal(["6", "1978-01-27"], rows[7][..2]);
        Assert.Equal(curves.GetProperty("Reff").GetProperty("q975")[6].GetRawText(), rows[7][Array.IndexOf(rows[0], "Reff_q975")]);
    }

    [Fact]
    public void The_table_of_a_forecast_tells_its_curves_from_its_observations()
    {
        string[] rows = Command
            .Run("fit", "boarding-school", "--bayes", "--samples=25", "--columns=I", "--forecast=1", "--scenario=isolation", "--out=-")
            .Text.TrimEnd()
            .Split('\n');
        Assert.Equal("scenario,column,t,date,quantile,value,kind", rows[0]);
        Assert.Matches("^baseline,in_bed,15,1978-02-05,0.025,.*,observation$", rows[1]);
        Assert.Matches("^isolation,I,15,1978-02-05,0.975,.*,curve$", rows[^1]);
    }
}
