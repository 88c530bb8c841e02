using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Tests.Inference;

namespace Kermack.Tests.Cli;

public class FitCommandTests
{
    [Theory]
    [InlineData("--starts=30")]
    [InlineData("--bayes", "--samples=50")]
    public void Gives_the_same_bytes_on_any_threads(params string[] flags)
    {
        string On(string threads) =>
            Command
                .Run([
                    "fit",
                    "boarding-school",
                    "--json",
                    "--forecast=3",
                    "--scenario=isolation",
                    "--measure=peak(I)",
                    "--threads",
                    threads,
                    .. flags,
                ])
                .Text;
        Assert.Equal(On("1"), On("5"));
    }

    [Fact]
    public void Writes_the_fitted_model_with_its_comments()
    {
        using var scratch = new Scratch();
        JsonElement fit = Command.Run("fit", "boarding-school", "--set", "N=800", "--out", scratch["fitted.epi"], "--json").Json;
        string beta = fit.GetProperty("parameters").GetProperty("beta").GetProperty("estimate").GetRawText(),
            written = File.ReadAllText(scratch["fitted.epi"]);
        Assert.Contains($"\nbeta = {beta}    # a first guess", written);
        Assert.Contains("\nN = 800\n\nS(0) = N - I(0)", written);
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("leap")]
    public void A_fitted_model_runs_by_itself_and_by_chance(string method)
    {
        using var scratch = new Scratch();
        scratch.Write("y.csv", "date,y\n2021-01-01,2.4\n2021-05-01,1.2");
        string model = "X -> Y @ k*X\nk = 0.01, X(0) = 3, Y(0) = 10 - X(0)\nfit k, X(0)\nobserve y ~ normal(X, 0.1)";
        Assert.Equal(0, Command.WithInput(model, "fit", "-", scratch["y.csv"], "--out", scratch["fitted.epi"]).Status);
        JsonElement Run(params string[] flags) => Command.Run(["run", scratch["fitted.epi"], "--json", .. flags]).Json;
        Check.Near(1.2, Run("--measure=final(X)").GetProperty("measures").GetProperty("final(X)").GetDouble(), 1e-5);
        Check.Near(1.2, Run("--measure=X(120)", "--until=2021-05-01").GetProperty("measures").GetProperty("X(120)").GetDouble(), 1e-5);

        JsonElement runs = Run("--stochastic", method, "--runs=4000", "--seed=1", "--measure=peak(X)", "--measure=final(X + Y)");
        double Of(string measure, string key) => runs.GetProperty("measures").GetProperty(measure).GetProperty(key).GetDouble();
        Assert.Equal((2, 3, 10, 10), (Of("peak(X)", "min"), Of("peak(X)", "max"), Of("final(X + Y)", "min"), Of("final(X + Y)", "max")));
        Assert.Equal(2.4, Of("peak(X)", "mean"), 3 * Math.Sqrt(0.4 * 0.6 / 4000));
        Assert.Equal(Code.StartRounded, runs.GetProperty("warnings")[0].GetProperty("code").GetString());
    }

    [Fact]
    public void A_fitted_model_runs_along_the_draws_that_were_found()
    {
        using var scratch = new Scratch();
        scratch.Write("y.csv", Fits.Table(1, 3, 6, 7, 7.5, 7));
        string model =
            "X' = v, X(0) = 0, v = 1, w = 0, s = 1\nevery 1: w ~ normal(w, s)\nevery 1: v = 1 + w\nfit s in 0.1..9\nobserve y ~ normal(X, 0.2)";
        JsonElement fit = Command.WithInput(model, "fit", "-", scratch["y.csv"], "--out", scratch["fitted.epi"], "--json").Json;
        JsonElement run = Command.Run("run", scratch["fitted.epi"], "--measure=X(6)", "--json").Json;
        Check.Near(
            fit.GetProperty("series")[0].GetProperty("fitted")[5].GetDouble(),
            run.GetProperty("measures").GetProperty("X(6)").GetDouble(),
            1e-8
        );
        Assert.DoesNotContain(Code.DrawsStated, fit.GetRawText());
        Assert.Contains(Code.DrawsStated, Command.Run("fit", scratch["fitted.epi"], scratch["y.csv"], "--evaluate").Error);
    }

    [Theory]
    [InlineData("E(0) = I(0) = 1 # both\nk = 1", "I(0)")]
    [InlineData("E(0) = I(0) = 1\nk = 1", "E(0)")]
    [InlineData("E(0) = 0, I(0) = I_0 = 1,000; k = 1", "I_0")]
    [InlineData("E(0) = 0, I(0) = 1, k = β = 1", "beta")]
    [InlineData("E(0) = 0, I(0) = 1, k(0) = 1", "k")]
    [InlineData("E(0) = 0, I(0) = 1\nfit k", "k")]
    [InlineData("E(0) = 0, I(0) = 1\nindex i in a, \"75+\"\nc[i] = [1, 2]\nk = sum(i, c[i])", "c[\"75+\"]")]
    public void Rewritten_values_read_back(string lines, string name)
    {
        Model model = Model.Parse("E -> I @ k*E\n" + lines),
            changed = model.With(name, 0.125);
        Model again = Model.Parse(ValueRewriter.Rewrite(model, changed));
        Assert.Equal(changed.Values.State, again.Values.State);
        Assert.Equal(changed.Parameters.OrderBy(pair => pair.Key), again.Parameters.OrderBy(pair => pair.Key));
    }

    [Fact]
    public void Writes_a_tidy_forecast_the_draws_and_a_plot()
    {
        using var scratch = new Scratch();
        string[] rows = Command
            .Run(
                "fit",
                "boarding-school",
                "--bayes",
                "--samples=25",
                "--forecast=1978-02-06",
                "--out=-",
                "--draws",
                scratch["draws.csv"],
                "--plot",
                scratch["fit.svg"]
            )
            .Text.Split('\n');
        Assert.Equal("scenario,column,t,date,quantile,value", rows[0]);
        Assert.StartsWith("baseline,in_bed,16,1978-02-06,0.975,", rows[^2]);
        Assert.Equal(
            ("chain,draw,beta,gamma", 101),
            (File.ReadAllLines(scratch["draws.csv"])[0], File.ReadAllLines(scratch["draws.csv"]).Length)
        );
        Assert.All(["95% prediction", "Residual", "Feb"], text => Assert.Contains(text, File.ReadAllText(scratch["fit.svg"])));
    }

    [Fact]
    public void A_table_in_the_place_of_the_model_is_named_as_such() =>
        Assert.Contains("the model comes first", Command.Run("fit", "cases.csv", "sir").Error, StringComparison.Ordinal);

    [Fact]
    public async Task The_draws_in_Parquet_are_those_in_CSV()
    {
        using var scratch = new Scratch();
        string csv = Command.Run("fit", "boarding-school", "--bayes", "--samples=20", "--out=-", "--draws", scratch["draws.parquet"]).Text;
        await using FileStream file = File.OpenRead(scratch["draws.parquet"]);
        var read = await Parquet.Serialization.ParquetSerializer.DeserializeUntypedAsync(
            file,
            cancellationToken: TestContext.Current.CancellationToken
        );
        Assert.Equal(csv.TrimEnd().Split('\n').Skip(1).Select(row => row.Split(',')[3]), read.Data.Select(row => $"{row["gamma"]:R}"));
    }

    [Theory]
    [InlineData(Code.BadCall, "--scenario=isolation")]
    [InlineData(Code.BadCall, "--samples=100")]
    [InlineData(Code.BadCall, "--dates=soon")]
    [InlineData(Code.BadOption, "--starts=0")]
    [InlineData(Code.BadForecast, "--forecast=0.5")]
    [InlineData(Code.NoRowMatches, "--from=1999-01-01")]
    [InlineData(Code.BadMeasure, "--measure=I")]
    public void Refuses(string code, string flag)
    {
        Outcome outcome = Command.Run("fit", "boarding-school", flag);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(code, outcome.Error);
    }

    [Fact]
    public void Data_takes_differences_and_writes_no_formula() =>
        Assert.Equal(
            "time,'=total\n2,3\n3,1\n5,4\n6,10\n",
            Command
                .WithInput(
                    "day,=total\n1,1\n2,4\n3,5\n5,9\n6,19\n7,20",
                    "data",
                    "-",
                    "--difference",
                    "=total",
                    "--from=2",
                    "--to=6",
                    "--out=-"
                )
                .Text
        );

    [Fact]
    public void A_workbook_from_openpyxl_fits_like_the_clean_file()
    {
        Outside.RequireProgram(Outside.Python, "-c", "import openpyxl");
        using var scratch = new Scratch();
        scratch.Write("clean.csv", Fits.SchoolData);
        Outcome made = Outside.Execute(
            scratch.Folder,
            Outside.Python,
            "-c",
            """
            import csv, datetime, openpyxl
            book = openpyxl.Workbook()
            sheet = book.create_sheet("Boys")
            sheet.append(["Influenza, 1978"])
            sheet.merge_cells("A1:C1")
            sheet.append([])
            sheet.append(["Date", " In bed ", "Remark"])
            for day, count in reversed(list(csv.reader(open("clean.csv")))[1:]):
                sheet.append([datetime.date.fromisoformat(day), int(count), "=1/0"])
            sheet.append([datetime.date(1978, 2, 5), "NA"])
            sheet.append(["Source: the matron"])
            book.save("book.xlsx")
            """
        );
        Assert.Equal("", made.Error);
        string Estimates(string file) =>
            Command.Run("fit", "boarding-school", scratch[file], "--json").Json.GetProperty("parameters").GetRawText();
        Assert.Equal(Estimates("clean.csv"), Estimates("book.xlsx"));
    }

    [Fact]
    public void Agrees_with_SciPy_on_the_lockdown_in_Italy()
    {
        string data = Outside.Shared("data/surveillance/dpc-covid19-ita-andamento-nazionale.csv");
        JsonElement fit = Command
            .WithInput(
                """
                start 2020-02-10
                S -> E @ beta*S*I/N
                onset: E -> I @ E/4
                I -> R @ I/5
                N = 60e6, S(0) = N - 2*I(0), E(0) = I(0), R(0) = 0
                at 2020-03-20: beta = q*beta
                fit beta, q, I(0), k
                observe nuovi_positivi ~ negbin(0.2*new(onset), k)
                """,
                "fit",
                "-",
                data,
                "--until=2020-05-10",
                "--json"
            )
            .Json;

        // From SciPy: odeint, nbinom.logpmf, Nelder-Mead, and brentq on the profile.
        Check.Near(-585.88452956, fit.GetProperty("log_likelihood").GetDouble(), 1e-7);
        Assert.All(new[] { ("estimate", 0.2569416), ("lower", 0.2377302), ("upper", 0.2778361) }, pair =>
            Check.Near(pair.Item2, fit.GetProperty("parameters").GetProperty("q").GetProperty(pair.Item1).GetDouble(), 1e-4)
        );
    }
}
