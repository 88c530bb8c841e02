using Kermack.Language.Reading;

namespace Kermack.Tests.Language;

public class CommentLabelTests
{
    private const string Text = """
        # A line of its own labels nothing.
        dS/dt = -β S I   # susceptible
        I' = β S I - k I # (2)
        R' = k I
        β = 0.001        # transmission, per day
        k = 1, m = 2     # recovery, death
        u = 1, v = 2     # per year
        S(0) = 999       # at first
        I(0) = 1         # ill
        R(0) = 0
        index i in young, "#2"
        N[i] = 5         # size
        N[young] = 7     # children
        N["#2"] = 9
        """;

    [Theory]
    [InlineData("S", "susceptible")]
    [InlineData("I", "ill")]
    [InlineData("R", null)]
    [InlineData("beta", "transmission, per day")]
    [InlineData("m", "death")]
    [InlineData("v", "per year")]
    [InlineData("N[young]", "children")]
    [InlineData("N[\"#2\"]", "size")]
    public void The_comment_on_a_line_labels_what_the_line_defines(string name, string? label) =>
        Assert.Equal(label, new CommentLabels(Model.Parse(Text)).Of(name));
}
