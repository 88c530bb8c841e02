using static Kermack.Tests.Formats.Petab.Inflow;

namespace Kermack.Tests.Formats.Petab;

public class RefusalTests
{
    [Theory]
    [InlineData("format_version: 1", "format_version: 2.0.0", "problem.yaml:1:17: error K752")]
    [InlineData("problems:", "extensions: {a: 1}\nproblems:", "problem.yaml:3:1: error K752")]
    [InlineData("[m.xml]", "[m.xml, n.xml]", "problem.yaml:4:15: error K752")]
    [InlineData("[c.tsv]", "[c.tsv", "error K751")]
    [InlineData("[d.tsv]", "[d.tsv, d.tsv]", "problem.yaml:7:30: error K751")]
    [InlineData("[d.tsv]", "[lost.tsv]", "lost.tsv: there is no such file")]
    public void A_fault_in_the_YAML_is_placed(string old, string wrong, string expected) =>
        Refuses(new Inflow { Yaml = new Inflow().Yaml.Replace(old, wrong, StringComparison.Ordinal) }, expected);

    [Theory]
    [InlineData('c', "conditionId|kk / c|1", "c.tsv:1:13: error K755")]
    [InlineData('c', "conditionId|b / c|1", "c.tsv:1:13: error K755")]
    [InlineData('c', "conditionId|net / c|1", "c.tsv:1:13: error K755")]
    [InlineData('c', "conditionId|k / c|2*b", "c.tsv:2:3: error K755")]
    [InlineData('c', "conditionId / c / c", "c.tsv:3:1: error K755")]
    [InlineData('o', Observed + " / y|X + Z|1", "o.tsv:2:7: error K755")]
    [InlineData('o', Observed + " / y|erf(X)|1", "o.tsv:2:3: error K756")]
    [InlineData('o', Observed + " / y|1 < X < 2|1", "o.tsv:2:9: error K756")]
    [InlineData('o', Observed + " / y|2*y|1", "error K756")]
    [InlineData('o', Observed + " / y|X|noiseParameter2_y", "o.tsv:2:5: error K757")]
    [InlineData('o', Observed + " / y|X|noiseParameter1_y", "d.tsv:2:1: error K757")]
    [InlineData('o', Observed + "|noiseDistribution / y|X|1|cauchy", "o.tsv:2:7: error K754")]
    [InlineData('o', Observed + " / y|X|0", "d.tsv:2:7: error K759")]
    [InlineData('d', Measured + " / y|c|-1|3", "d.tsv:2:5: error K754")]
    [InlineData('d', Measured + " / y|c|1|NaN", "d.tsv:2:7: error K754")]
    [InlineData('d', Measured + " / y|e|1|3", "d.tsv:2:3: error K755")]
    [InlineData('d', Measured + " / y|c|1|3|4", "d.tsv:2:9: error K753")]
    [InlineData('d', "observableId|simulationConditionId|Time|measurement / y|c|1|3", "d.tsv:1:36: error K753")]
    [InlineData('d', Measured, "no measurements")]
    [InlineData('p', Estimated + " / b|log|-1|1|1|1", "p.tsv:2:7: error K754")]
    [InlineData('p', Estimated + " / b|lin|0|1||1", "which --evaluate needs")]
    [InlineData('p', Estimated + " / X|lin|0|1|1|1", "p.tsv:2:1: error K755")]
    public void A_fault_in_a_table_is_placed(char file, string table, string expected) =>
        Refuses(
            file switch
            {
                'c' => new Inflow { Conditions = table },
                'o' => new Inflow { Observables = table },
                'd' => new Inflow { Measurements = table },
                _ => new Inflow { Parameters = table },
            },
            expected
        );

    [Theory]
    [InlineData("--forecast", "3")]
    [InlineData("--to", "3")]
    [InlineData("--starts", "3")]
    [InlineData("--until", "3")]
    public void A_flag_that_would_do_nothing_is_refused(string flag, string value) => Refuses(new Inflow(), flag, flag, value);

    [Fact]
    public void What_has_no_effect_draws_a_warning()
    {
        string warnings = new Inflow
        {
            Parameters = Estimated + "|objectivePriorType|objectivePriorParameters / b|lin|0|5|2|1|normal|1;1 / kk|lin|||1|0",
            Observables = Observed + "|noisedistribution / y|X|1|laplace",
        }
            .Run("--evaluate")
            .Error;
        Assert.All(["parameter kk", "prior of b", "column noisedistribution"], text =>
            Assert.Contains(text, warnings, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Growth_without_end_has_no_steady_state()
    {
        Outcome outcome = new Inflow { Conditions = "conditionId|k / c|0", Measurements = Measured + " / y|c|inf|3" }.Run("--evaluate");
        Assert.Equal(1, outcome.Status);
        Assert.Contains("no steady state", outcome.Error, StringComparison.Ordinal);
    }

    private static void Refuses(Inflow problem, string expected, params string[] flags)
    {
        Outcome outcome = problem.Run(["--evaluate", .. flags]);
        Assert.True(outcome.Status == 2 && outcome.Error.Contains(expected, StringComparison.Ordinal), outcome.Error);
    }
}
