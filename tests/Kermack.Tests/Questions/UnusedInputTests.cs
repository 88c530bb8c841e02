using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;

namespace Kermack.Tests.Questions;

public class UnusedInputTests
{
    private static readonly Model Sir = Model.Parse(
        "S -> I @ b*S*I\nI -> R @ I\nS(0) = 99, I(0) = 1, R(0) = 0, b = 0.02\nuntil 1\nscenario less: b = 0.01"
    );

    [Theory]
    [InlineData("show", "")]
    [InlineData("analyze", "")]
    [InlineData("compare", "")]
    [InlineData("phase", "")]
    [InlineData("bifurcate", "")]
    [InlineData("convert", "")]
    [InlineData("sensitivity", "")]
    [InlineData("find", """, "name": "b", "where": "b = 0.03" """)]
    public void A_seed_without_chance_draws_one_warning(string question, string more) =>
        Assert.Single(Ask($$"""{"ask": "{{question}}", "seed": 3{{more}}}""").Warnings, each => each.Code == Code.IdleOption);

    [Fact]
    public void A_front_ends_own_seed_draws_none() =>
        Assert.DoesNotContain(Seeds.Steady(new SensitivityRequest(Sir)).Ask().Warnings, each => each.Code == Code.IdleOption);

    [Fact]
    public void An_item_of_a_list_is_one_value()
    {
        Tables.Sample.Error(Code.AmbiguousComma, () => Ask("""{"ask": "sweep", "vary": {"b": ["1,500", "2"]} }"""));
        Assert.Equal(2, ((SweepAnswer)Ask("""{"ask": "sweep", "vary": {"b": ["min(0.01, 1)", "0.02"]} }""")).Result.Job.Runs);
    }

    private static Answer Ask(string json) => Request.FromJson(JsonSerializer.Deserialize<JsonElement>(json), Sir).Ask();
}
