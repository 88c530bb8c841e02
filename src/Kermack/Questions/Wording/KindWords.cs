using Kermack.Analysis;
using Kermack.Ensembles;

namespace Kermack.Questions.Wording;

/// <summary>The words for the members of enumerations, the same in requests, text, JSON and CSV.</summary>
internal static class KindWords
{
    public static string? Of(Enum? kind) =>
        kind switch
        {
            EquilibriumKind.DiseaseFree => "disease-free",
            Sampling.LatinHypercube => "lhs",
            _ => kind?.ToString().ToLowerInvariant(),
        };
}
