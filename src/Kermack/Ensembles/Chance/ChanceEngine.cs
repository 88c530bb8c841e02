using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;
using Kermack.Simulation.Watches;
using Kermack.Stochastic;
using Kermack.Stochastic.Direct;
using Kermack.Stochastic.Leaping;
using Kermack.Stochastic.Rejection;

namespace Kermack.Ensembles.Chance;

/// <summary>Makes a plan's runs as chance events.</summary>
internal sealed class ChanceEngine(Block block, Lazy<ISimulator> forMany, Lazy<ISimulator> forFew) : IRunEngine
{
    // Fewer runs leave most lanes empty, and leap more quickly one at a time.
    private const int FewestInLanes = 8;

    /// <summary>Checks the plan and compiles what all threads share.</summary>
    /// <param name="plan">The runs.</param>
    /// <param name="lanes">The width for leaps and the direct method; by default the processor's.</param>
    /// <param name="onStretch">Is shown every stretch of every run. It makes sense for one run at a time.</param>
    /// <exception cref="InputException">The model or the options do not suit stochastic runs.</exception>
    public static Func<IRunEngine> Prepare(RunPlan plan, int? lanes = null, StretchHandler? onStretch = null)
    {
        ProcessBuilder builder = Reactions(plan);
        var measures = new ChanceMeasures(builder, plan.Measures, plan.Columns);
        var process = new JumpProcess(builder);
        Func<Func<Realisation>, ISimulator> forMany = Simulators(plan, process, lanes),
            forFew = plan.Chance == ChanceMethod.Leap ? Simulators(plan, process, lanes ?? 1) : forMany;
        double[] times = [.. Enumerable.Range(0, plan.Columns.Count == 0 ? 0 : plan.Times).Select(row => plan.Grid![row])];
        return () =>
        {
            var block = new Block(plan);
            Realisation NewRun() => new(process, plan.Options) { Observer = new Recorder(plan, measures, block, times, onStretch) };
            var many = new Lazy<ISimulator>(() => forMany(NewRun));
            return new ChanceEngine(block, many, forFew == forMany ? many : new Lazy<ISimulator>(() => forFew(NewRun)));
        };
    }

    /// <summary>Refuses a model or options that no run could take.</summary>
    /// <exception cref="InputException">They do not suit the method.</exception>
    public static void Check(RunPlan plan)
    {
        if (plan.HasJumps)
        {
            Reactions(plan);
        }
        else
        {
            Check(plan.Model, plan.Options, ChanceMethod.Draws);
        }
    }

    /// <exception cref="InputException">The model lacks a value, or the options do not suit the method.</exception>
    public static void Check(Model model, SimulationOptions options, ChanceMethod method)
    {
        model.Values.RequireComplete();
        if (method == ChanceMethod.Draws)
        {
            options.Check(
                Draws.In(model).Any()
                    ? model
                    : throw new InputException(
                        Code.BadOption,
                        $"{Mention.Runs} is for many runs, and without chance they would all be the same: no event of the model has a draw.",
                        $"Add {Mention.Stochastic.With("exact")}."
                    )
            );
            return;
        }

        (string Fault, string Mend)? wrong =
            options.Method != Method.Auto || (options.RelativeTolerance ?? options.AbsoluteTolerance) is not null
                ? ($"A stochastic run solves no equations, so it has no {Mention.Method} and no tolerance.", "Leave them out.")
            : method == ChanceMethod.Exact && options.Step is not null
                ? (
                    "The exact method takes every event at its own time, and has no step.",
                    $"Use {Mention.Stochastic.With("leap")}, or {Mention.Every} for the spacing of the output."
                )
            : options.Step is not (null or (> 0 and < double.PositiveInfinity))
                ? ("A leap needs a step above zero.", $"Give one, as in {Mention.Step.With("0.1")}.")
            : (options.Until ?? model.End) < model.Start ? ("A stochastic run cannot go backward.", "Choose an end after the start.")
            : null;
        if (wrong is var (fault, mend))
        {
            throw new InputException(Code.BadOption, fault, mend);
        }

        (options with { Method = options.Step is null ? Method.Auto : Method.Euler }).Check(model);
    }

    /// <summary>The step of a plan's leaps at the model's own values; null for the exact method.</summary>
    public static double? StepOf(RunPlan plan) =>
        plan.Chance == ChanceMethod.Leap ? plan.Options.Step ?? LeapStep.Default(plan.Model, plan.Options.Until ?? plan.Model.End) : null;

    /// <summary>What in a plan's results should not be taken at face value.</summary>
    public static IEnumerable<Diagnostic> Warnings(RunPlan plan)
    {
        var span = new RunSpan(plan.Model, plan.Options);
        return plan
            .Model.Layout.Series.Select(series => RunWarnings.Overrun(span, series))
            .Append(StepOf(plan) is double step ? LeapStep.Doubt(plan.Model, span.End, step) : null)
            .Append(plan.Model.Parts.Fitted.Count > 0 ? new Counts(plan.Model, Reaction.Of(plan.Model)).Rounding(plan.Model) : null)
            .OfType<Diagnostic>();
    }

    public void Compute(long first, ReadOnlySpan<double> inputs, Span<double> results, Span<Diagnostic?> failures)
    {
        block.Open(first, inputs, failures.Length);
        (failures.Length < FewestInLanes ? forFew : forMany).Value.Simulate();
        block.Close(results, failures);
    }

    private static ProcessBuilder Reactions(RunPlan plan)
    {
        Check(plan.Model, plan.Options, plan.Chance!.Value);
        var builder = new ProcessBuilder(plan.Model);
        if (plan.Inputs.Count == 0)
        {
            builder.Counts.StartOf(plan.Model);
        }

        return builder;
    }

    public static Func<Func<Realisation>, ISimulator> Simulators(RunPlan plan, JumpProcess process, int? lanes)
    {
        if (plan.Chance == ChanceMethod.Leap)
        {
            return new LeapScheme(process, plan.Options.Step).Simulators(lanes);
        }

        if (JumpLoop.Suits(process))
        {
            return LaneWidth.Create(new DirectMethod(process), lanes);
        }

        var graph = new RateGraph(process);
        return newRun => new RejectionMethod(graph, newRun());
    }
}
