using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Sensitivities;

namespace Kermack.Tests.Ensembles;

public class SensitivityTests
{
    // y = a (e^-pt - e^-qt) p / (q - p), which peaks at ln(q/p) / (q - p) = ln 2.
    private const string Chain = "until 3\nx' = -p*x\ny' = p*x - q*y\np = 1, q = 2, a = 5, h = 2*p, w = 0\nx(0) = a, y(0) = 0\n";
    private const string Three = "until 1\ny' = 0\ny(0) = 0\np = 1, q = 1, w = 1";

    public static TheoryData<string, string, double> ClosedForms =>
        new()
        {
            { "final(x)", "p", -3 },
            { "final(x)", "a", 1 },
            { "final(x)", "q", 0 },
            { "final(x) + w", "w", 0 },
            { "when(x < 2)", "p", -1 },
            { "when(x < 2)", "a", 1 / Math.Log(2.5) },
            { "peak_time(y)", "p", 1 - (1 / Math.Log(2)) },
            { "peak_time(y)", "a", 0 },
            { "peak(y)", "q", (2 * Math.Log(2)) - 2 },
            { "total(x)", "p", (3 / (Math.Exp(3) - 1)) - 1 },
            { "h^3", "p", 3 },
            { "h^3", "h", 3 },
            { "sin(300*p)", "p", 300 / Math.Tan(300) },
            { "if(p < 1.001, p^2, 7)", "p", 2 },
            { "max(p, 1.0001*p^2 - 0.0002)", "p", 1 },
        };

    [Theory]
    [MemberData(nameof(ClosedForms))]
    public void Elasticities_have_seven_figures(string measure, string name, double expected)
    {
        SensitivityResult result = Model.Parse(Chain).Sensitivity(new() { Measures = [measure] });
        Check.Near(expected, result.Measures[measure].Single(each => each.Name == name).Elasticity!.Value, 1e-7);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_time_of_an_event_and_an_initial_value_have_elasticities()
    {
        var model = Model.Parse("until 3\nx' = -p*x\np = 1, T = 2\nx(0) = 4\nat T: p = 3*p");
        IReadOnlyList<Influence> found = model.Sensitivity(new() { Vary = ["T", "x(0)"], Measures = ["final(x)"] }).Measures["final(x)"];
        Check.Near(4, found[0].Elasticity!.Value, 1e-7);
        Check.Near(1, found[1].Elasticity!.Value, 1e-7);
    }

    [Theory]
    [InlineData("max(p, 1)")]
    [InlineData("1 + abs(p - 1)")]
    [InlineData("if(p > 1, 2, 1)")]
    [InlineData("p - 1")]
    [InlineData("when(x > 9)")]
    public void There_is_none_at_a_kink_a_jump_or_a_zero(string measure)
    {
        SensitivityResult result = Model.Parse(Chain).Sensitivity(new() { Vary = ["p"], Measures = [measure] });
        Assert.Null(result.Measures[measure][0].Elasticity);
        Assert.Equal(Code.RoughMeasure, Assert.Single(result.Warnings).Code);
    }

    [Theory]
    [InlineData("")]
    [InlineData("1e9 + ")]
    public void Finds_the_indices_of_the_Ishigami_function(string offset)
    {
        string measure = offset + "sin(p) + 7*sin(q)^2 + 0.1*w^4*sin(p)";
        IReadOnlyList<Influence> found = Model
            .Parse(Three)
            .Sensitivity(
                new()
                {
                    Vary = ["p=-pi..pi", "q=-pi..pi", "w=-pi..pi"],
                    Measures = [measure],
                    Seed = 4,
                }
            )
            .Measures[measure];
        (double ofP, double ofQ, double ofBoth) = (
            Math.Pow(1 + (Math.Pow(Math.PI, 4) / 50), 2) / 2,
            49.0 / 8,
            Math.Pow(Math.PI, 8) * 0.08 / 225
        );
        double[] parts = [ofP, ofP + ofBoth, ofQ, ofQ, 0, ofBoth];
        Assert.All(found.SelectMany(each => new[] { each.First!.Value, each.Total!.Value }).Zip(parts), pair =>
        {
            Assert.InRange(pair.Second / (ofP + ofQ + ofBoth), pair.First.Lower, pair.First.Upper);
            Assert.InRange(pair.First.Upper - pair.First.Lower, 0.01, 0.1);
        });
    }

    [Fact]
    public void Partial_rank_correlations_are_those_of_the_residuals_in_SciPy()
    {
        Outside.RequireProgram(Outside.Python, "-c", "import scipy");
        using var scratch = new Scratch();
        var model = Model.Parse(Three);
        string measure = "floor(5*p - 3*q^2 + sin(9*w))";
        var options = new EnsembleOptions
        {
            Vary = ["p=0..1", "q=0..1", "w=0..1"],
            Measures = [measure],
            Runs = 64,
        };
        double[] inputs = new double[64 * 5 * 3];
        new SaltelliDesign([.. Enumerable.Repeat(new Kermack.Modeling.Prior(Kermack.Modeling.PriorKind.Uniform, 0, 1), 3)], 64, 0).Fill(
            0,
            inputs
        );
        scratch.Write("x.txt", string.Join('\n', inputs.Select(value => value.ToString("R", CultureInfo.InvariantCulture))));
        string printed = Outside
            .Execute(
                scratch.Folder,
                Outside.Python,
                "-c",
                """
                import numpy as np
                from scipy.stats import rankdata
                x = np.loadtxt('x.txt').reshape(64, 5, 3)[:, :2].reshape(-1, 3)
                y, r = rankdata(np.floor(5*x[:, 0] - 3*x[:, 1]**2 + np.sin(9*x[:, 2]))), rankdata(x, axis=0)
                for i in range(3):
                    others = np.c_[np.ones(128), np.delete(r, i, 1)]
                    print(np.corrcoef([v - others @ np.linalg.lstsq(others, v, rcond=None)[0] for v in (r[:, i], y)])[0, 1])
                """
            )
            .Text;
        IReadOnlyList<Influence> found = model.Sensitivity(options).Measures[measure];
        Assert.All(printed.Trim().Split('\n'), (line, at) =>
            Check.Near(double.Parse(line, CultureInfo.InvariantCulture), found[at].Prcc!.Value.Value, 1e-10)
        );
    }

    [Theory]
    [InlineData("sqrt(p - 0.5)")]
    [InlineData("w")]
    [InlineData("total(p*exp(-p*t)) + exp(-p)")]
    public void A_measure_that_is_constant_or_often_undefined_has_no_indices(string measure)
    {
        SensitivityResult result = Model
            .Parse(Three)
            .Sensitivity(
                new()
                {
                    Vary = ["p=0..1", "q=0..1"],
                    Measures = [measure],
                    Runs = 64,
                }
            );
        Assert.All(result.Measures[measure], each => Assert.True(each is { First: null, Total: null }));
        Assert.Contains(result.Warnings, warning => warning.Code == Code.NoIndices);
    }

    [Theory]
    [InlineData("--vary", "p=0..1:5")]
    [InlineData("--vary", "p=0..1", "--vary", "q")]
    [InlineData("--vary", "p=0..1", "--runs", "2")]
    [InlineData("--runs", "100")]
    public void A_wrong_call_is_refused(params string[] flags) =>
        Assert.Contains($"error {Code.BadVariation}", Command.WithInput(Three, ["sensitivity", "-", .. flags]).Error);
}
