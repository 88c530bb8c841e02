using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>The names of the distributions that priors, draws and observations have.</summary>
internal static class Distributions
{
    private static readonly string[] NoiseNames = ["normal", "lognormal", "poisson", "negbin", "binomial"];

    /// <summary>The family of a prior or of a draw, which has the right number of arguments.</summary>
    public static PriorKind PriorKindOf(DistributionSyntax syntax, SourceText source)
    {
        var kind = (PriorKind)Family(syntax, syntax.Key is "t" or "studentt" ? "student" : syntax.Key, Prior.Names, source);
        return syntax.Arguments.Count == Prior.Arity(kind) ? kind : throw Improper(syntax, kind, source);
    }

    public static NoiseKind NoiseKindOf(DistributionSyntax syntax, SourceText source) =>
        (NoiseKind)Family(
            syntax,
            syntax.Key is "negativebinomial" or "negbinomial" or "nbinom" ? "negbin" : syntax.Key,
            NoiseNames,
            source
        );

    public static KermackException Improper(DistributionSyntax syntax, PriorKind kind, SourceText source) =>
        source.Error(
            syntax.Span,
            Code.BadDistribution,
            $"{source.Quote(syntax.Span)} is no distribution.",
            $"{syntax.Key} takes {Prior.Needs(kind)}"
        );

    private static int Family(DistributionSyntax syntax, string key, string[] names, SourceText source) =>
        Array.IndexOf(names, key) is >= 0 and int found
            ? found
            : throw source.Error(
                syntax.Name.Span,
                Code.BadDistribution,
                $"There is no distribution {syntax.Name.Text} here.",
                $"Choose from {Printable.List(names, most: names.Length)}."
            );
}
