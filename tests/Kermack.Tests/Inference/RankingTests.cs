using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Inference.Ranking;
using Kermack.Questions;
using Kermack.Tests.Cli;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Kermack.Tests.Inference;

public class RankingTests
{
    private const string Level = Fits.Still + "a = 1\nfit a in -100..100\n";

    private static readonly double[] Seen = [4.1, 6.3, 4.6, 5.5, 3.2, 5.1, 7.0, 4.8, 5.9, 4.4, 5.2, 6.1];

    private static RankRequest Asked(string table, params string[] models) =>
        new(Model.Parse(models[0]))
        {
            Rivals = [.. models.Skip(1).Select(text => Model.Parse(text))],
            Data = new DataRequest { Text = table },
        };

    [Fact]
    public void Leaving_one_out_agrees_with_the_conjugate_predictions()
    {
        RankAnswer ranked = (
            Asked(
                Fits.Table(Seen),
                Level + "observe y ~ normal(a, 2)",
                Level + "observe y ~ normal(a)",
                Level + "observe y ~ lognormal(exp(a))"
            ) with
            {
                Bayes = true,
                Names = ["known", "unknown", "logarithmic"],
            }
        ).Ask();

        // Under a flat prior a row is normal about the mean of the others. With the prior 1/σ on an unknown deviation it is Student's t.
        static double[] Exact(double[] rows, Func<double[], double, double> density) =>
            [.. rows.Select((y, row) => density([.. rows.Where((_, other) => other != row)], y))];
        static double Student(double[] others, double y) =>
            StudentT.PDFLn(others.Mean(), Math.Sqrt(others.Variance() * (1 + (1.0 / others.Length))), others.Length - 1, y);
        Dictionary<string, double[]> exact = new()
        {
            ["known"] = Exact(Seen, (others, y) => Normal.PDFLn(others.Mean(), 2 * Math.Sqrt(1 + (1.0 / others.Length)), y)),
            ["unknown"] = Exact(Seen, Student),
            ["logarithmic"] = Exact(Array.ConvertAll(Seen, y => Math.Log(y)), (others, log) => Student(others, log) - log),
        };
        Assert.Equal(exact.OrderByDescending(each => each.Value.Sum()).Select(each => each.Key), ranked.Models.Select(model => model.Name));
        foreach (RankedFit model in ranked.Models)
        {
            // The error of 4,000 draws. Without leaving out, the furthest row would be off by 0.3.
            double[] differences = [.. exact[model.Name].Zip(exact[ranked.Models[0].Name], (own, best) => own - best)];
            Assert.All(exact[model.Name].Zip(model.LeaveOneOut!.Pointwise), row => Assert.Equal(row.First, row.Second, 0.05));
            Assert.Equal(differences.Sum(), model.ElpdDifference, 0.15);
            Assert.Equal(Math.Sqrt(Seen.Length * differences.Variance()), model.ElpdDifferenceError, 0.08);
        }

        Assert.DoesNotContain(ranked.Warnings, found => found.Code == Code.InfluentialRows);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.9)]
    public void The_shape_of_a_Pareto_tail_is_found(double shape)
    {
        const int Count = 40_000;
        (double[] logs, double found) = ParetoSmoothing.Smoothed([
            .. Enumerable.Range(0, Count).Select(at => -shape * Math.Log((at + 0.5) / Count)),
        ]);
        Assert.Equal(shape, found, 0.02);
        Check.Near(1, logs.Sum(Math.Exp), 1e-12);
    }

    [Fact]
    public void A_row_that_decides_a_value_alone_is_named()
    {
        RankAnswer ranked = (
            Asked(
                Fits.Table(Seen),
                Level + "observe y ~ normal(a, 1)",
                Level + "fit b in -50..50\nobserve y ~ normal(a + if(t == 7, b, 0), 1)"
            ) with
            {
                Bayes = true,
            }
        ).Ask();
        Assert.Matches(
            "of model 2 .* for 1 of 12 .* y at 7",
            Assert.Single(ranked.Warnings, found => found.Code == Code.InfluentialRows).Message
        );
    }

    [Fact]
    public void Rows_are_paired_whatever_the_order_of_the_statements()
    {
        const string Y = "observe y ~ normal(a, 1)\n",
            Z = "observe z ~ normal(a, 9)\n";
        RankAnswer ranked = (Asked("t,y,z\n1,4,20\n2,6,-9\n3,5,5", Level + Y + Z, Level + Z + Y) with { Bayes = true }).Ask();
        Assert.InRange(ranked.Models[1].ElpdDifferenceError, 0, 0.1);
    }

    [Fact]
    public void The_command_ranks_by_AIC_as_its_request_does()
    {
        using var scratch = new Scratch();
        string[] models = [Level + "observe y ~ normal(a, 1)", Level + "b = 0\nfit b in -9..9\nobserve y ~ normal(a + b*t, 1)"];
        scratch.Write("level.epi", models[0]);
        scratch.Write("slope.epi", models[1]);
        scratch.Write("y.csv", Fits.Table(1, 2, 3, 4));
        JsonElement ranked = Command
            .Run("fit", scratch["level.epi"], scratch["slope.epi"], scratch["y.csv"], "--json", "--out", scratch["table.csv"])
            .Json;

        // The level leaves a sum of squares of 5, and the line none for one more value.
        JsonElement second = ranked.GetProperty("models")[1];
        Assert.Equal("level", second.GetProperty("name").GetString());
        Check.Near(3, second.GetProperty("aic_difference").GetDouble(), 1e-7);
        Check.Near(1 / (1 + Math.Exp(1.5)), second.GetProperty("aic_weight").GetDouble(), 1e-7);
        Assert.StartsWith("slope,2,", File.ReadAllLines(scratch["table.csv"])[1]);

        string request = (Asked(Fits.Table(1, 2, 3, 4), models) with { Names = ["level", "slope"] }).ToJson();
        var again = (RankAnswer)Request.FromJson(JsonElement.Parse(request)).Ask();
        Check.Near(3, again.Models.Single(model => model.Name == "level").AicDifference, 1e-7);
    }

    [Theory]
    [InlineData(Code.OtherRows, "observe z ~ normal(a, 1)", "model 1 has 3 that model 2 lacks, such as y at 1")]
    [InlineData(Code.OtherRows, "observe y ~ normal(a, \"z\")", "model 1 has 1 that model 2 lacks, such as y at 2")]
    [InlineData(Code.OtherRows, "observe y ~ normal(a, 1)\nobserve z ~ normal(a, 1)", "model 2 has 2 that")]
    [InlineData(Code.NothingToFit, "", "In model 2: ")]
    public void Models_that_cannot_be_compared_are_refused(string code, string rival, string told)
    {
        Diagnostic refusal = Check.Refusal(() =>
            Asked("t,y,z\n1,4,1\n2,6,\n3,5,2", Level + "observe y ~ normal(a, 1)", Level + rival).Ask()
        );
        Assert.Equal(code, refusal.Code);
        Assert.Contains(told, refusal.Message);
    }

    [Fact]
    public void A_ranking_away_from_the_optimum_draws_a_warning() =>
        Assert.Contains(
            (Asked(Fits.Table(1, 0, 2), Level + "observe y ~ normal(a, 1)", Level + "observe y ~ normal(a, 2)") with { Evaluate = true })
                .Ask()
                .Warnings,
            found => found.Code == Code.NotAtOptimum
        );

    [Fact]
    public void Counts_beside_measurements_draw_a_warning() =>
        Assert.Contains(
            Asked(Fits.Table(1, 0, 2), Level + "observe y ~ normal(a, 1)", Level + "observe y ~ poisson(a)").Ask().Warnings,
            found => found.Code == Code.UnlikeLikelihoods
        );

    [Theory]
    [InlineData("Did you mean --forecast?", "cases.csv", "--forcast", "3")]
    [InlineData("'I' comes after the table", "cases.csv", "--columns", "Reff", "I")]
    [InlineData("Two of the models are called", "boarding-school", "boarding-school")]
    [InlineData("--out cannot write", "sir", "cases.csv", "--out", "fitted.epi")]
    public void A_wrong_call_is_told_from_a_list_of_models(string told, params string[] words) =>
        Assert.Contains(told, Command.Run(["fit", "boarding-school", .. words]).Error);
}
