using System.Text.Json;

namespace Kermack.Tests.Web;

/// <summary>What a reply holds for the page alone.</summary>
public class PageContentTests
{
    // Twenty separate SIR outbreaks with R0 = 2, of which the first is the largest.
    private const string Groups = """
        index i, j in 1..20
        C[i, j] = if(i == j, 1, 0)
        N[i] = 21000 - 1000*i
        S[i] -> I[i] @ beta*S[i]*sum(j, C[i, j]*I[j]/N[j])
        I[i] -> R[i] @ gamma*I[i]
        beta = 1, gamma = 0.5
        S[i](0) = N[i], I[i](0) = 1, R[i](0) = 0
        """;

    [Fact]
    public async Task Single_values_keep_their_sliders_beside_a_large_table()
    {
        JsonElement page = await Page("show", new { model = Groups });

        Assert.Equal(["beta", "gamma", "N[1]"], page.GetProperty("values").EnumerateArray().Take(3).Select(each => Text(each, "name")));
        Assert.Equal(210_020, page.GetProperty("population").GetDouble());
    }

    [Fact]
    public async Task The_peak_that_is_told_is_the_highest_of_the_groups()
    {
        JsonElement page = await Page("run", new { model = Groups, by = true });
        JsonElement told = page.GetProperty("figures").EnumerateArray().Single(each => Text(each, "label") == "Peak of I[1]");

        Assert.Equal(SirPeak(20_000, 10_000), double.Parse(Text(told, "value")!), 0.01);
    }

    [Theory]
    [InlineData("seasonal", "Peak of I")]
    [InlineData("cross-immunity", "Peak of I₁")]
    public async Task The_peak_that_is_told_is_of_the_infectious(string example, string label)
    {
        JsonElement page = await Page("run", new { model = Served.Example(example) });

        Assert.Contains(label, page.GetProperty("figures").EnumerateArray().Select(each => Text(each, "label")));
    }

    [Fact]
    public async Task The_panel_of_the_few_infected_has_their_peak_and_not_the_threshold()
    {
        JsonElement page = await Page("run", new { model = "S' = -S I/900, I' = S I/900 - I, S(0) = 1000, I(0) = 1" });
        JsonElement chart = page.GetProperty("chart");

        Assert.Equal(900, Assert.Single(Layers(chart, "horizontal")).GetProperty("at").GetDouble(), 1e-6);
        Assert.Empty(Layers(chart.GetProperty("below"), "horizontal"));
        Assert.Equal(
            SirPeak(1000, 900),
            Assert.Single(Layers(chart.GetProperty("below"), "markers")).GetProperty("y")[0].GetDouble(),
            1e-5
        );
    }

    [Theory]
    [InlineData("start 2020-03-01\nobserve seen ~ normal(x)\nfit a", new[] { "seen", "first guess" })]
    [InlineData("start 2020-03-01\nobserve seen ~ normal(x)", new[] { "seen", "first guess" })]
    [InlineData("observe absent ~ normal(x)\nfit a", new[] { "other", "seen" })]
    [InlineData("not a statement", new[] { "other", "seen" })]
    public async Task A_table_is_drawn_with_as_much_of_the_model_as_suits_it(string lines, string[] labels)
    {
        JsonElement page = await Page(
            "data",
            new
            {
                model = $"x' = a, a = 2, x(0) = 1\n{lines}",
                files = new Dictionary<string, byte[]>
                {
                    ["a.csv"] = "date,other,seen\n2020-03-03,1,4\n2020-03-04,1,8\n2020-03-05,1,9\n"u8.ToArray(),
                },
                data = new { file = "a.csv" },
            }
        );
        JsonElement[] curves = Layers(page.GetProperty("chart"), "line");

        Assert.Equal(labels, curves.Select(curve => Text(curve, "label")));
        foreach (JsonElement guess in curves.Where(curve => Text(curve, "label") == "first guess"))
        {
            // The axis begins at the first row, two days after the model's start.
            Assert.Equal([0, 1, 2], guess.GetProperty("x").EnumerateArray().Select(x => x.GetDouble()));
            Assert.Equal([5, 7, 9], guess.GetProperty("y").EnumerateArray().Select(y => Math.Round(y.GetDouble(), 9)));
        }
    }

    private static double SirPeak(double susceptible, double threshold) =>
        1 + susceptible - threshold - (threshold * Math.Log(susceptible / threshold));

    private static string? Text(JsonElement json, string key) => json.GetProperty(key).GetString();

    private static JsonElement[] Layers(JsonElement chart, string kind) =>
        [.. chart.GetProperty("layers").EnumerateArray().Where(layer => Text(layer, "kind") == kind)];

    private static async Task<JsonElement> Page(string route, object question)
    {
        using var served = new Served();
        JsonElement reply = await served.Ask(route, question);
        Assert.True(Served.CodeOf(reply) is null, reply.ToString());
        return reply.GetProperty("page");
    }
}
