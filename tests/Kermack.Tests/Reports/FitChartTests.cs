using Kermack.Questions;
using Kermack.Reports.Charts;
using Kermack.Reports.Fits;
using Kermack.Reports.Runs;

namespace Kermack.Tests.Reports;

public class FitChartTests
{
    private static readonly Lazy<FitAnswer> Falling = new(() =>
        new FitRequest(
            Model.Parse(
                """
                start 2021-03-01
                infection: S -> I @ b*S*I/1e6
                I -> R @ I/4
                S(0) = 1e6, I(0) = 4000, R(0) = 0, b = 0.1
                fit b in 0.01..1
                observe cases ~ lognormal(new(infection), 0.1)
                observe deaths ~ lognormal(new(R)/100, 0.1)
                """
            )
        )
        {
            Data = new DataRequest { Text = "date,cases,deaths\n2021-03-08,1730,43\n2021-03-15,610,15\n2021-03-22,210,5.3" },
            Bayes = true,
            Samples = 25,
            Forecast = 56,
            Columns = ["Reff"],
        }.Ask()
    );

    [Fact]
    public void Each_series_and_curve_has_a_panel_with_its_name()
    {
        Chart chart = FitCharts.Of(Falling.Value, isLog: false);
        string[] names = ["cases, per week", "deaths, per week", "Effective reproduction number (Reff)"];
        Assert.Equal(names, chart.Facets.Select(facet => facet.Chart.Title));
        Assert.Equal(1, chart.Facets[2].Chart.Layers.OfType<HorizontalRule>().Single().At);
        Assert.InRange(1, chart.Facets[2].Chart.YRange!.Value.Low, chart.Facets[2].Chart.YRange!.Value.High);
        Assert.Superset(
            new HashSet<string>([.. names, "Forecast"]),
            ChartRenderer.Draw(chart).Captions.Select(caption => caption.Text).ToHashSet()
        );
    }

    [Fact]
    public void A_comment_on_an_observation_names_its_panel()
    {
        const string Text = """
            index i in north, south
            X' = a
            X(0) = 0, a = 1
            observe x[i] ~ normal(i*X, 1) # Cases, confirmed
            observe y ~ normal(X,
                1)                        # Deaths
            observe z ~ normal(X, 1)
            """;
        var data = new DataRequest { Text = "t,north,south,y,z\n1,1,2,1,1\n2,2,4,2,2" };
        Chart chart = FitCharts.Of(new FitRequest(Model.Parse(Text)) { Data = data, Evaluate = true }.Ask(), isLog: false);
        string[] names = ["Cases, confirmed (north)", "Cases, confirmed (south)", "Deaths", "z"];
        Assert.Equal([.. names, .. names.Select(name => $"Residuals of {name}")], chart.Facets.Select(facet => facet.Chart.Title));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_falling_forecast_stays_within_the_axis(bool isLog)
    {
        Chart deaths = FitCharts.Of(Falling.Value, isLog).Facets[1].Chart;
        IReadOnlyList<double> forecast = deaths.Layers.OfType<Line>().Single(line => line.Stroke == Stroke.Dashed).Y;
        Assert.InRange(forecast[^1], 1e-4, 1e-2);
        Assert.All(forecast, value => Assert.InRange(Axis.Vertical(deaths, 0).Fraction(value), 0, 1));
    }

    [Theory]
    [InlineData("every 7: k = k + 1")]
    [InlineData("index w in 1..104\nat 7*w: k = w")]
    public void A_rare_event_stands_out_among_weekly_ones(string weekly)
    {
        var model = Model.Parse($"x' = k, x(0) = 0, k = 1\nuntil 730\n{weekly}\nat 70: x = 0");
        ILookup<bool, VerticalRule> isMark = RunCharts
            .EventRules(model.Simulate().Events)
            .Cast<VerticalRule>()
            .ToLookup(rule => rule.IsMark);
        Assert.Equal((70, "at 70"), isMark[false].Select(rule => (rule.At, rule.Text)).Single());
        Assert.Equal(104, isMark[true].Count(rule => rule.Text is null));
    }

    [Theory]
    [InlineData(0.1, 4)]
    [InlineData(0.94, 2)]
    public void The_name_of_an_event_gives_way_to_a_curve(double level, int most)
    {
        Layer[] layers =
        [
            .. Enumerable.Range(0, 4).Select(at => new VerticalRule(50 + (at / 10.0), $"event {at}")),
            new Line([0, 100], [level, level]),
            new Line([0, 100], [level - 0.04, level - 0.04]),
        ];
        Figure figure = ChartRenderer.Draw(new Chart("", "", "", layers) { YRange = new Interval(0, 1) });
        Assert.Equal(most, figure.Captions.Count(caption => caption.Text.StartsWith("event", StringComparison.Ordinal)));
    }
}
