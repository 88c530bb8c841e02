using Kermack.Diagnostics;
using Kermack.Simulation;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

public class SemanticSuiteTests
{
    private static readonly (string Tag, string Named)[] Refused =
    [
        ("comp", "package 'comp'"),
        ("AlgebraicRule", "Algebraic rules"),
        ("FastReaction", "Fast reactions"),
        ("CSymbolDelay", "delay function"),
    ];

    [Fact]
    public void Every_case_in_scope_passes()
    {
        List<SuiteCase> cases = InScope();

        Assert.Equal(731, cases.Count);
        Check.None(cases.Select(each => Miss(each, () => Model.Parse(each.Xml, each.Id))));
    }

    [Fact]
    public void What_is_out_of_scope_is_refused_by_name() => Assert.All(SuiteCase.All("semantic").Where(IsRefused), each =>
        {
            string message = Assert.Throws<InputException>(() => Model.Parse(each.Xml, each.Id)).Message;
            Assert.Contains(Refused, kind => each.Tags.Contains(kind.Tag) && message.Contains(kind.Named, StringComparison.Ordinal));
        });

    internal static List<SuiteCase> InScope() =>
        SuiteCase
            .All("semantic")
            .FindAll(each => !IsRefused(each) && !each.Tags.Contains("fbc") && !each.Tags.Contains("RandomEventExecution"));

    /// <summary>Where a model first departs from a case's results by the suite's rule, or null.</summary>
    internal static string? Miss(SuiteCase test, Func<Model> model, string[]? columns = null)
    {
        try
        {
            columns ??= test.Columns;
            TimeSeries series = model()
                .Simulate(test.Number("duration"))
                .Sample(test.Number("duration") / test.Number("steps"), string.Join(",", columns));
            for (int row = 1; row < test.Results.Length; row++)
            {
                foreach ((int at, string column) in columns.Index())
                {
                    (double expected, double got) = (SuiteCase.Parse(test.Results[row][at + 1]), series[column][row - 1]);
                    if (
                        !expected.Equals(got)
                        && !(
                            Math.Abs(expected - got) <= test.Number("absolute") + (test.Number("relative") * Math.Abs(expected))
                            && double.IsFinite(expected)
                        )
                    )
                    {
                        return $"{test.Id}: {column} is {got} and not {expected} at {test.Results[row][0]}";
                    }
                }
            }

            return null;
        }
        catch (KermackException failure)
        {
            return $"{test.Id}: {failure.Message}";
        }
    }

    private static bool IsRefused(SuiteCase test) => Refused.Any(kind => test.Tags.Contains(kind.Tag));
}
