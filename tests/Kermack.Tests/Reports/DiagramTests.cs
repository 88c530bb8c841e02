using Kermack.Diagnostics;
using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;

namespace Kermack.Tests.Reports;

public class DiagramTests
{
    public static TheoryData<string> Names => [.. Samples.Diagrams.Keys];

    [Fact]
    public void An_arrow_for_all_groups_names_none_of_them()
    {
        Model model = Model.Parse("index i in 1..9\nI[i] -> R[i] @ k*I[i]\nk = 1, I[i](0) = 1, R[i](0) = 0");
        Assert.Equal("k·I[…]", Assert.Single(Kermack.Reports.Models.ModelDiagram.Of(model, "").Arrows).Label);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Textbook_models_have_every_label_beside_its_arrow(string name)
    {
        FlowDiagram diagram = Samples.Diagrams[name];
        Figure figure = DiagramRenderer.Draw(diagram);
        Samples.Keep($"flow-{name}.png", figure.Png());
        Samples.Keep($"flow-{name}.svg", figure.Svg());
        DiagramLayout layout = CheckedLayout(diagram);
        Assert.Equal(name == "odd" ? 1 : 0, layout.Key.Count);
        Assert.DoesNotContain(layout.Paths.SelectMany(path => path), point => layout.Boxes.Any(box => box.Contains(point)));
        Assert.All(figure.Captions, caption => Assert.True(figure.View.Contains(caption.Bounds())));
    }

    [Fact]
    public void A_tangle_of_sixty_boxes_loses_no_label()
    {
        var random = new Random(1);
        FlowDiagram diagram = Samples.Diagram(
            Samples.Each(60, i => $"X{i}"),
            Samples.Each(90, i => $"X{random.Next(60)}>X{random.Next(60)}:k{i}·X")
        );
        DiagramLayout layout = CheckedLayout(diagram);
        string[] texts = [.. layout.Labels.Select(label => label.Text), .. layout.Key];
        Assert.All(diagram.Arrows, arrow => Assert.Contains(texts, text => text.EndsWith(arrow.Label, StringComparison.Ordinal)));
    }

    [Fact]
    public void Hosts_and_vectors_run_left_to_right_on_their_own_rows() =>
        Assert.Equal([(0, 0), (1, 0), (2, 0), (0, 1.25), (1, 1.25)], BoxGrid.Arrange(Samples.Diagrams["vector"]));

    [Fact]
    public void Too_many_boxes_are_refused() =>
        Assert.Throws<InputException>(() => DiagramRenderer.Draw(Samples.Diagram(Samples.Each(121, i => $"X{i}"), "X0>X1:k")));

    private static DiagramLayout CheckedLayout(FlowDiagram diagram)
    {
        var layout = DiagramLayout.Of(diagram);
        Rect[] labels = [.. layout.Labels.Select(label => label.Bounds())],
            all = [.. layout.Boxes, .. labels];
        Assert.All(all, (one, index) => Assert.DoesNotContain(all[..index], one.IntersectsWith));
        Assert.DoesNotContain(layout.Paths.SelectMany(path => path), point => labels.Any(label => label.Contains(point)));
        return layout;
    }
}
