using CsCheck;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Files;

namespace Kermack.Tests.Language;

public class GroupTests
{
    private const string Ages = """
        index i, j in young, old
        infection[i]: S[i] -> I[i] @ q*S[i]*sum(j, C[i, j]*I[j]/N[j])
        I[i] -> R[i] @ I[i]/4
        q = 0.05, I[i](0) = 0, I[young](0) = 10, S[i](0) = N[i] - I[i](0), R[i](0) = 0

        """;

    private const string Lists = "N[i] = [1000, 4000]\nC[i, j] = [[8, 4], [1, 5]]\n";

    [Fact]
    public void Identical_groups_add_up_to_the_ungrouped_model() =>
        Gen.Select(Gen.Int[1, 6], Gen.Int[1, 30], Gen.Double[0.2, 1], Gen.Double[0.05, 0.15])
            .ForAll(15, drawn =>
            {
                (int ages, int regions, double beta, double gamma) = drawn;
                string values = FormattableString.Invariant($"beta = {beta}, gamma = {gamma}, n = {ages * regions}\n");
                Trajectory whole = Model
                    .Parse(values + "S -> I @ beta*S*I/(S + I + R)\nI -> R @ gamma*I\nS(0) = 990, I(0) = 10, R(0) = 0")
                    .Simulate(40);
                Trajectory split = Model
                    .Parse(
                        values
                            + $"""
                            index i, j in 1..{ages}
                            index r, s in 1..{regions}
                            N[i, r] = S[i, r] + I[i, r] + R[i, r]
                            S[i, r] -> I[i, r] @ beta*S[i, r]*sum(j, s, I[j, s]/N[j, s])/n
                            I[i, r] -> R[i, r] @ gamma*I[i, r]
                            S[i, r](0) = 990/n, I[i, r](0) = 10/n, R[i, r](0) = 0
                            """
                    )
                    .Simulate(40);
                Assert.All(["final(S)", "peak(I)", "peak_time(I)", "R(7)"], measure =>
                    Check.Near(whole.Measure(measure), split.Measure(measure))
                );
            });

    [Theory]
    [InlineData("infection[old](0)", 0.05 * 4000 * 1 * 10 / 1000)]
    [InlineData("infection(0)", (0.05 * 990 * 8 * 10 / 1000) + 2)]
    [InlineData("sum(i, S[i](0)/N[i])", 1.99)]
    [InlineData("I[old]'(0)", 2)]
    [InlineData("sum(i, if(i == old, N[i], 0)) + C[\"young\", old]", 4004)]
    public void Row_i_makes_contacts_with_column_j(string measure, double value) =>
        Check.Near(value, Model.Parse(Ages + Lists).Simulate(1).Measure(measure));

    [Theory]
    [InlineData("age,n\nold,4000\nyoung,1000\n", ",old,young\nold,5,1\nyoung,4,8\n")]
    [InlineData("age;n\nyoung;1000\nold;4000\n", "from,to,n\nyoung,young,8\nyoung,old,4\nold,young,1\nold,old,5\n")]
    public void Tables_are_matched_by_label(string population, string contacts)
    {
        using var scratch = new Scratch();
        scratch.Write("n.csv", population);
        scratch.Write("c.csv", contacts);
        Model read = Model.Parse(Ages + "N[i] = read(\"n.csv\")\nC[i, j] = read(\"c.csv\")", files: new FolderResolver(scratch.Folder));
        Assert.Equal(Model.Parse(Ages + Lists).Parameters.OrderBy(pair => pair.Key), read.Parameters.OrderBy(pair => pair.Key));
    }

    [Theory]
    [InlineData("x[i](0) = read(\"n.csv\", \"--decimal comma\")", 5000)]
    [InlineData("x[i](0) = read(\"n.csv\", \"n\", \"--decimal point\")", 5)]
    [InlineData("C[i, j] = read(\"c.csv\", \"--decimal comma\"), x[i](0) = sum(j, C[i, j])", 11)]
    [InlineData("x[i](0) = read(\"n.xlsx\", \"--sheet South\")", 7)]
    public void Flags_settle_a_table_that_has_two_readings(string statement, double total)
    {
        using var scratch = new Scratch();
        scratch.Write("n.csv", "age;n\nyoung;1.000\nold;4.000\n");
        scratch.Write("c.csv", ";young;old\nyoung;1,250;2,250\nold;3,250;4,250\n");
        File.WriteAllBytes(
            scratch["n.xlsx"],
            Tables.Sample.Workbook(("North", "age,n\nyoung,1\nold,2"), ("South", "age,n\nyoung,3\nold,4")).ToArray()
        );
        Model Read(string values) =>
            Model.Parse(
                $"index i, j in labels(\"n.xlsx\", \"--sheet South\")\nx[i]' = 0\n{values}",
                files: new FolderResolver(scratch.Folder)
            );

        Check.Near(total, Read(statement).Simulate(1).Measure("final(x)"));
        Assert.Contains(
            "read(..., \"--",
            Check.Refusal(() => Read(System.Text.RegularExpressions.Regex.Replace(statement, ", \"--[^)]*", ""))).Mend
        );
        Assert.Equal(
            Code.WrongArguments,
            Check.Refusal(() => Read(statement.Replace("\"--", "\"--dates dmy\", \"--", StringComparison.Ordinal))).Code
        );
    }

    [Fact]
    public void A_list_of_pairs_leaves_the_rest_out()
    {
        using var scratch = new Scratch();
        scratch.Write("m.csv", "origin,destination,rate\n1,2,0.5\n2,3,0.25\n");
        Model model = Model.Parse(
            "index r, s in 1..1000\nM[r, s] = read(\"m.csv\")\nW[r, s] = 2M[r, s]\nx[r] -> x[s] @ W[r, s]*x[r]\nx[r](0) = 0, x[1](0) = 1",
            files: new FolderResolver(scratch.Folder)
        );
        Assert.Equal((4, 2, 1000), (model.Parameters.Count, model.Flows.Count, model.Compartments.Count));
        Check.Near(2 * (Math.Exp(-0.5) - Math.Exp(-1)), model.Simulate(1).Measure("final(x[2])"));
    }

    [Theory]
    [InlineData("N[i] = [1000, 0]", "C[i, j]*I[j]/N[j]")]
    [InlineData("N[i] = [1000, 0]", "C[i, j]/N[j]*I[j]")]
    [InlineData("N[i] = [1000, 0]", @"C[i, j] \frac{I[j]}{S[j] + I[j] + R[j]}")]
    public void An_empty_group_adds_nothing(string sizes, string term)
    {
        Model model = Model.Parse(Ages.Replace("C[i, j]*I[j]/N[j]", term, StringComparison.Ordinal) + sizes + "\nC[i, j] = 8");
        double alone = Model.Parse("S' = -0.4SI/1000, I' = 0.4SI/1000 - I/4, S(0) = 990, I(0) = 10").Simulate().Measure("final(S)");
        Check.Near(alone, model.Simulate().Measure("final(S)"));
        Check.Near(alone, model.Simulate(new SimulationOptions { Method = Method.Rodas }).Measure("final(S)"));
    }

    [Theory]
    [InlineData("x[k] -> x[k+1] @ x[k]\nx[n] -> @ x[n]")]
    [InlineData("x[k]' = x[k-1] - x[k]\nx[1]' = -x[1]")]
    [InlineData("x[k]' = if(k > 1, x[k - 1], 0) - x[k]")]
    public void A_chain_of_stages_gives_the_erlang_distribution(string chain)
    {
        Trajectory run = Model.Parse($"n = 30\nindex k in 1..n\n{chain}\nx[k](0) = 0, x[1](0) = 1").Simulate(25);
        Check.Near(Math.Exp((29 * Math.Log(25)) - 25 - Enumerable.Range(1, 29).Sum(i => Math.Log(i))), run.Measure("final(x[n])"));
    }

    [Fact]
    public void Events_and_changes_repeat_over_groups()
    {
        Model model = Model.Parse(
            "index i in a, b\nx[i]' = v[i]\nv[i] = [1, 2]\nx[i](0) = 0\nwhen x[i] > 4: v[i] = 0\nat 9: x[i] = 10x[i], x[a] = 1"
        );
        Trajectory run = model.With("v[i]", "2v[i]").Simulate(10);
        Assert.Equal([1, 2, 9], run.Events.Select(occurrence => Math.Round(occurrence.Time, 9)));
        Check.Near(41, run.Measure("final(x)"));
    }

    [Theory]
    [InlineData("N[i] = [1, 2, 3]\nC[i, j] = 1", Code.WrongSize, "3 items, but there are 2 groups: young and old")]
    [InlineData("N[i] = [100,200]\nC[i, j] = 1", Code.AmbiguousComma, "100,200")]
    [InlineData("N[young] = 1\nC[i, j] = 1", Code.UnknownName, "N[old]")]
    [InlineData(Lists + "x = N", Code.BadIndex, "needs an index")]
    [InlineData(Lists + "x = N[j]", Code.BadIndex, "which group j")]
    [InlineData(Lists + "x = N[yung]", Code.BadIndex, "no group yung")]
    [InlineData(Lists + "x = C[old]", Code.BadIndex, "2 indices")]
    [InlineData(Lists + "x[i] = read(\"n.csv\")", Code.CannotRead, "n.csv")]
    public void Says_what_is_wrong(string rest, string code, string message)
    {
        Diagnostic error = Check.Refusal(() => Model.Parse(Ages + rest));
        Assert.Equal(code, error.Code);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void A_sum_in_a_function_captures_no_index() =>
        Assert.Equal(
            2 * 3,
            Model.Parse("index j in 1..2\nw[j] = j\nf(u) = sum(j, u*w[j])\ny[j] = f(w[j])\nx' = 0").AtStart()[Expr.Symbol("y[2]")]
        );
}
