using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;
using Kermack.Tables;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

public class ForecastInputTests
{
    private const string Steady = "f: -> x @ r\nx(0) = 0\nobserve y ~ normal(new(f), 0.0001)\n";

    private static Forecast Under(string lines, string change) =>
        Fit($"{Steady}{lines}\nscenario s: {change}", Table(10, 10, 10), new FitOptions { Starts = 1 }).Forecast(2, "s");

    [Theory]
    [InlineData("T = 1\nat T: r = 2*r", "T = 4")]
    [InlineData("T = 1\nat T: r = 2*r", "T = 3")]
    [InlineData("T = 1\nwhen t > T: r = 2*r", "T = 4")]
    [InlineData("T = 9\nat T: r = 2*r", "T = 2")]
    [InlineData("T = 8, U = T + 1\nat U: r = 2*r", "T = T - 7")]
    public void A_scenario_may_not_move_an_event_across_the_last_row(string lines, string change) =>
        Assert.Equal(Code.BadForecast, Check.Refusal(() => Under($"r = 10\nfit r\n{lines}", change)).Code);

    [Theory]
    [InlineData("r = 10, T = 9\nfit r\nat T: r = 2*r", "T = 4", 20)]
    [InlineData("r = 10, T = 9\nfit r\nat T: r = 2*r", "T = 3", 20)]
    [InlineData("r = 10, q = 1\nfit r\nat 1, 4: r = q*r", "q = 3", 30)]
    [InlineData("r = 2*a, a = 5\nfit a", "a = 2*a", 20)]
    [InlineData("r = 2*a, a = 5\nfit a\nat 9: r = 0", "a = 2*a", 20)]
    [InlineData("r = a*m, a = 10, m = 1\nfit a\nat 4: m = 3", "r = r/2", 15)]
    [InlineData("r = a*m, a = 10, m = 1\nfit a\nat 4: m = 3", "r = a*m/2", 15)]
    [InlineData("r = 2*a, a = 5\nfit a", "a = 3*a, r = r/2", 15)]
    [InlineData("r = 10, q = 1\nfit r\nat 1: r = q*r", "q = 3", 10)]
    [InlineData("r = 10, q = 1\nfit r\nevery 1 until 2: r = q*r", "at 4: q = 3", 10)]
    [InlineData("r = 2*a, a = 5\nfit a\nat 1: r = 1*r", "a = 2*a", 10)]
    public void A_scenario_acts_or_is_named_in_a_warning(string lines, string change, double expected)
    {
        Forecast forecast = Under(lines, change);
        Check.Near(expected, forecast.Series[0].At(0.5)[^1], 1e-3);
        Assert.Equal(
            expected == 10 ? ["An event has already set r. Change that itself, as in: scenario s: r = ..."] : [],
            forecast.Warnings.Where(found => found.Code == Code.BadForecast).Select(found => found.Mend)
        );
    }

    [Fact]
    public void Another_column_has_its_latest_number_and_a_row_without_one_is_named()
    {
        FitResult fit = Fit(Still + "fit p\nobserve y ~ normal(\"n\"*p, 0.0001)", "t,n,y\n1,1,10\n2,,20\n3,1,10\n4,,\n5,5,\n6,7,");
        Assert.Equal([10, 50, 70, 70], fit.Forecast(4).Series[0].At(0.5).Select(value => Math.Round(value, 1)));
        Assert.Contains(
            "where n has no number: 20",
            fit.Warnings.Single(found => found.Code == Code.RowsNotFitted).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void One_sum_has_the_period_that_was_asked_for()
    {
        Dataset days = Data("date,y\n" + string.Concat(Enumerable.Range(1, 30).Select(day => $"2021-04-{day:00},10\n")));
        var binding = new DataBinding(Model.Parse(Steady + "r = 10\nfit r"), days.Summing(SummingPeriod.Month));
        Assert.Equal(("2021-03-31", 30.0), (binding.TimeText(0), binding.Last));
        Assert.Equal([61], Forecast.RowsUpTo(binding, 61)[0].Times);
    }
}
