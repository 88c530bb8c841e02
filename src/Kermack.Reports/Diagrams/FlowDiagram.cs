namespace Kermack.Reports.Diagrams;

/// <summary>Compartments and the flows between them. Boxes that come first are placed further left and higher.</summary>
internal sealed record FlowDiagram(string Title, IReadOnlyList<Box> Boxes, IReadOnlyList<Arrow> Arrows)
{
    public const int MostBoxes = 120,
        MostArrows = 600;
}

/// <param name="Highlighted">Set apart by colour, as the infected are.</param>
internal sealed record Box(string Label, bool Highlighted = false);

/// <param name="From">The index of a box; null for births and arrivals.</param>
/// <param name="To">The index of a box; null for deaths and departures.</param>
/// <param name="Dashed">An influence that moves nobody. It has no say in where the boxes go.</param>
internal sealed record Arrow(int? From, int? To, string Label, bool Dashed = false);
