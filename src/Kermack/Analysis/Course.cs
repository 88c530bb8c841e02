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

    /// <summary>It makes several waves, or more cases than there are people, and yet is gone at last.</summary>
    Lingers,

    /// <summary>It spreads, and is gone only because its hosts are.</summary>
    HostsDieOut,
    Settles,
    Oscillates,
    Escapes,
}

/// <summary>What becomes of the model's own run, found by following it, so that a basin or an event cannot mislead.</summary>
internal sealed class Course
{
    // An effective number this close to 1 is at the threshold, but for the error of the resting state.
    private const double AtThreshold = 1e-9;

    // Where everyone is infected once, the integral of the cases may pass the population by the solver's error.
    private const double CountingError = 1e-6;

    private readonly Lazy<SeenRun> _seen;

    public Course(Model model, Invasion? invasion, CancellationToken cancellation)
    {
        (Caseload[] each, Caseload[] kinds) = Caseload.Of(model);
        bool isForced = LongRun.IsForced(model);

        // The range of the effective number tells something only where R0 may mislead, and is dear in a large model.
        _seen = new(() =>
            new SeenRun(
                model,
                kinds,
                followsNumber: double.IsFinite(invasion?.AtStart ?? double.NaN)
                    && (isForced || invasion!.Side <= 0)
                    && model.Compartments.Count <= ReducedSystem.MostCompartments,
                cancellation
            )
        );

        IntegralFinder[] cases = [];
        WaveWatch[] waves = Array.ConvertAll(kinds, kind => new WaveWatch(kind));
        SpreadWatch? spread = invasion is null ? null : new SpreadWatch(model, invasion.AtStart, cancellation);
        var fade = new FadeWatch(model, cancellation);
        Run = new LongRun(
            model,
            run =>
                spread is null
                    ? []
                    :
                    [
                        .. cases = Array.ConvertAll(each, population => new IntegralFinder(run, population.Incidence, run.Start, run.End)),
                        .. waves,
                        spread,
                        .. isForced ? [fade] : Array.Empty<ISegmentObserver>(),
                    ],
            cancellation
        );

        double[] totals = Array.ConvertAll(cases, finder => finder.Value);
        bool hasFaded = Run.LimitSet == LimitSet.Oscillation && fade.IsFinal;
        bool isFree =
            hasFaded || (invasion is not null && Run.LimitSet == LimitSet.Equilibrium && Equilibria.NumberInfected(model, Run.State) == 0);
        Lost = Array.FindAll(each, population => HostLoss.Happens(model, population, Run));
        Waves = waves.Length > 0 ? waves[0].Count : 0;

        // Vectors are replaced many times in one outbreak, so every kind of host must have more cases than members.
        bool Repeats(int kind) =>
            kinds[kind].Susceptible.Length > 0
            && (kinds.Length == 1 ? totals.Sum() : totals[kind])
                > (1 + CountingError) * model.Infection.Strains.Count * waves[kind].Largest;
        Verdict = Run.LimitSet switch
        {
            _ when totals.Length > 0
                    && totals.Sum() == 0
                    && Equilibria.NumberInfected(model, Run.State) + Equilibria.NumberInfected(model, model.Values.State) == 0 =>
                Verdict.NeverStarts,
            _ when isFree && !spread!.HasSpread => Verdict.DiesOut,
            _ when isFree && Lost.Length > 0 && (kinds.Length == 1 ? Lost.Length == each.Length : Lost[0] == each[0]) =>
                Verdict.HostsDieOut,
            _ when isFree => Waves > 1 || Enumerable.Range(0, kinds.Length).All(Repeats) ? Verdict.Lingers : Verdict.BreaksOutOnce,
            LimitSet.Equilibrium => Array.TrueForAll(Run.RestingState(), double.IsNaN) ? Verdict.Escapes : Verdict.Settles,
            LimitSet.Oscillation => Verdict.Oscillates,
            LimitSet.Unbounded => Verdict.Escapes,
            _ => Verdict.Unknown,
        };

        // At an effective number of exactly 1 the infected fade as 1/t, and their infections add up without limit.
        // Where nobody is left, βSI/N is 0/0, which is no infection.
        // An import that has faded may not yet have underflowed, but it adds nothing in as long a time again.
        bool Ends(Caseload population, double total) =>
            Run.LimitSet == LimitSet.Equilibrium
            && (
                isFree
                    ? !(Math.Abs(Run.Value(population.Incidence)) * (Run.Time - model.Start) > LongRun.Spent * Math.Abs(total))
                        && !(Math.Abs(Run.Value(Expr.Call(MeasureNames.Effective)) - 1) < AtThreshold)
                    : Run.Value(population.Incidence) == 0 && population.Susceptible.Length > 0
            );
        FinalSizes =
        [
            .. each.Select((population, at) => (population.Name, hasFaded || Ends(population, totals[at]) ? totals[at] : double.NaN)),
        ];
        FinalSize = kinds.Length == 1 ? FinalSizes.Sum(population => population.Size) : double.NaN;
    }

    /// <summary>The run up to the model's end. All else here is of the long run.</summary>
    public SeenRun Seen => _seen.Value;

    public LongRun Run { get; }

    public Verdict Verdict { get; }

    /// <summary>The waves of the first kind of host, as far as the long run was followed.</summary>
    public int Waves { get; }

    /// <summary>The populations that die out.</summary>
    public Caseload[] Lost { get; }

    /// <summary>Each population's new infections over all time; NaN where they do not end.</summary>
    public (string Name, double Size)[] FinalSizes { get; }

    /// <summary>Their sum; NaN also where it would mix species.</summary>
    public double FinalSize { get; }

    // Looks at the effective number until it is above 1: after every step, or less often where each look is an iteration.
    private sealed class SpreadWatch(Model model, double atStart, CancellationToken cancellation) : ISegmentObserver
    {
        // A number that is 1 but for the solver's error spreads nothing.
        private const double Above = 1 + SimulationOptions.DefaultTolerance;
        private const int StepsBetweenDearLooks = 16;

        private readonly double[] _state = new double[model.Layout.Compartments.Length];
        private Func<double, double[], double[], double>? _number;
        private Regime? _regime;
        private int _steps;

        public bool HasSpread { get; private set; } = atStart > Above;

        public bool Observe(Segment segment)
        {
            if (
                !HasSpread
                && (
                    segment.Regime != _regime
                    || ++_steps % (_state.Length > ReducedSystem.MostCompartments ? StepsBetweenDearLooks : 1) == 0
                )
            )
            {
                segment.Values(segment.Start, _state);
                (_regime, _number) = (segment.Regime, _number ?? model.NewEffectiveNumber(cancellation));
                HasSpread = _number(segment.Start, _regime.Parameters, _state) > Above;
            }

            return !HasSpread;
        }
    }
}
