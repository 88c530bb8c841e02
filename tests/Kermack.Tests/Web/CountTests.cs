using System.Text;
using System.Text.Json;

namespace Kermack.Tests.Web;

public class CountTests
{
    private const string Outbreak = "S -> I @ 0.001*S*I\nI -> R @ 0.5*I\nS(0) = 999, I(0) = 1, R(0) = 0\nuntil 60";

    private static JsonElement[] Layers(JsonElement reply) =>
        [.. reply.GetProperty("page").GetProperty("chart").GetProperty("layers").EnumerateArray()];

    private static double Top(JsonElement reply, string label) =>
        Layers(reply)
            .Single(each => each.GetProperty("label").GetString() == label)
            .GetProperty("y")
            .EnumerateArray()
            .Max(y => y.GetDouble());

    [Fact]
    public async Task The_chart_of_chance_has_the_outbreaks_and_the_json_all_runs()
    {
        using var served = new Served();
        JsonElement large = await served.Ask("chance", new { model = Outbreak, runs = 300 }),
            all =
                await served.Ask(
                    "chance",
                    new
                    {
                        model = Outbreak,
                        runs = 300,
                        all_runs = true,
                    }
                );

        // The first integral of SIR gives the peak. Runs peak at different times, so their median stays somewhat below it.
        double peak = 1000 - 500 - (500 * Math.Log(999.0 / 500));
        Check.Near(peak, Top(large, "the equations"), 1e-3);
        Assert.InRange(Top(large, "I, where it took off"), 0.75 * peak, 1.1 * peak);
        Assert.InRange(Top(all, "I"), 0, 0.6 * peak);
        Assert.Equal(all.GetProperty("series").GetRawText(), large.GetProperty("series").GetRawText());
    }

    [Fact]
    public void Merged_parts_draw_the_same_outbreaks()
    {
        using var scratch = new Scratch();
        string[] job = ["run", scratch.Write("a.epi", Outbreak), "--stochastic=exact", "--runs=2500", "--seed=3", "--every=2"];
        _ = Command.Run([.. job, "--plot", scratch["whole.svg"]]).Text;
        _ = Command.Run([.. job, "--shard=1/2", "--out", scratch["1.part"]]).Text;
        _ = Command.Run([.. job, "--shard=2/2", "--out", scratch["2.part"]]).Text;
        _ = Command.Run("merge", scratch["1.part"], scratch["2.part"], "--plot", scratch["merged.svg"]).Text;

        // Skia numbers its clip paths anew for each picture.
        string Drawn(string name) =>
            string.Concat(File.ReadLines(scratch[name]).Where(line => !line.Contains("clip", StringComparison.Ordinal)));
        Assert.Contains("the first 1,000 of", Drawn("whole.svg"), StringComparison.Ordinal);
        Assert.Equal(Drawn("whole.svg"), Drawn("merged.svg"));
    }

    [Theory]
    [InlineData("New cases", "I", true)]
    [InlineData("daily_cases", "I + R", true)]
    [InlineData("New cases", "new(I)", false)]
    [InlineData("New cases", "k*I", false)]
    [InlineData("Newcastle", "I", false)]
    public async Task New_cases_that_are_fitted_as_a_compartment_draw_a_warning(string heading, string formula, bool warns)
    {
        JsonElement fit = await Fit(heading, formula, "1,3\n2,9\n3,4\n4,12\n5,7");
        Assert.Equal(warns, fit.GetProperty("warnings").EnumerateArray().Any(each => each.GetProperty("code").GetString() == "K623"));
    }

    [Theory]
    [InlineData("0", false)]
    [InlineData("-1", true)]
    public async Task A_band_goes_below_zero_only_if_the_data_do(string first, bool isBelow)
    {
        JsonElement fit = await Fit("ill", "I", $"1,{first}\n2,9\n3,0\n4,12\n5,7");
        double lowest = Layers(fit)
            .Where(each => each.GetProperty("kind").GetString() == "band")
            .Min(band => band.GetProperty("low").EnumerateArray().Min(low => low.GetDouble()));
        Assert.Equal(isBelow, lowest < 0);
    }

    private static async Task<JsonElement> Fit(string heading, string formula, string rows)
    {
        using var served = new Served();
        return await served.Ask(
            "fit",
            new
            {
                model = $"S -> I @ b*S*I\nI -> R @ k*I\nb = 0.001, k = 0.5\nS(0) = 999, I(0) = 1, R(0) = 0\nfit b\nobserve \"{heading}\" ~ normal({formula})",
                files = new Dictionary<string, byte[]> { ["a.csv"] = Encoding.UTF8.GetBytes($"day,{heading}\n{rows}\n") },
                data = new { file = "a.csv" },
            }
        );
    }
}
