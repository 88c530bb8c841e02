using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions;

namespace Kermack.Tests.Cli;

public sealed class FitEachCommandTests : IDisposable
{
    private const string Shares = "x' = 0, x(0) = 1, N = column(\"population\")\nfit p\nobserve y ~ poisson(p*N)\n";

    // The population of 02 changes, so it has no fit.
    private const string Places =
        "t,place,population,y\n1,01,100,1\n1,02,200,10\n1,../=x,50,<5\n2,01,100,5\n2,02,201,20\n2,../=x,50,6\n3,01,100,-2\n4,01,100,3";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_label_has_the_fit_of_its_rows_and_a_failure_ends_nothing()
    {
        Outcome outcome = Each("--json");
        JsonElement each = outcome.Json.GetProperty("each");
        Assert.Equal(["01", "02", "../=x"], each.EnumerateObject().Select(label => label.Name));
        Assert.Equal(Fit("--filter", "place=01", "--json").Text.TrimEnd(), each.GetProperty("01").GetRawText());
        Check.Near(0.03, each.GetProperty("01").GetProperty("parameters").GetProperty("p").GetProperty("estimate").GetDouble(), 1e-5);
        Assert.Equal(Code.ColumnVaries, each.GetProperty("02").GetProperty("errors")[0].GetProperty("code").GetString());
        Assert.Contains("K633: place 02 has no fit (K631)", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("K630: For place 01:", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_text_has_a_row_for_each_label() => Assert.Matches(@"(?s)02 +failed: K631.*\n  01 +0\.03 \(", Each().Text);

    [Theory]
    [InlineData("--each", "place")]
    [InlineData("--filter", "place=a")]
    public void The_text_tells_that_dates_were_moved(params string[] flags)
    {
        _scratch.Write("weeks.csv", "week_start,place,population,y\n2021-03-01,a,9,1\n2021-03-08,a,9,2");
        Assert.Contains(
            "2021-03-01 becomes 2021-03-07 (--date-marks end",
            Command.WithInput(Shares, ["fit", "-", _scratch["weeks.csv"], .. flags]).Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_moment_has_each_label_s_own_date()
    {
        // x = t^2 passes 4 two days after the start, which is the day before a label's first row.
        _scratch.Write(
            "apart.csv",
            "date,place,y\n2021-03-01,a,1\n2021-03-02,a,3\n2021-03-03,a,5\n2021-03-11,b,1\n2021-03-12,b,3\n2021-03-13,b,5"
        );
        const string Text = "f: -> x @ r*t\nx(0) = 0, r = 2\nfit r\nobserve y ~ poisson(new(f))";
        Assert.Matches(
            @"as a date\n +a .* 2021-03-02 \(.*\n +b .* 2021-03-12 \(",
            Command.WithInput(Text, ["fit", "-", _scratch["apart.csv"], "--each", "place", "--measure", "when(x > 4)"]).Text
        );
    }

    [Fact]
    public void A_fault_of_all_is_an_error()
    {
        Outcome outcome = Each("--difference", "deaths");
        Assert.Equal((2, ""), (outcome.Status, outcome.Output));
        Assert.Contains("error K305", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Tables_are_joined_under_their_labels()
    {
        string[] lines = Each("--out", "-").Text.TrimEnd().Split('\n');
        Assert.StartsWith("place,column,t,observed,", lines[0], StringComparison.Ordinal);
        Assert.Equal(["01", "01", "01", "../=x", "../=x"], lines.Skip(1).Select(line => line.Split(',')[0]));
    }

    [Fact]
    public void Each_fitted_model_has_a_file_beside_the_one_named()
    {
        _ = Each("--out", _scratch["fitted.epi"]).Text;
        Assert.Equal(
            ["fitted-01.epi", "fitted-____x.epi"],
            Directory.GetFiles(_scratch.Folder, "*.epi").Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        Assert.Equal(100, Model.Parse(File.ReadAllText(_scratch["fitted-01.epi"])).Parameters["N"]);
    }

    [Fact]
    public void The_plot_names_a_panel_for_each_fit_and_says_which_has_none()
    {
        _ = Each("--plot", _scratch["all.svg"]).Text;
        Assert.Matches("(?s)>01<.*>../=x<.*There is no fit for 02", File.ReadAllText(_scratch["all.svg"]));
    }

    [Fact]
    public void A_censored_row_has_its_limits_and_no_observed_number()
    {
        JsonElement series = Fit("--filter", "place=../=x", "--json").Json.GetProperty("series")[0];
        Assert.Equal(
            ("[null,6]", "<5"),
            (series.GetProperty("observed").GetRawText(), series.GetProperty("censored")[0].GetProperty("text").GetString())
        );
        Assert.Contains("\ny,1,<5,", Fit("--filter", "place=../=x", "--out=-").Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_request_in_JSON_takes_the_column_and_tells_its_progress()
    {
        string json = JsonSerializer.Serialize(
            new
            {
                ask = "fit",
                model = Shares,
                text = Places,
                each = "place",
            }
        );
        var request = (FitEachRequest)Request.FromJson(JsonElement.Parse(Request.FromJson(JsonElement.Parse(json)).ToJson()));
        List<Progress> told = [];
        FitEachAnswer answer = request.Ask(new Work { Progress = told.Add });
        Assert.Equal(["01", "../=x"], answer.Fits.Keys);
        Assert.Equal(["02"], answer.Failures.Keys);
        Assert.Equal([(0, 3), (1, 3), (2, 3), (3, 3)], told.Select(each => (each.Done, each.Total)).Distinct());
    }

    [Fact]
    public void Data_keeps_suppressed_cells_in_its_JSON_and_its_clean_file()
    {
        Outcome Data(string flag) => Command.WithInput(Places, "data", "-", "--group", "place", "--to", "2", "--columns", "y", flag);
        Assert.Equal("time,y[01],y[02],y[../=x]\n1,1,10,<5\n2,5,20,6\n", Data("--out=-").Text);
        Assert.Equal(
            """{"y[../=x]":[{"row":0,"text":"<5","low":null,"high":5}]}""",
            Data("--json").Json.GetProperty("censored").GetRawText()
        );
    }

    private Outcome Each(params string[] flags) => Fit(["--each", "place", .. flags]);

    private Outcome Fit(params string[] flags)
    {
        _scratch.Write("places.csv", Places);
        return Command.WithInput(Shares, ["fit", "-", _scratch["places.csv"], .. flags]);
    }
}
