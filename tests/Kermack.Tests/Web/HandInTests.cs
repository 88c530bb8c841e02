using System.Net.Http.Json;
using System.Text;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;

namespace Kermack.Tests.Web;

public class HandInTests
{
    private static readonly string Sir = Served.Example("sir");

    private static async Task<byte[]> Document(string format, params object[] items)
    {
        using var served = new Served();
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        using HttpResponseMessage response = await served.Client.PostAsJsonAsync("api/hand-in", new { format, items }, cancellation);
        byte[] bytes = await response.Content.ReadAsByteArrayAsync(cancellation);
        Assert.True(response.IsSuccessStatusCode, Encoding.UTF8.GetString(bytes));
        return bytes;
    }

    private static object Item(string route, object question) => new { route, question };

    [Fact]
    public async Task It_keeps_findings_and_warnings_but_no_advice()
    {
        string html = Encoding.UTF8.GetString(
            await Document(
                "html",
                Item(
                    "chance",
                    new
                    {
                        model = Sir,
                        until = 1,
                        runs = 20,
                    }
                ),
                Item(
                    "run",
                    new
                    {
                        model = Sir,
                        method = "euler",
                        step = 15,
                    }
                )
            )
        );
        Assert.All(["was still there.", "Warning: "], words => Assert.Contains(words, html, StringComparison.Ordinal));
        Assert.All(["would tell", "“", "\uE000"], words => Assert.DoesNotContain(words, html, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Every_view_goes_into_a_valid_Word_file()
    {
        string[] varied = ["a=0.001..0.002:3"];
        using var stream = new MemoryStream(
            await Document(
                "docx",
                new { title = "A note\u0001", note = "One\nTwo" },
                Item("show", new { model = Sir }),
                Item("show", new { model = Sir, dimensionless = true }),
                Item(
                    "run",
                    new
                    {
                        model = Sir,
                        method = "euler",
                        step = 1,
                        steps = "0.5",
                    }
                ),
                Item("analyze", new { model = Sir }),
                Item("phase", new { model = Sir }),
                Item("bifurcate", new { model = Served.Example("sirs"), vary = "b" }),
                Item("compare", new { model = Sir + "\nscenario half: a = a/2" }),
                Item(
                    "find",
                    new
                    {
                        model = Sir,
                        vary = "a",
                        where = "R0() = 1",
                    }
                ),
                Item(
                    "sweep",
                    new
                    {
                        model = Sir,
                        varied,
                        measures = "peak(I)",
                    }
                ),
                Item("sensitivity", new { model = Sir })
            )
        );
        using var word = WordprocessingDocument.Open(stream, isEditable: false);
        Assert.Empty(new OpenXmlValidator().Validate(word, TestContext.Current.CancellationToken).Select(fault => fault.Description));
        Assert.Equal(10, word.MainDocumentPart!.ImageParts.Count());
    }

    [Theory]
    [InlineData("hand-in", "x' = -x, x(0) = 1")]
    [InlineData("run", "x' = ")]
    public async Task An_item_that_cannot_be_made_is_named(string route, string model)
    {
        using var served = new Served();
        object[] items = [new { note = "Fine." }, Item(route, new { model })];
        Assert.Contains(
            "Item 2 cannot be made",
            (await served.Ask("hand-in", new { format = "html", items })).GetRawText(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_commands_plot_has_its_title_and_the_values_that_were_set()
    {
        using var scratch = new Scratch();
        _ = Command.Run("run", "sir", "--set", "a=a/2", "--title", "Half & half", "--plot", scratch["a.svg"]).Text;
        Assert.All(["Half &amp; half", "With a=a/2."], words =>
            Assert.Contains(words, File.ReadAllText(scratch["a.svg"]), StringComparison.Ordinal)
        );
    }
}
