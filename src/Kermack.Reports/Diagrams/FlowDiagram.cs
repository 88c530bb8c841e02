using Kermack.Reports.Charts;

namespace Kermack.Reports.Diagrams;

/// <summary>Compartments and the flows between them. Boxes that come first are placed further left and higher.</summary>
internal sealed record FlowDiagram(string Title, IReadOnlyList<Box> Boxes, IReadOnlyList<Arrow> Arrows)
{
    public const int MostBoxes = 120,
        MostArrows = 600;

    /// <summary>Written beneath, after the key.</summary>
    public string Note { get; init; } = "";
}

/// <param name="Highlighted">On the main line of progress, as the infected are.</param>
/// <param name="Role">Gives the colour. A box without one is grey.</param>
internal sealed record Box(string Label, bool Highlighted = false, Role? Role = null);

/// <param name="From">The index of a box; null for births and arrivals.</param>
/// <param name="To">The index of a box; null for deaths and departures.</param>
/// <param name="Dashed">An influence that moves nobody. It has no say in where the boxes go.</param>
internal sealed record Arrow(int? From, int? To, string Label, bool Dashed = false)
{
    /// <summary>Dashes with no label take the direct way, and run under whatever is there.</summary>
    public bool IsBackground => Dashed && Label.Length == 0;
}
