using System.Text;
using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;
using Kermack.Reports.Models;
using Kermack.Reports.Runs;
using Kermack.Reports.Views;

namespace Kermack.Tests.Reports;

public class RoleTests
{
    // No name here tells its role.
    private const string Hospital = """
        a -> b @ a*c
        b -> c @ b
        c -> f @ c
        c -> g @ c
        f -> g @ f
        f -> h @ f
        g -> a @ g
        a -> k @ a
        a(0) = 99, c(0) = 1, b(0) = f(0) = g(0) = h(0) = k(0) = 0
        """;

    private const string Fatal = "S -> I @ S*I\nI -> D @ I\nI -> R @ I\nS(0) = 9, I(0) = 1, R(0) = D(0) = 0";

    // The flows of SIDARTHE (Giordano and others, 2020), in which H are the healed and E the dead.
    private const string Sidarthe = """
        S -> I @ S*(I + D + A + R)
        I -> D @ I; I -> A @ I; D -> R @ D; A -> R @ A; A -> T @ A; R -> T @ R; T -> E @ T
        I -> H @ I; D -> H @ D; A -> H @ A; R -> H @ R; T -> H @ T
        S(0) = 9, I(0) = 1, D(0) = A(0) = R(0) = T(0) = H(0) = E(0) = 0
        """;

    [Theory]
    [InlineData(Sidarthe, "D R T H E", "Infectious Infectious InCare Recovered Dead")]
    [InlineData(
        "S -> I @ S*I\nS -> J @ S*J\nI -> X @ I\nJ -> Y @ J\nS(0) = 9, I(0) = J(0) = 1, X(0) = Y(0) = 0",
        "X Y",
        "Recovered Recovered"
    )]
    [InlineData(Hospital, "a b c f g h k", "Susceptible Latent Infectious InCare Recovered Dead Protected")]
    [InlineData(Fatal, "D R", "Dead Recovered")]
    [InlineData("S -> I @ S*W\n-> W @ I\nW -> @ W\nI -> R @ I\nS(0) = 9, I(0) = 1, R(0) = W(0) = 0", "I R", "Infectious Recovered")]
    public void Roles_are_read_from_the_flows(string text, string names, string expected)
    {
        Roles roles = Roles.Of(Model.Parse(text));
        Assert.Equal(expected, string.Join(' ', names.Split(' ').Select(name => roles[name])));
    }

    [Fact]
    public void A_curve_and_its_marks_keep_the_colour_of_its_role_in_any_order()
    {
        Chart chart = Curves(Fatal, ("R", 1), ("I", 1), ("I/9", 1));
        chart = chart with { Layers = [.. chart.Layers, new HorizontalRule(1) { Colour = 0 }] };
        Assert.Equal([2, 1, 4, 2], chart.Coloured().Layers.Select(layer => layer.Colour));
    }

    [Fact]
    public void Curves_of_one_role_share_a_hue_in_other_shades() =>
        Assert.Equal(
            [1, 8, 0],
            Curves(Ages("I[j]"), ("I[1]", 1), ("I[2]", 1), ("S[1]", 1)).Coloured().Layers.Select(layer => layer.Colour)
        );

    [Fact]
    public void A_fourth_infectious_curve_is_amber() =>
        Assert.Equal(
            [0, 1, 8, 15, 3],
            Curves(Sidarthe, ("S", 1), ("I", 1), ("D", 1), ("A", 1), ("R", 1)).Coloured().Layers.Select(layer => layer.Colour)
        );

    [Fact]
    public void A_threshold_is_drawn_in_the_colour_of_its_curve()
    {
        Chart chart = Curves(Fatal, ("R", 2)) with { Layers = [new HorizontalRule(1) { Colour = 0 }] };
        Assert.Contains("#009E73", Encoding.UTF8.GetString(ChartRenderer.Draw(chart).Svg()), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void A_pin_keeps_its_colours_and_shows_in_the_panels()
    {
        Chart chart = RunCharts.WithPanels(Curves(Fatal, ("R", 100), ("D", 1), ("I", 1)), Model.Parse(Fatal));
        int[] colours = [(int)Role.Recovered, (int)Role.Dead, (int)Role.Infectious];
        chart = Pin.Behind(chart, [new("pinned", [.. colours.Select(colour => new PinnedCurve([0, 1], [0, 1], colour))])]).Coloured();
        Assert.Equal([.. colours, .. colours], chart.Layers.Select(layer => layer.Colour));
        Assert.Equal([1, 1, 6, 6], chart.Panels.SelectMany(panel => panel.Layers).Select(layer => layer.Colour));
    }

    [Fact]
    public void A_legend_has_the_comments_that_are_a_compartments_own()
    {
        const string Text = "S' = -S*I # well\nI' = S*I - I\nR' = I\nS(0) = 9, I(0) = 1, R(0) = 0 # at the start";
        string[] texts = [.. ChartRenderer.Draw(Curves(Text, ("S", 1), ("I", 1))).Captions.Select(caption => caption.Text)];
        Assert.Contains("S: well", texts);
        Assert.Contains("I", texts);
    }

    [Fact]
    public void A_note_keeps_a_name_with_its_value() =>
        Assert.Equal(["With a = 1,", "b = 2222"], Lettering.Wrap("With a = 1, b = 2222", 12, Lettering.Width("With a = 1, b = 2", 12), 3));

    [Fact]
    public void Flat_curves_get_a_panel_for_each_role()
    {
        Chart chart = Curves(Hospital, ("a", 100), ("b", 10), ("c", 14), ("f", 1), ("g", 80), ("h", 0.1), ("k", 0));
        chart = RunCharts.WithPanels(chart, Model.Parse(Hospital));
        Assert.Equal(["b, c", "f", "h"], chart.Panels.Select(panel => panel.Title));
        Figure figure = ChartRenderer.Draw(chart);
        Assert.Contains(figure.Captions, caption => caption.Text == "0.10");
        Rect[] bounds = [.. figure.Captions.Select(caption => caption.Bounds())];
        Assert.All(bounds, (text, index) => Assert.True(figure.View.Contains(text) && !bounds[..index].Any(text.IntersectsWith)));
    }

    [Theory]
    [InlineData("I[j]", "I[2]>S[1] I[1]>S[2]")]
    [InlineData("I[i]", "")]
    public void A_diagram_shows_whether_groups_mix(string infectious, string arrows)
    {
        FlowDiagram diagram = ModelDiagram.Of(Model.Parse(Ages(infectious)), "");
        string Name(int? box) => diagram.Boxes[box!.Value].Label;
        Assert.Equal(
            arrows,
            string.Join(' ', diagram.Arrows.Where(arrow => arrow.Dashed).Select(arrow => $"{Name(arrow.From)}>{Name(arrow.To)}"))
        );
        Assert.Equal(arrows.Length > 0, diagram.Note.Length > 0);
    }

    private static string Ages(string infectious) =>
        $"index i, j in 1..2\nS[i] -> I[i] @ S[i]*sum(j, {infectious})\nI[i] -> @ I[i]\nS[i](0) = 9, I[i](0) = 1";

    private static Chart Curves(string text, params (string Label, double Top)[] curves) =>
        RunCharts.OverTime(
            Model.Parse(text),
            "",
            "",
            [.. curves.Select((curve, at) => new Line([0, 1], [0, curve.Top]) { Label = curve.Label, Colour = at })]
        );
}
