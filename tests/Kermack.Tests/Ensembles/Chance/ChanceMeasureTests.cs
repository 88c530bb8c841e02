using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Simulation;
using Kermack.Tests.Stochastic;
using Kermack.Tests.Support;
using static Kermack.Tests.Stochastic.Chances;

namespace Kermack.Tests.Ensembles.Chance;

public class ChanceMeasureTests
{
    private const string Flows =
        "until 30\ninfection: S -> I @ b*S*I/N; recovery: I -> R @ 0.3I\nN = S + I + R, S(0) = 57, I(0) = 3, R(0) = 0\n";
    private const string Switched = Flows + "c = 0.9, b = c*if(t < 12, 1, 1.5)\nwhen I > 12: c = c/2\nat 20: S = S + 0.5R, R = 0.5R";
    private const string Seasonal = Flows + "b = 0.8 + 0.4sin(t)";

    private static readonly (string Text, Func<List<Stretch>, double> Value)[] Measures =
    [
        ("I(7.3) + final(S)/S(0)", path => At(path, 7.3).I + (path[^1].S / 57)),
        ("peak(I)", path => path.Max(each => each.I)),
        ("peak_time(I)", path => path.MaxBy(each => each.I)!.From),
        ("trough(S - I, 4, 15)", path => Within(path, 4, 15).Min(each => each.S - each.I)),
        ("trough_time(S - I, 15, 4)", path => Math.Max(4, Within(path, 4, 15).MinBy(each => each.S - each.I)!.From)),
        ("when(S < 30)", path => path.Find(each => each.S < 30)?.From ?? double.NaN),
        ("when(S < 30) < 9", path => path.Find(each => each.S < 30) is { } found
                ? found.From < 9
                    ? 1
                    : 0
                : double.NaN),
        ("if(trough(S) < 30, when(S < 30), 99)", path => path.Find(each => each.S < 30)?.From ?? 99),
        ("when(I = 0)", path => path.Find(each => each.I == 0)?.From ?? double.NaN),
        ("when(I = 7.5)", path => path.Find(each => each.I > 7.5)?.From ?? double.NaN),
        ("when(I > 5 and t >= 8)", path => Math.Max(8, Within(path, 8, 30).FirstOrDefault(each => each.I > 5)?.From ?? double.NaN)),
        ("total(I, 20, 2)", path => -Within(path, 2, 20).Sum(each => each.I * (Math.Min(each.To, 20) - Math.Max(each.From, 2)))),
        ("total(t*I)", path => path.Sum(each => each.I * (Math.Pow(Math.Min(each.To, 30), 2) - Math.Pow(each.From, 2)) / 2)),
        ("peak(I - t/3)", path => path.Max(each => each.I - (each.From / 3))),
        ("total(infection, 0, 19)", path => 57 - At(path, 19).S),
        ("total(infection - recovery)", path => path[^1].I - 3),
        ("peak(R')", path => 0.3 * path.Max(each => each.I)),
        ("S(peak_time(I))", path => At(path, path.MaxBy(each => each.I)!.From).S),
        ("I(when(I > peak(I)/2) + 25)", path =>
            path.Find(each => each.I > path.Max(any => any.I) / 2)!.From + 25 is <= 30 and double t ? At(path, t).I : double.NaN
        ),
    ];

    public static TheoryData<string, double?> Methods =>
        new()
        {
            { Switched, null },
            { Seasonal, null },
            { Switched, 0.25 },
        };

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_measure_is_that_of_the_runs_path(string text, double? step)
    {
        RunPlan plan = Planned(text, step, [.. Measures.Select(measure => measure.Text)]) with
        {
            Grid = new Grid(0, 30, 5),
            Columns = [Expr.Symbol("I")],
        };
        double[][] results = plan.Sample(24);
        for (int run = 0; run < 24; run++)
        {
            List<Stretch> path = PathOf(Planned(text, step), run);
            double[] expected =
            [
                .. Measures.Select(measure => measure.Value(path)),
                .. Enumerable.Range(0, 7).Select(row => At(path, 5 * row).I),
            ];
            Assert.All(expected.Index(), each =>
                Assert.True(
                    each.Item.Equals(results[each.Index][run]) || Math.Abs(each.Item - results[each.Index][run]) < 1e-9,
                    $"Run {run}, {Measures.ElementAtOrDefault(each.Index).Text}: expected {each.Item}, but got {results[each.Index][run]}."
                )
            );
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Neither_the_width_nor_the_block_changes_a_bit(string text, double? step)
    {
        RunPlan plan = Planned(text, step, "peak_time(I)", "total(I)", "S(peak_time(I))");
        double[][] alone = plan.Sample(30, lanes: 1);
        Assert.All([2, 4, 8], lanes => Assert.Equal(alone, plan.Sample(30, lanes)));
        Assert.Equal(alone.Select(each => each[11..]), plan.Sample(19, first: 11));
    }

    [Fact]
    public void A_grouped_model_in_lanes_gives_the_same_bits_at_every_width()
    {
        const string Text = """
            index i, j in 1..12
            S[i] -> I[i] @ S[i]*sum(j, C[i, j]*I[j]/(S[j] + I[j])); I[i] -> @ I[i]^1.1
            C[i, j] = 1/(1 + abs(i - j)), S[i](0) = 9, I[i](0) = 1
            """;
        RunPlan plan = Plan(Text, "peak_time(I)", "total(max(I, 3))", "final(I)");
        double[][] alone = plan.Sample(10, lanes: 1);
        Assert.All([2, 4, 8], lanes => Assert.Equal(alone, plan.Sample(10, lanes)));
        Assert.Equal(0, alone[2].Max());
    }

    [Fact]
    public void Varied_values_reach_each_run_and_a_failure_spoils_no_neighbour()
    {
        RunPlan plan = Plan("until 900\nI -> R @ k*I\nk = 1, I(0) = 5, R(0) = 20 - I(0)", "final(I)", "final(R)") with
        {
            Inputs = [new("k"), new("I", IsInitial: true)],
        };
        (double[] results, Diagnostic?[] failures) = (new double[8], new Diagnostic?[4]);
        ChanceEngine.Prepare(plan)().Compute(0, [0, 7, 1, 2.5, -1, 3, 1, 4], results, failures);
        Assert.Equal([null, Code.NotWhole, Code.NegativeRate, null], failures.Select(failure => failure?.Code));
        Assert.Equal([7, 13, 0, 20], (double[])[.. results[..2], .. results[6..]]);
    }

    [Theory]
    [InlineData("I", "I changes with time")]
    [InlineData("peak(I, 0, S)", "S changes with time")]
    [InlineData("I(31)", "t = 31")]
    public void A_measure_that_has_no_meaning_is_refused(string measure, string words) =>
        Assert.Contains(words, Check.Refusal(() => Plan(Seasonal, measure).Sample(1)).Message);

    private static RunPlan Planned(string text, double? step, params string[] measures) =>
        step is null ? Plan(text, measures) : Plan(text, measures).Leaping(step);

    private static List<Stretch> PathOf(RunPlan plan, int run)
    {
        List<Stretch> path = [];
        plan = plan with { Columns = [Expr.Symbol("S"), Expr.Symbol("I")] };
        ChanceEngine
            .Prepare(plan, onStretch: (now, values) =>
            {
                path.LastOrDefault()?.To = now.Time;
                path.Add(new Stretch(now.Time, values[0], values[1]));
            })()
            .Compute(run, [], [], new Diagnostic?[1]);
        return path;
    }

    private static Stretch At(List<Stretch> path, double time) => path.FindLast(each => each.From <= time)!;

    private static IEnumerable<Stretch> Within(List<Stretch> path, double first, double last) =>
        path.Where(each => each.From <= last && each.To > first);

    private sealed record Stretch(double From, double S, double I)
    {
        public double To { get; set; } = double.PositiveInfinity;
    }
}
