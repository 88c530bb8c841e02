using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Scoring;
using Kermack.Questions;

namespace Kermack.Tests.Cli;

public sealed class ForecastScoreTests : IDisposable
{
    private const string Header = "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value\n";

    // The logarithm of the count is a random walk that is seen without error.
    private const string Walk =
        "x' = 0, x(0) = 0\nat 0: x ~ normal(0, 10)\nevery 1 from 0.5: x ~ normal(x, 0.2)\nobserve cases ~ lognormal(exp(x), 0.001)";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Scores_quantiles_as_worked_by_hand()
    {
        string forecasts = Header + Rows("0.25,8", "0.5,10", "0.75,14") + "2024-01-06,trend,0,2024-01-06,01,pmf,up,0.4\n";
        JsonElement answer = Score(forecasts).Json;

        // The truth is 15, so the losses are 2(0.25)(7), 2(0.5)(5) and 2(0.75)(1). The baseline has 7, 9 and 11.
        Assert.Equal(10.0 / 3, Number(answer, "wis"), 12);
        Assert.Equal(10.0 / 16, Number(answer, "relative_wis"), 12);
        Assert.Equal(((0.5 * Math.Log(16.0 / 9)) + Math.Log(16.0 / 11) + (1.5 * Math.Log(16.0 / 15))) / 3, Number(answer, "wis_log"), 12);
        Assert.Equal((0, -1), (Number(answer, "coverage50"), Number(answer, "bias")));
        Assert.Equal(JsonValueKind.Null, answer.GetProperty("scores").GetProperty("coverage95").ValueKind);
        Assert.All([Code.NotScored, Code.OtherLevels], code => Assert.Contains(code, answer.GetProperty("warnings").GetRawText()));
    }

    [Theory]
    [InlineData("0.25,8", "0.5,7", "is below")]
    [InlineData("0.25,8", "0.25,9", "repeats")]
    [InlineData("0.25,8", "50,9", "not a level")]
    [InlineData("0.25,8", "0.5,many", "not a number")]
    public void Refuses_quantiles_that_make_no_sense(string first, string second, string cause) =>
        Assert.Matches($"(?s){Code.BadHubFile}.*{cause}", Score(Header + Rows(first, second)).Error);

    [Fact]
    public void The_baseline_is_a_symmetric_walk_from_the_last_value()
    {
        // Two steps of 2 or -2 end at -4, 0 or 4, with the chances 1/4, 1/2 and 1/4.
        var history = new History([1, 2, 3], [3, 1, 3], new Period(1, 0, false));
        Assert.Equal([0, 3, 3, 3, 7], history.Baseline(new("", "", 4, 1, 5, [0.2, 0.3, 0.5, 0.7, 0.8], []))!.Quantiles);
    }

    [Fact]
    public void A_brief_fit_forecasts_a_random_walk_as_its_formula_does()
    {
        int[] counts = [100, 120, 90, 130, 110];
        var request = new BacktestRequest(Model.Parse(Walk))
        {
            Data = new()
            {
                Text =
                    "t,place,cases\n"
                    + string.Concat(
                        Enumerable.Range(0, 10).SelectMany(place => counts.Select((count, at) => $"{at + 1},p{place},{count}\n"))
                    ),
            },
            Each = "place",
            First = "6",
        };
        QuantileForecast[] last = Array.FindAll(request.Ask().Cards[0].Forecasts, each => each.Horizon == 3);

        // After four steps the deviation is 0.4. The mean of ten quantiles from 200 paths each has a standard error of 0.015.
        Assert.Equal(Math.Log(110), last.Average(each => Math.Log(each.At(0.5))), 0.045);
        Assert.Equal(Math.Log(110) + (1.2816 * 0.4), last.Average(each => Math.Log(each.At(0.9))), 0.045);
    }

    [Fact]
    public void Lognormal_draws_whose_product_is_known_forecast_that_product()
    {
        // The rows fix a*b to within a percent, however unsure each factor is.
        const string model =
            "x' = 0, x(0) = 1, a = 1, b = 1\nat 0: a ~ lognormal(0, 1), b ~ lognormal(4, 1)\nobserve cases ~ lognormal(a*b*x, 0.01)";
        var request = new BacktestRequest(Model.Parse(model)) { Data = new() { Text = "t,cases\n1,100\n2,100\n3,100\n4,100\n" } };
        QuantileForecast next = request.Ask().Cards[0].Forecasts[0];
        double reach = 1.96 * 0.01 * Math.Sqrt(1.25);
        Assert.Equal(-reach, Math.Log(next.At(0.025) / 100), 0.003);
        Assert.Equal(reach, Math.Log(next.At(0.975) / 100), 0.003);
    }

    [Fact]
    public void Later_rows_threads_and_other_dates_change_no_forecast()
    {
        string[] Made(int sixth, params string[] flags) =>
            [
                .. Backtest($"t,cases\n1,10\n2,12\n3,9\n4,13\n5,11\n6,{sixth}\n", ["--out", "-", .. flags])
                    .Text.Split('\n')
                    .Where(line => line.StartsWith("6,", StringComparison.Ordinal)),
            ];
        Assert.Equal(4 * 23, Made(12).Length);
        Assert.Equal(Made(12, "--threads", "1"), Made(500, "--threads", "3", "--first", "6"));
    }

    [Fact]
    public void A_forecast_sees_only_its_own_version_and_is_scored_on_the_newest()
    {
        static string Table(int revised) => $"as_of,t,cases\n4,1,10\n4,2,12\n4,3,9\n5,1,10\n5,2,12\n5,3,{revised}\n5,4,{revised}\n";
        string[] Made(int revised, char date) =>
            [.. Backtest(Table(revised), "--as-of", "as_of", "--out", "-").Text.Split('\n').Where(line => line.StartsWith(date))];
        Assert.Equal(Made(9, '4'), Made(90, '4'));
        Assert.NotEqual(Made(9, '5'), Made(90, '5'));
        JsonElement answer = Backtest(Table(90), "--as-of", "as_of", "--json").Json;
        Assert.Equal((1, 0, -1), (Number(answer, "targets"), Number(answer, "coverage95"), Number(answer, "bias")));
    }

    [Fact]
    public void A_failed_fit_is_named_and_scored_as_the_baseline()
    {
        // A lognormal observation cannot be zero.
        const string table = "t,place,cases\n1,a,10\n2,a,12\n3,a,9\n4,a,13\n5,a,11\n1,b,3\n2,b,0\n3,b,4\n4,b,2\n5,b,6\n";
        JsonElement answer = Backtest(table, "--each", "place", "--last", "5", "--json").Json;
        Assert.Equal("b", Assert.Single(answer.GetProperty("failed").EnumerateArray()).GetProperty("location").GetString());
        Assert.Equal(1, answer.GetProperty("by_location").GetProperty("b").GetProperty("relative_wis").GetDouble());
        Assert.Contains(Code.ForecastFailed, answer.GetProperty("warnings").GetRawText());
    }

    [Fact]
    public void Several_models_write_their_median_which_score_reads_back()
    {
        string wide = _scratch.Write("wide.epi", Walk.Replace("0.2", "s", StringComparison.Ordinal) + "\nfit s ~ lognormal(0, 0.2)"),
            data = _scratch.Write(
                "data.csv",
                "date,location,cases\n2024-01-01,01,10\n2024-01-02,01,12\n2024-01-03,01,9\n2024-01-04,01,13\n2024-01-05,01,11\n"
            );
        JsonElement tested = Command
            .Run(
                "backtest",
                _scratch.Write("walk.epi", Walk),
                wide,
                data,
                "--each",
                "location",
                "--target",
                "inc",
                "--out",
                _scratch["f.csv"],
                "--plot",
                _scratch["f.svg"],
                "--json"
            )
            .Json;
        double Top(string file) =>
            double.Parse(File.ReadAllLines(_scratch[file])[23].Split(',')[^1], System.Globalization.CultureInfo.InvariantCulture);
        Assert.StartsWith(Header + "2024-01-05,inc,0,2024-01-05,01,quantile,0.01,", File.ReadAllText(_scratch["f.csv"]));
        Assert.Equal((Top("f-walk.csv") + Top("f-wide.csv")) / 2, Top("f.csv"), 9);
        Assert.Equal(
            tested.GetProperty("scores").GetRawText(),
            Command.Run("score", _scratch["f.csv"], data, "--json").Json.GetProperty("scores").GetRawText()
        );
    }

    [Fact]
    public void A_fit_for_each_place_writes_one_file_for_the_hub()
    {
        string data = _scratch.Write("data.csv", "t,place,cases\n1,01,10\n2,01,12\n1,02,30\n2,02,40\n");
        string written = Command
            .Run("fit", _scratch.Write("walk.epi", Walk), data, "--each", "place", "--forecast", "2", "--target", "inc", "--out", "-")
            .Text;
        Assert.Equal(1 + (2 * 2 * 23), written.Count('\n'));
        Assert.Contains("\n3,inc,1,4,02,quantile,0.99,", written);
    }

    [Fact]
    public void A_request_in_json_takes_several_tables()
    {
        var request = new ScoreRequest
        {
            Forecasts = new() { Text = Header + Rows("0.5,10") },
            Truth = new() { Text = "date,cases\n2023-12-30,9\n2024-01-06,15\n" },
            Baseline = new() { Text = Header + Rows("0.5,5") },
        };
        Assert.Equal(0.5, ((ScoreAnswer)Request.FromJson(JsonElement.Parse(request.ToJson())).Ask()).Scores.RelativeWis);
    }

    private static string Rows(params string[] quantiles) =>
        string.Concat(quantiles.Select(each => $"2024-01-06,inc,0,2024-01-06,01,quantile,{each}\n"));

    private static double Number(JsonElement answer, string key) => answer.GetProperty("scores").GetProperty(key).GetDouble();

    private Outcome Score(string forecasts) =>
        Command.Run(
            "score",
            _scratch.Write("f.csv", forecasts),
            _scratch.Write("truth.csv", "date,location,cases\n2023-12-23,1,7\n2023-12-30,1,9\n2024-01-06,1,15\n"),
            "--json"
        );

    private Outcome Backtest(string table, params string[] flags) =>
        Command.Run(["backtest", _scratch.Write("walk.epi", Walk), _scratch.Write("data.csv", table), .. flags]);
}
