using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>
/// What a draw in an event means. Its value is a function of its arguments and of one normal score, so a run with draws is a function
/// of its scores. Scores of 0 give the medians, and independent standard normal ones give the draws.
/// </summary>
internal static class Draws
{
    public static Expr Of(PriorKind kind, Expr[] arguments) => Expr.Draw(Prior.NameOf(kind), arguments);

    public static PriorKind KindOf(Expr draw) => (PriorKind)Array.IndexOf(Prior.Names, draw.Name);

    /// <summary>The draws in a model's events.</summary>
    public static IEnumerable<Assignment> In(Model model) =>
        model.Parts.Events.SelectMany(change => change.Assignments).Where(assignment => assignment.IsDraw);

    /// <summary>What an answer says where its runs leave the draws at their medians. It is empty where nothing is drawn.</summary>
    public static Diagnostic[] MediansNote(params IEnumerable<Model> models) =>
        models.Where(model => model.Parts.Path is null).SelectMany(In).ToArray() is [var first, ..] draws
            ?
            [
                Diagnostic.Warning(
                    Code.MediansTaken,
                    $"Each draw of {Printable.List(draws.Select(draw => Family.StemOf(draw.Target)).Distinct())} takes its median here, so nothing is random.",
                    $"To make the draws, ask for a run or a sweep with {Mention.Stochastic.With("draws")}, and say how many with {Mention.Runs}.",
                    first.Place
                ),
            ]
            : [];

    /// <summary>NaN where the arguments make no distribution. One without spread is its centre, so that chance can be turned off.</summary>
    public static double Value(PriorKind kind, ReadOnlySpan<double> arguments, double score) =>
        Prior.Of(kind, arguments) switch
        {
            { Kind: PriorKind.Normal or PriorKind.LogNormal, B: >= 0 } plain => plain.AtScore(score),
            { IsProper: true } proper => proper.AtScore(score),
            { Kind: PriorKind.Student, B: 0, Freedom: > 0 } narrow => narrow.A,
            { Kind: PriorKind.Uniform or PriorKind.LogUniform } narrow when narrow.A == narrow.B => narrow.A,
            { Kind: PriorKind.HalfNormal, A: 0 } => 0,
            _ => double.NaN,
        };
}
