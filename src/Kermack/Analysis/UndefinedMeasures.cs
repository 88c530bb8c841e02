using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;

namespace Kermack.Analysis;

/// <summary>Says why a measure that rests on the analysis has no value.</summary>
internal static class UndefinedMeasures
{
    public static IEnumerable<Diagnostic> Reasons(
        Model model,
        IEnumerable<(string Text, Expr Value)> measures,
        IEnumerable<double> values,
        CancellationToken cancellation
    )
    {
        Expr[] calls =
        [
            .. measures
                .Zip(values)
                .Where(pair => double.IsNaN(pair.Second))
                .SelectMany(pair => pair.First.Value.Nodes())
                .Where(node => node.Op == Op.Call),
        ];
        if (Array.Exists(calls, call => call.Name == MeasureNames.R0) && model.Analyze(cancellation).NoNumberWarning is { } warning)
        {
            yield return warning;
        }

        if (Array.Find(calls, call => IsUnsettled(model, call)) is { } unsettled)
        {
            yield return Diagnostic.Warning(
                Code.NoEquilibrium,
                $"{model.Printer.Print(unsettled)} has no value, because the run does not settle at one.",
                "kermack analyze tells what becomes of it. For the value at the end of the run, ask for final(...)."
            );
        }
    }

    private static bool IsUnsettled(Model model, Expr call) =>
        call.Name == MeasureNames.Equilibrium && !call.Args[0].Uses(Op.Call) && double.IsNaN(model.AnswerByAnalysis(call));
}
