using Kermack.Algebra;
using Kermack.Language.Binding;
using Kermack.Measures;

namespace Kermack.Analysis;

internal enum Verdict
{
    /// <summary>The run was not followed far enough to tell, or the model lacks values.</summary>
    Unknown,
    NeverStarts,
    DiesOut,
    BreaksOutOnce,
    Settles,
    Oscillates,
    Escapes,
}

/// <summary>What becomes of the model's own run, found by following it, so that a basin or an event cannot mislead.</summary>
internal sealed class Course
{
    public Course(Model model, Invasion? invasion, CancellationToken cancellation)
    {
        (IntegralFinder? infections, ExtremeFinder? effective) = (null, null);
        Expr incidence = Expr.Sum(model.Infection.NewInfections.Select(flow => flow.Rate)), number = Expr.Call(MeasureNames.Effective);
        bool mayRise = invasion?.AtStart <= 1 && model.Compartments.Count <= 50 * ReducedSystem.MostCompartments;
        Run = new LongRun(
            model,
            run => invasion is null ? [] : [
                infections = new IntegralFinder(run, incidence, run.Start, run.End),
                .. mayRise ? [effective = new ExtremeFinder(run, number, run.Start, run.End)] : Array.Empty<ExtremeFinder>()],
            cancellation);

        bool isFree = invasion is not null && Run.Fate == Fate.Rests && Equilibria.NumberInfected(model, Run.State) == 0;
        Verdict = Run.Fate switch
        {
            _ when infections?.Value == 0 && Equilibria.NumberInfected(model, Run.State) + Equilibria.NumberInfected(model, model.Values.State) == 0 => Verdict.NeverStarts,
            Fate.Rests when isFree => invasion!.AtStart > 1 + 1e-12 || effective?.Value > 1 + 1e-9 ? Verdict.BreaksOutOnce : Verdict.DiesOut,
            Fate.Rests => Array.TrueForAll(Run.RestingState(), double.IsNaN) ? Verdict.Escapes : Verdict.Settles,
            Fate.Oscillates => Verdict.Oscillates,
            Fate.Escapes => Verdict.Escapes,
            _ => Verdict.Unknown,
        };

        // At an effective number of exactly 1 the infected fade as 1/t, and their infections add up without limit.
        bool ends = invasion is not null && Run.Fate == Fate.Rests && Run.Value(incidence) == 0 && (!isFree || !(Math.Abs(Run.Value(number) - 1) < 1e-9));
        FinalSize = ends && (isFree || model.Infection.Susceptible.Count > 0) ? infections!.Value : double.NaN;
    }

    public LongRun Run { get; }

    public Verdict Verdict { get; }

    /// <summary>The new infections of the whole outbreak; NaN where it does not end.</summary>
    public double FinalSize { get; }
}
