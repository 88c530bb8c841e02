using System.Numerics;
using Kermack.Diagnostics;
using Kermack.Reports.Charts;

namespace Kermack.Reports.Diagrams;

/// <summary>Draws a flow diagram, with its title above and any key below.</summary>
internal static class DiagramRenderer
{
    private const float Margin = 28,
        LeastWidth = 420;

    // Fewer boxes can be read as they are, and more cannot be read even in a miniature.
    private const int FewestForMiniature = 5,
        MostForMiniature = 24;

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
        Rect drawn = Paint(figure, diagram, layout);
        drawn = drawn.Inflated(Math.Max(0, LeastWidth - drawn.Width) / 2, 0).Rounded();
        float titleHeight = new Figure("").Paragraph(diagram.Title, default, drawn.Width, 19, heading: true);
        float top = drawn.Top - (titleHeight > 0 ? titleHeight + 20 : 0),
            bottom = drawn.Bottom + (layout.Key.Count > 0 || diagram.Note.Length > 0 ? 20 : 0);
        figure.Paragraph(diagram.Title, new(drawn.Left, top), drawn.Width, 19, heading: true);
        foreach (string entry in layout.Key.Append(diagram.Note))
        {
            bottom = figure.Paragraph(entry, new(drawn.Left, bottom), drawn.Width, 13);
        }

        figure.View = new Rect(drawn.Left - Margin, top - Margin + 8, drawn.Right + Margin, bottom + Margin);
        if (diagram.Boxes.Count is >= FewestForMiniature and <= MostForMiniature)
        {
            figure.Miniature = () => Miniature(diagram);
        }

        return figure;
    }

    private static Figure Miniature(FlowDiagram diagram)
    {
        diagram = diagram with { Arrows = [.. diagram.Arrows.Select(arrow => arrow with { Label = "" })] };
        var figure = new Figure("");
        figure.View = Paint(figure, diagram, DiagramLayout.Tight(diagram)).Inflated(4, 4).Rounded();
        return figure;
    }

    // Returns the area that is covered.
    private static Rect Paint(Figure figure, FlowDiagram diagram, DiagramLayout layout)
    {
        foreach ((Arrow arrow, Vector2[] path) in diagram.Arrows.Zip(layout.Paths))
        {
            // Points are two pixels apart, and only those where the path bends are needed.
            bool Bends(int index) => ((path[index] - path[index - 1]) - (path[index + 1] - path[index])).Length() > 0.02;
            Vector2[] coarse = [.. path.Where((_, index) => index % 6 == 0 || index == path.Length - 1 || Bends(index))];
            figure.Arrow(coarse, arrow.Dashed ? Palette.Grey : Palette.Muted, 1.5f, 10, arrow.Dashed ? [6, 4] : null);
        }

        foreach ((Box box, Rect place, string name) in diagram.Boxes.Zip(layout.Boxes, layout.Names))
        {
            Rgba colour = box.Role is { } role ? Palette.Shade((int)role) : Palette.Grey;
            figure.Box(place, colour.Toward(Rgba.White, 0.85), colour, 7);
            figure.Captions.Add(new(name, place.Centre, DiagramLayout.BoxSize, 0.5f) { Bold = true });
        }

        foreach (Caption label in diagram.Arrows.Any(arrow => arrow.IsBackground) ? layout.Labels : [])
        {
            figure.Box(label.Bounds(), Rgba.White);
        }

        figure.Captions.AddRange(layout.Labels);
        return layout
            .Boxes.Concat(layout.Labels.Select(label => label.Bounds()))
            .Concat(layout.Paths.SelectMany(path => path).Select(point => Rect.Sized(point.X, point.Y, 1, 1)))
            .DefaultIfEmpty()
            .Aggregate(Rect.Union);
    }
}
