using Kermack.Diagnostics;
using Kermack.Simulation;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class EffectiveNumberTests
{
    private const string Sir = "S' = -βSI/N; I' = βSI/N - γI; R' = γI; N = S + I + R\nγ = 0.1, S(0) = 900, I(0) = 100, R(0) = 0\n";

    [Theory]
    [InlineData("β = 0.3")]
    [InlineData("β = 0.3*(1 + 0.5*sin(t/5))")]
    [InlineData("β = if(t < 20, 0.3, 0.1)")]
    [InlineData("β = 0.3\nat 20: β = β/2\nwhen R > 500: γ = 0.2")]
    [InlineData("β = kγ, k = 3\nat 20: k = 1")]
    public void Follows_events_and_time(string rate)
    {
        TimeSeries series = Model.Parse(Sir + rate).Simulate().Sample(every: 5, columns: "Reff, β*S/(γ*N)");
        Assert.All(series["Reff"].Zip(series["β*S/(γ*N)"]), pair => Check.Near(pair.Second, pair.First, 1e-12));
    }

    [Theory]
    [InlineData("Reff(0)", "2.7")]
    [InlineData("when(Reff < 1)", "peak_time(I)")]
    [InlineData("when(Reff*I = 300)", "when(0.003*S*I = 300)")]
    [InlineData("trough(Reff)", "0.003*final(S)")]
    [InlineData("peak(Reff*I)", "peak(0.003*S*I)")]
    [InlineData("total(γ*Reff*I)", "900 - final(S)")]
    public void Stands_in_measures(string measure, string same)
    {
        Trajectory run = Model.Parse(Sir + "β = 0.3").Simulate();
        Check.Near(run.Measure(same), run.Measure(measure), 1e-7);
    }

    [Theory]
    [InlineData("SIS in one equation", 2.25)]
    [InlineData("SIS multiplied out", 2.25)]
    [InlineData("saturating incidence", 0.001 * 900 / 2 / 0.21)]
    [InlineData("the square of I", 0.7 * 0.3 / 0.16)]
    public void Is_new_infections_per_infected_person(string name, double expected) =>
        Check.Near(expected, Model.Parse(CatalogueTests.TextOf(name)).Simulate().Measure("Reff(0)"), 1e-12);

    [Fact]
    public void Gives_way_to_the_models_own_name() => Assert.Equal(7, Model.Parse(Sir + "β = 0.3, Reff = 7").Simulate().Measure("Reff"));

    [Theory]
    [InlineData("x' = -x; x(0) = 1", "final(Reff)", Code.NoInfection)]
    [InlineData("x' = -x; x(0) = 1", "R0()", Code.NoInfection)]
    [InlineData(Sir + "β = 0.3", "final((Reff)')", Code.MisplacedEffective)]
    [InlineData(Sir + "β = 0.3", "Reff", Code.BadMeasure)]
    public void Is_refused_where_it_has_no_meaning(string text, string measure, string code) =>
        Assert.Equal(code, Check.Refusal(() => Model.Parse(text).Simulate().Measure(measure)).Code);
}
