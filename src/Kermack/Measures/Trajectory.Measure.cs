using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Measures;

namespace Kermack.Simulation;

public sealed partial class Trajectory
{
    /// <summary>Answers a question about the run. It is located on the continuous solution, not on a grid of output.</summary>
    /// <param name="measure">Such as <c>peak(I)</c>, <c>when(S &lt; 250)</c> or <c>1 - final(S)/S(0)</c>.</param>
    /// <returns>The value; NaN where there is none, as for a condition that never holds.</returns>
    /// <exception cref="InputException">The measure cannot be read, or asks for a time outside the run.</exception>
    public double Measure(string measure) => Evaluator().Evaluate(Fragments.Measure(Run.Model, measure, "measure"));

    /// <summary>An evaluator for a run that is made only if a measure needs it.</summary>
    internal static MeasureEvaluator Evaluator(Model model, Func<Trajectory> solve) =>
        new(model, solve) { Analyse = model.AnswerByAnalysis };

    internal MeasureEvaluator Evaluator() => Evaluator(Run.Model, () => this);

    private Expr Resolved(Expr column) => Evaluator().Resolve(column);
}
