using Kermack.Diagnostics;
using Kermack.Formats.Writing;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Questions;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

/// <summary>Fits to rises, groups, sums and constants of a table. Each estimate is a sum of counts over a sum of exposures.</summary>
public class SurveillanceFitTests
{
    private const string Steady = "births: -> x @ m\nx(0) = 0, m = 1\nfit m\n";
    private const string Totals = "date,y\n2021-03-01,10\n2021-03-03,20\n2021-03-05,30\n2021-03-06,35\n2021-03-13,82\n2021-03-15,94";
    private const string Regions = "t,region,population,tests,y\n1,01,100,10,1\n1,02,200,20,10\n2,01,100,30,5\n2,02,200,20,20";

    [Fact]
    public void Each_rise_covers_the_time_since_the_report_before()
    {
        FitAnswer answer = new FitRequest(Model.Parse(Steady + "observe y ~ poisson(new(births))"))
        {
            Data = new() { Text = Totals, Difference = ["y"] },
            Forecast = "4",
        }.Ask();
        Check.Near(84.0 / 14, answer.Fit.Parameters["m"].Value, 1e-5);
        Assert.Equal([12, 12, 6, 42, 12], answer.Fit.Series[0].Expected.Select(value => Math.Round(value, 2)));
        Assert.InRange(answer.Bands[0].At(0.5)[3], 40, 44);
        Assert.All(answer.Forecasts[0].Series[0].At(0.5), median => Assert.InRange(median, 11, 13));
        Assert.Empty(answer.Warnings);
    }

    [Fact]
    public void A_run_without_a_start_begins_at_the_report_before_the_first_rise() =>
        Assert.Equal(
            "2021-03-06",
            new DataBinding(
                Model.Parse(Steady + "observe y ~ poisson(new(births))"),
                Data(Totals).Differencing("y").Between("2021-03-13", null)
            ).TimeText(0)
        );

    [Fact]
    public void A_formula_of_one_moment_takes_only_the_rises_of_the_usual_period()
    {
        FitResult fit = Model.Parse(Steady + "observe y ~ poisson(2*m)").Fit(Data(Totals).Differencing("y"));
        Check.Near(32.0 / 6, fit.Parameters["m"].Value, 1e-5);
        Assert.Contains(
            "47 in the row for 2021-03-13",
            fit.Warnings.Single(each => each.Code == Code.RowsNotFitted).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("poisson(m)", 6, true)]
    [InlineData("normal(m + 40)", -43.25, false)]
    public void A_negative_count_is_left_out_and_quoted(string noise, double mean, bool warns)
    {
        FitResult fit = Fit(Still + $"m = 1\nfit m in -99..99\nobserve y ~ {noise}", Table(4, -31, 6, 8));
        Check.Near(mean, fit.Parameters["m"].Value, 1e-5);
        Assert.Equal(
            warns,
            fit.Warnings.Any(each => each.Code == Code.RowsNotFitted && each.Message.Contains("-31", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_column_of_changes_is_no_count() =>
        Assert.Equal(
            Code.ImpossibleCount,
            Assert.Throws<InputException>(() => Fit(Still + "fit m\nobserve y ~ poisson(m)", Table(4, -3, -6, 8))).Diagnostics[0].Code
        );

    [Theory]
    [InlineData("poisson(p[i]*N[i])", 0.03, 0.075)]
    [InlineData("binomial(\"tests\", p[i])", 0.15, 0.75)]
    public void Groups_find_their_own_columns(string noise, double first, double second)
    {
        FitResult fit = Grouped(
            $"index i in 1..2\nN[i] = column(\"population\")\nfit p[i] in 0..1\nobserve y[i] ~ {noise}",
            Regions,
            "region"
        );
        Check.Near(first, fit.Parameters["p[1]"].Value, 1e-4);
        Check.Near(second, fit.Parameters["p[2]"].Value, 1e-4);
    }

    [Fact]
    public void Labels_follow_the_order_of_the_heading_and_not_that_of_the_formula()
    {
        FitResult fit = Grouped(
            "index i, j in a, b\nw[j] = [1, 10]\nfit p[i]\nobserve y[i, j] ~ poisson(w[j]*p[i])",
            "t,from,to,y\n1,a,a,2\n1,a,b,20\n1,b,a,3\n1,b,b,30",
            "from",
            "to"
        );
        Check.Near(2, fit.Parameters["p[a]"].Value, 1e-5);
    }

    [Fact]
    public void Many_groups_that_scatter_too_much_share_one_warning()
    {
        string table = "t,r,y\n" + string.Concat(Enumerable.Range(0, 30).Select(at => $"{at % 6},{1 + (at / 6)},{at % 2 * 50}\n"));
        FitResult fit = Grouped("index i in 1..5\nw[i] = 1\nfit p\nobserve y[i] ~ poisson(p*w[i])", table, "r");
        Assert.EndsWith("So do y[2], y[3], y[4] and y[5].", Assert.Single(fit.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Warns_of_groups_that_the_model_lacks() =>
        Assert.Contains(Code.GroupsNotObserved, Grouped("fit p\nobserve \"y[01]\" ~ poisson(p)", Regions, "region").Codes());

    [Theory]
    [InlineData("t,population,y\n1,100,2\n2,100,4", null, 0.03)]
    [InlineData("t,population,y\n1,100,2\n2,,4", null, 0.03)]
    [InlineData("t,population,y\n1,100,2\n2,101,4", "N=50", 0.06)]
    public void A_parameter_takes_its_column_unless_it_is_set(string table, string? set, double share)
    {
        FitAnswer answer = new FitRequest(
            Model.Parse("x' = 0, x(0) = N, N = column(\"population\")\nfit p in 0..100/N\nobserve y ~ poisson(p*x)")
        )
        {
            Data = new() { Text = table },
            Set = set is null ? [] : [set],
        }.Ask();
        Check.Near(share, answer.Fit.Parameters["p"].Value, 1e-5);
        Assert.Equal(3 / share, Model.Parse(answer.FittedText!).Parameters["N"]!.Value, 6);
    }

    [Fact]
    public void A_column_that_varies_is_no_parameter()
    {
        const string Text = Still + "N = column(\"size\")\nfit p\nobserve y ~ poisson(p*N)";
        Diagnostic error = Check.Refusal(() => Fit(Text, "t,size,y\n1,100,2\n2,101,4"));
        Assert.Equal((Code.ColumnVaries, 3), (error.Code, error.Place!.Line));
        Assert.Contains("Set = N=", Check.Refusal(() => Model.Parse(Text + "\np = 1").Simulate()).Mend, StringComparison.Ordinal);
        Assert.Contains("N = column(\"size\")", EpiWriter.Write(Model.Parse(Text)).Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("N = column(\"size\")/2", Code.WrongArguments)]
    [InlineData("y' = 0, y(0) = column(\"size\")", Code.WrongArguments)]
    [InlineData("N = column(\"size\")\nN = 5", Code.DefinedTwice)]
    public void A_column_stands_alone(string lines, string code) =>
        Assert.Equal(code, Check.Refusal(() => Model.Parse(Still + lines)).Code);

    [Fact]
    public void A_model_may_have_a_column_of_its_own() =>
        Assert.Equal(6, Model.Parse(Still + "column(a) = 2*a\nN = column(3)").Parameters["N"]);

    [Theory]
    [InlineData("new(births)*N/50", false)]
    [InlineData("7*m*N/50", true)]
    public void A_sum_is_fitted_as_a_flow_and_a_constant_is_not_summed(string mean, bool warns)
    {
        string table = "day,size,y\n" + string.Concat(Enumerable.Range(1, 14).Select(day => $"{day},50,{day % 2}\n"));
        FitResult fit = Model
            .Parse(Steady + $"N = column(\"size\")\nobserve y ~ poisson({mean})")
            .Fit(Data(table).Summing(Kermack.Tables.SummingPeriod.Week));
        Check.Near(0.5, fit.Parameters["m"].Value, 1e-5);
        Assert.Equal(warns, fit.Codes().Contains(Code.DoubtfulSum));
    }

    private static FitResult Grouped(string lines, string table, params string[] groups) =>
        new FitRequest(Model.Parse(Still + lines))
        {
            Data = new() { Text = table, Group = groups },
        }
            .Ask()
            .Fit;
}
