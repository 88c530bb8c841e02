using Kermack.Analysis;
using Kermack.Reports.Analyses;

namespace Kermack.Reports.Dynamics;

/// <summary>The words for kinds of equilibria and bifurcations, the same in text, JSON and CSV.</summary>
internal static class Wording
{
    public static string? Of(Enum? kind) =>
        kind is EquilibriumKind infection ? EquilibriaText.Word(infection) : kind?.ToString().ToLowerInvariant();
}
