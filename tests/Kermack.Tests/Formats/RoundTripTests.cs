using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

public class RoundTripTests
{
    // An event in an .ode file is moved by a hair, which the others need not allow for.
    [Theory]
    [InlineData("own", "epi", 1e-8)]
    [InlineData("own", "sbml", 1e-8)]
    [InlineData("own", "xpp", 1e-6)]
    [InlineData("biomodels", "epi", 1e-8)]
    [InlineData("biomodels", "sbml", 1e-8)]
    [InlineData("biomodels", "xpp", 1e-6)]
    public void What_is_written_reads_back_as_the_same_model(string set, string format, double tolerance) =>
        Check.None(
            Specimens
                .Named(set)
                .Select(each =>
                {
                    try
                    {
                        Model back = Model.Parse(OutsideProgramTests.Convert(each.Model, format).Text, each.Name);
                        bool isNamedAlike = format == "epi" && each.Model.Compartments.All(back.Compartments.Contains);
                        IReadOnlyList<string> columns = isNamedAlike
                            ? each.Model.Compartments
                            : [.. back.Compartments.Take(each.Model.Compartments.Count)];
                        return Table
                            .Of(back, columns)
                            .Departure(each.Name, each.Model, each.Model.Compartments, tolerance, back.Parts.Spacing);
                    }
                    catch (KermackException failure)
                    {
                        return $"{each.Name}: {failure.Message}";
                    }
                })
        );

    // The suite has every kind of event and formula, and results that come from neither our reader nor our writers.
    [Theory]
    [InlineData("epi", 3)]
    [InlineData("sbml", 0)]
    public void The_suite_passes_after_a_conversion(string format, int inexpressible)
    {
        int refused = 0;
        Check.None(
            SemanticSuiteTests
                .InScope()
                .Select(test =>
                {
                    Model model = Model.Parse(test.Xml, test.Id);
                    try
                    {
                        string text = OutsideProgramTests.Convert(model, format).Text;
                        return SemanticSuiteTests.Miss(
                            test,
                            () => Model.Parse(text, test.Id),
                            [.. test.Listed("variables").Select(name => Column(test, model, name, text))]
                        );
                    }
                    catch (InputException refusal)
                    {
                        refused++;
                        return refusal.Diagnostics[0].Code == Code.Inexpressible ? null : $"{test.Id}: {refusal.Message}";
                    }
                })
        );
        Assert.Equal(inexpressible, refused);
    }

    private static string Column(SuiteCase test, Model model, string name, string text)
    {
        Expr value =
            model.Parts.Species.GetValueOrDefault(name) is not { } species ? Expr.Symbol(name)
            : test.Listed("amount").Contains(name) ? species.Amount
            : species.Concentration;
        string? Renamed(Expr leaf) =>
            model.Layout[leaf.Name].Formula?.Literal is double folded ? NumberText.Exact(folded)
            : text.Contains($"id=\"{leaf.Name}_\"", StringComparison.Ordinal)
            || text.Contains($"_ stands for {leaf.Name}\n", StringComparison.Ordinal)
                ? leaf.Name + "_"
            : null;
        return new ExprPrinter { Leaf = Renamed }.Print(value);
    }
}
