using System.Numerics;
using Kermack.Diagnostics;
using Kermack.Reports.Charts;

namespace Kermack.Reports.Diagrams;

/// <summary>Draws a flow diagram, with its title above and any key below.</summary>
internal static class DiagramRenderer
{
    private const float Margin = 28,
        LeastWidth = 420;

    public static Figure Draw(FlowDiagram diagram)
    {
        if (diagram.Boxes.Count > FlowDiagram.MostBoxes || diagram.Arrows.Count > FlowDiagram.MostArrows)
        {
            throw Limits.Exceeded(
                $"The diagram would have {diagram.Boxes.Count} boxes and {diagram.Arrows.Count} arrows",
                $"{FlowDiagram.MostBoxes} boxes and {FlowDiagram.MostArrows} arrows",
                $"Leave out {Mention.Plot} to list the flows as text."
            );
        }

        diagram = diagram with { Arrows = [.. diagram.Arrows.Where(arrow => (arrow.From ?? arrow.To) is not null)] };
        var layout = DiagramLayout.Of(diagram);
        var figure = new Figure(diagram.Title);
        foreach ((Arrow arrow, Vector2[] path) in diagram.Arrows.Zip(layout.Paths))
        {
            // Points are two pixels apart, and only those where the path bends are needed.
            bool Bends(int index) => ((path[index] - path[index - 1]) - (path[index + 1] - path[index])).Length() > 0.02;
            Vector2[] coarse = [.. path.Where((_, index) => index % 6 == 0 || index == path.Length - 1 || Bends(index))];
            figure.Arrow(coarse, arrow.Dashed ? Palette.Grey : Palette.Muted, 1.5f, 10, arrow.Dashed ? [6, 4] : null);
        }

        foreach ((Box box, Rect place, string name) in diagram.Boxes.Zip(layout.Boxes, layout.Names))
        {
            figure.Box(place, Rgba.Of(box.Highlighted ? 0xFBE9DC : 0xE3F0F8), Rgba.Of(box.Highlighted ? 0xD55E00 : 0x0072B2), 7);
            figure.Captions.Add(new(name, place.Centre, DiagramLayout.BoxSize, 0.5f) { Bold = true });
        }

        figure.Captions.AddRange(layout.Labels);
        Rect drawn = layout
            .Boxes.Concat(layout.Labels.Select(label => label.Bounds()))
            .Concat(layout.Paths.SelectMany(path => path).Select(point => Rect.Sized(point.X, point.Y, 1, 1)))
            .DefaultIfEmpty()
            .Aggregate(Rect.Union);
        drawn = drawn.Inflated(Math.Max(0, LeastWidth - drawn.Width) / 2, 0).Rounded();
        float titleHeight = new Figure("").Paragraph(diagram.Title, default, drawn.Width, 19, heading: true);
        float top = drawn.Top - (titleHeight > 0 ? titleHeight + 20 : 0),
            bottom = drawn.Bottom + (layout.Key.Count > 0 ? 20 : 0);
        figure.Paragraph(diagram.Title, new(drawn.Left, top), drawn.Width, 19, heading: true);
        foreach (string entry in layout.Key)
        {
            bottom = figure.Paragraph(entry, new(drawn.Left, bottom), drawn.Width, 13);
        }

        figure.View = new Rect(drawn.Left - Margin, top - Margin + 8, drawn.Right + Margin, bottom + Margin);
        return figure;
    }
}
