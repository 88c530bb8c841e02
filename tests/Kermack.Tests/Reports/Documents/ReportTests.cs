using System.Xml.Linq;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using Kermack.Questions;
using Kermack.Reports.Documents;
using Kermack.Reports.Views;
using Kermack.Tests.Support;

namespace Kermack.Tests.Reports.Documents;

public class ReportTests
{
    private const string Bare = "parameters beta, gamma\nS' = -beta*S*I\nI' = beta*S*I - gamma*I\n";

    [Theory]
    [InlineData("beta_1/N^2", "<mfrac><msub><mi>β</mi><mn>1</mn></msub><msup><mi>N</mi><mn>2</mn></msup></mfrac>")]
    [InlineData("2.5e-7*N", "<mn>2.5</mn><mo>×</mo><msup><mn>10</mn><mn>−7</mn></msup><mi>N</mi>")]
    [InlineData("N*2", "<mi>N</mi><mo>·</mo><mn>2</mn>")]
    public void Formulas_are_math_ml(string rate, string expected)
    {
        var model = Model.Parse($"parameters beta_1, N\nX' = {rate}\n");
        List<System.Xml.Linq.XElement> typeset = MathMl.Parse(MathPrinter.For(model).Print(model.Layout.Rates[0]));
        Assert.Equal(expected, string.Concat(typeset.Select(each => each.ToString(System.Xml.Linq.SaveOptions.DisableFormatting))));
    }

    [Fact]
    public void Without_values_the_run_is_explained_and_the_formula_stays()
    {
        string html = Command.WithInput(Bare, "report", "-", "--out", "-").Text;
        Assert.Contains("There is no run, because", html, StringComparison.Ordinal);
        Assert.Contains("The basic reproduction number", html, StringComparison.Ordinal);
        Assert.DoesNotContain(" style=", html, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Bare, "add a line")]
    [InlineData(Bare, "Give every value")]
    [InlineData("x' = -x, x(0) = 1", "add a line")]
    public void Advice_is_on_the_screen_and_not_in_a_report(string text, string advice)
    {
        Assert.Contains(advice, Html.Analysis(new AnalyzeRequest(Model.Parse(text)).Ask(new Work()).Analysis), StringComparison.Ordinal);
        Assert.DoesNotContain(advice, Command.WithInput(text, "report", "-", "--out", "-").Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_report_has_comments_as_meanings_and_warnings_without_their_mends()
    {
        Outcome made = Command.Run("report", "sir", "--method", "euler", "--step", "15", "--out", "-");
        Assert.All(["<td>recovery, per day</td>", "overshoots"], words => Assert.Contains(words, made.Text, StringComparison.Ordinal));
        Assert.Contains("Take a smaller", made.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("Take a smaller", made.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_title_stays_text()
    {
        using var stream = new MemoryStream();
        var request = new ReportRequest(Model.Parse(Bare)) { Title = "<b>A & B</b>\u0001" };
        View.Of(request, new Display { File = new(".html", write => write(stream)) }, new Work());
        Assert.Contains(
            "<h1>&lt;b&gt;A &amp; B&lt;/b&gt;\uFFFD</h1>",
            System.Text.Encoding.UTF8.GetString(stream.ToArray()),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("sir --method euler --step 2 --until 4", "Step 1:")]
    [InlineData("boarding-school boarding-school", "uses the fitted values")]
    public void Word_documents_are_valid_and_hold_equations(string call, string expected)
    {
        using var scratch = new Scratch();
        _ = Command.Run(["report", .. call.Split(' '), "--out", scratch["r.docx"]]).Text;
        using var package = WordprocessingDocument.Open(scratch["r.docx"], isEditable: false);
        var faults = new OpenXmlValidator(FileFormatVersions.Office2019).Validate(package, TestContext.Current.CancellationToken);
        Assert.Empty(faults.Select(fault => fault.Description).Distinct());
        var document = XElement.Parse(package.MainDocumentPart!.Document!.OuterXml);
        Assert.NotEmpty(document.Descendants(Omml.M + "f"));
        Assert.Contains(expected, document.Value, StringComparison.Ordinal);
        Assert.DoesNotContain("part is left out", document.Value, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("report sir")]
    [InlineData("report sir --out r.pdf")]
    [InlineData("report sir --out - --scenario none")]
    public void A_wrong_call_is_refused(string call) => Assert.Equal(2, Command.Run(call.Split(' ')).Status);
}
