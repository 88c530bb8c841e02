using Kermack.Diagnostics;

namespace Kermack.Tests.Language;

public class LimitTests
{
    [Theory]
    [InlineData("(", ")")]
    [InlineData("1*(0 + ", ")")]
    [InlineData("max(0, ", ")")]
    [InlineData(@"\frac{", "}{1}")]
    public void Nests_a_thousand_deep_and_no_more(string open, string close)
    {
        string Nested(int depth) => $"x' = -{Repeat(open, depth)}x{Repeat(close, depth)}\nx(0) = 1";
        Check.Near(Math.Exp(-1), OnSmallStack(() => Model.Parse(Nested(1000)).Simulate(1).Measure("final(x)")));
        Assert.Contains("1,000", Check.Refusal(() => Model.Parse(Nested(1001))).Message);
    }

    [Theory]
    [InlineData("x^")]
    [InlineData("(")]
    [InlineData("not ")]
    [InlineData("ln ")]
    [InlineData("√")]
    public void Far_deeper_text_is_refused(string piece) =>
        Assert.Equal(Code.LimitExceeded, Check.Refusal(() => Model.Parse($"x' = {Repeat(piece, 100_000)}x")).Code);

    [Fact]
    public void Long_chains_overflow_no_stack()
    {
        string formulas = string.Concat(Enumerable.Range(0, 5000).Select(i => $"f{i + 1} = f{i}*1\n"));
        Model model = Model.Parse($"x' = -f5000{Repeat("/1", 5000)}\nf0 = x\n{formulas}x(0) = 1");
        Check.Near(Math.Exp(-1), OnSmallStack(() => model.Simulate(1).Measure("final(x)")));
        Assert.Single(model.Flows);
    }

    [Fact]
    public void A_model_may_have_ten_megabytes()
    {
        string Padded(int bytes) => "x' = 1 #".PadRight(bytes);
        Assert.Single(Model.Parse(Padded(Limits.ModelBytes)).Compartments);
        Assert.Contains(
            "10 MB",
            Check.Refusal(() => Model.Read(new MemoryStream(System.Text.Encoding.ASCII.GetBytes(Padded(Limits.ModelBytes + 1))))).Message
        );
    }

    [Fact]
    public void A_model_may_have_a_hundred_thousand_compartments()
    {
        const string Text = "index i in 1..100000\nx[i]' = -x[i]\nx[i](0) = 1\n";
        Assert.Equal(100_000, Model.Parse(Text).Compartments.Count);
        Assert.Contains("100,000", Check.Refusal(() => Model.Parse(Text + "y' = 1")).Message);
        Assert.Contains("100,000", Check.Refusal(() => Model.Parse("index i, j in 1..99999\nx[i, j]' = 1")).Message);
    }

    [Fact]
    public void A_product_of_sums_is_not_multiplied_out()
    {
        Model model = Model.Parse($"x' = -{Repeat("(x + y + a)", 60)}, y' = {Repeat("(x + y + a)", 60)}\na = 0.1, x(0) = 0.5, y(0) = 0.4");
        Assert.InRange(model.Flows.Count, 1, 600);
        Check.Near(0.4, model.Simulate(0.1).Measure("final(x)"));
    }

    [Fact]
    public void Functions_that_double_are_refused()
    {
        string functions = string.Concat(Enumerable.Range(0, 60).Select(i => $"f{i + 1}(u) = f{i}(u + 1) + f{i}(2u)\n"));
        Assert.Equal(Code.LimitExceeded, Check.Refusal(() => Model.Parse($"f0(u) = u\n{functions}x' = f60(x)")).Code);
    }

    private static string Repeat(string piece, int count) => string.Concat(Enumerable.Repeat(piece, count));

    private static double OnSmallStack(Func<double> work)
    {
        var task = new Task<double>(work);
        var thread = new Thread(task.RunSynchronously, 256 << 10);
        thread.Start();
        return task.Result;
    }
}
