using Kermack.Algebra;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Simulation;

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
        IntegralFinder? infections = null;
        Expr incidence = Expr.Sum(model.Infection.Cases.Select(flow => flow.Rate)),
            number = Expr.Call(MeasureNames.Effective);
        SpreadWatch? spread = invasion is null ? null : new SpreadWatch(model, invasion.AtStart, cancellation);
        var fade = new FadeWatch(model, cancellation);
        Run = new LongRun(
            model,
            run =>
                spread is null
                    ? []
                    :
                    [
                        infections = new IntegralFinder(run, incidence, run.Start, run.End),
                        spread,
                        .. LongRun.IsForced(model) ? [fade] : Array.Empty<ISegmentObserver>(),
                    ],
            cancellation
        );

        bool hasFaded = Run.Fate == Fate.Oscillates && fade.IsFinal;
        bool isFree = hasFaded || (invasion is not null && Run.Fate == Fate.Rests && Equilibria.NumberInfected(model, Run.State) == 0);
        Verdict = Run.Fate switch
        {
            _ when infections?.Value == 0
                    && Equilibria.NumberInfected(model, Run.State) + Equilibria.NumberInfected(model, model.Values.State) == 0 =>
                Verdict.NeverStarts,
            _ when isFree => spread!.HasSpread ? Verdict.BreaksOutOnce : Verdict.DiesOut,
            Fate.Rests => Array.TrueForAll(Run.RestingState(), double.IsNaN) ? Verdict.Escapes : Verdict.Settles,
            Fate.Oscillates => Verdict.Oscillates,
            Fate.Escapes => Verdict.Escapes,
            _ => Verdict.Unknown,
        };

        // At an effective number of exactly 1 the infected fade as 1/t, and their infections add up without limit.
        bool ends =
            invasion is not null
            && Run.Fate == Fate.Rests
            && Run.Value(incidence) == 0
            && (!isFree || !(Math.Abs(Run.Value(number) - 1) < 1e-9));
        FinalSize = hasFaded || (ends && (isFree || model.Infection.Susceptible.Count > 0)) ? infections!.Value : double.NaN;
    }

    public LongRun Run { get; }

    public Verdict Verdict { get; }

    /// <summary>The new infections of the whole outbreak; NaN where it does not end.</summary>
    public double FinalSize { get; }

    // Looks at the effective number until it is above 1: after every step, or less often where each look is an iteration.
    private sealed class SpreadWatch(Model model, double atStart, CancellationToken cancellation) : ISegmentObserver
    {
        private const double Above = 1 + 1e-10;

        private readonly double[] _state = new double[model.Layout.Compartments.Length];
        private Func<double, double[], double[], double>? _number;
        private Regime? _regime;
        private int _steps;

        public bool HasSpread { get; private set; } = atStart > Above;

        public bool Observe(Segment segment)
        {
            if (!HasSpread && (segment.Regime != _regime || ++_steps % (_state.Length > ReducedSystem.MostCompartments ? 16 : 1) == 0))
            {
                segment.Values(segment.Start, _state);
                (_regime, _number) = (segment.Regime, _number ?? model.NewEffectiveNumber(cancellation));
                HasSpread = _number(segment.Start, _regime.Parameters, _state) > Above;
            }

            return !HasSpread;
        }
    }
}
