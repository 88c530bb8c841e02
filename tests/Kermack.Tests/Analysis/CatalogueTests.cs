using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Language.Reading;
using Kermack.Reports.Analyses;
using Kermack.Simulation;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class CatalogueTests
{
    private static readonly Dictionary<string, Entry> Entries = File.ReadAllText(
            Outside.Project("tests/Kermack.Tests/Analysis/catalogue.txt")
        )
        .Split("\n## ")
        .Skip(1)
        .Select(section => section.Split('\n', 2))
        .Select(parts => (Fields: parts[0].Split('|', StringSplitOptions.TrimEntries), Text: parts[1]))
        .ToDictionary(each => each.Fields[0], each => new Entry(each.Text, each.Fields[1], each.Fields[2], each.Fields[3]));

    public static TheoryData<string> Names => [.. Entries.Keys];

    public static string TextOf(string name) => Entries[name].Text;

    [Theory]
    [MemberData(nameof(Names))]
    public void Agrees_with_the_analysis_by_hand(string name)
    {
        Entry entry = Entries[name];
        var model = Model.Parse(entry.Text);
        ModelAnalysis analysis = model.Analyze(TestContext.Current.CancellationToken);
        Assert.Equal(entry.Infected, string.Join(" ", analysis.Infected));
        if (entry.Number is "none" or "infinite")
        {
            Assert.Equal(entry.Number == "none" ? null : double.PositiveInfinity, analysis.ReproductionNumber?.Value);
        }
        else
        {
            Check.Near(model.AtStart()[Fragments.Measure(model, entry.Number, name)], analysis.ReproductionNumber!.Value!.Value, 1e-10);
            Assert.NotNull(analysis.ReproductionNumber.Formula);
        }

        Assert.All(analysis.Worked, each => HasZeroRates(model, each.Point));
        Assert.Equal(entry.Verdict.Replace(" ", ""), analysis.Course!.Verdict.ToString(), ignoreCase: true);
        Assert.DoesNotMatch("NaN|undefined", AnalysisText.Plain(analysis, name) + AnalysisText.Latex(analysis, name));
    }

    [Fact]
    public void Where_one_case_cannot_infect_there_is_no_threshold() =>
        Assert.Null(Model.Parse(TextOf("the square of I")).Analyze(TestContext.Current.CancellationToken).Threshold);

    // The year starts at R0 = 0.4, but the mean is 4.
    [Fact]
    public void The_low_season_does_not_decide_the_verdict()
    {
        var model = Model.Parse("S' = -bSI; I' = bSI - I; b = 4(1 - 0.9cos(t))\nS(0) = 1, I(0) = 0");
        string text = AnalysisText.Plain(model.Analyze(TestContext.Current.CancellationToken), "seasons");
        Assert.Contains("Nobody is infected", text);
        Assert.DoesNotContain("would die out", text.ReplaceLineEndings(" ").Replace("   ", " "));
    }

    internal static void HasZeroRates(Model model, RestPoint point)
    {
        ExprFold<double> value = Moment.Evaluator(
            model,
            model.Start,
            Array.ConvertAll(point.State, size => double.IsNaN(size) ? 0 : size),
            model.Values.Parameters
        );
        double gross = model.Flows.Sum(flow => Math.Abs(value[flow.Rate]));
        Assert.All(model.Layout.Rates.Where((_, at) => !double.IsNaN(point.State[at])), rate =>
            Check.Near(0, value[rate], absolute: 1e-10 * gross)
        );
    }

    private sealed record Entry(string Text, string Infected, string Number, string Verdict);
}
