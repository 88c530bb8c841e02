using System.Runtime.ExceptionServices;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>Asks all that a report holds: any fit, and then the run, the measures, the analysis and the scenarios.</summary>
/// <param name="Model">The model.</param>
public sealed record ReportRequest(Model Model) : FittingRequest(Model)
{
    private const int MostColumns = 6;
    private const int MostSteps = 1000;

    /// <inheritdoc/>
    public override ReportAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Dataset? data = Data?.Read(work);
            if (data is null && NeedsData is { } given)
            {
                throw new InputException(Code.BadCall, $"{given} is for a fit, but no data are given.", "Give data, or leave it out.");
            }

            // A wrong request is an error, not a missing part.
            Model asked = Changed(Dated(Model, data));
            SimulationOptions solver = Solver(asked, work);
            var measures = MeasuresOf(asked);
            Scenario.Where(name => data is null || !asked.Scenarios.Contains(name)).ToList().ForEach(name => asked.WithScenario(name));
            _ = asked.Values.AreComplete ? RunSpan.Checked(asked, solver) : null;

            FitAnswer? fit = data is null ? null : Fit(new DataBinding(asked, data, null, UsesParticles), work);
            Model model = fit?.Fit.Model ?? asked;
            IReadOnlyList<string> scenarios =
                model.Scenarios.Count == 0 || fit?.Forecasts.Count > 1 ? []
                : Scenario.Count > 0 ? Scenario
                : model.Scenarios;
            SimulationOptions accurate = solver.IsFixedStep ? solver with { Method = Method.Auto, Step = null } : solver;
            work.Begin("Writing the report");
            return new ReportAnswer(asked, fit, scenarios)
            {
                Title = TitleOf(asked, withScenarios: false),
                RunPart = model.Values.AreComplete ? new(() => RunOf(RunSpan.Checked(model, solver))) : null,
                MeasuresPart = measures.Count > 0 ? new(() => new MeasuresAside(model, solver, measures)) : null,
                AnalysisPart = new(() =>
                    new AnalyzeAnswer(model.Analyze(work.Cancellation), new MeasuresAside(model, solver, []), accurate)
                ),
                ComparisonPart =
                    scenarios.Count > 0 && model.Values.AreComplete
                        ? new(() =>
                            new CompareAnswer(
                                new Comparison(
                                    new(model, scenarios, solver) { Measures = measures.Count > 0 ? measures : null, WantsCurves = true }
                                )
                            )
                        )
                        : null,
            };
        });

    private static RunAnswer RunOf(RunSpan run)
    {
        // A row for each of a million fixed steps would serve nobody.
        Grid grid = TimeSeries.GridOf(run, null);
        grid = grid.Gaps <= MostSteps ? grid : new Grid(run.Start, run.End, Grid.DefaultSpacing(run.End - run.Start));
        return new RunAnswer(
            new RunResult(
                new RunOutputs(run, grid, [.. Shown.Totals(run.Model).Take(MostColumns)])
                {
                    Shown = Shown.Totals(run.Model),
                    WantsSeries = true,
                    WantsCurves = true,
                    WantsSummary = true,
                    WantsWorkedSteps = run.Options.IsFixedStep,
                }
            )
        );
    }
}

/// <summary>The parts of a report. One that the model cannot fill is null, with a warning, and the others go on.</summary>
public sealed record ReportAnswer : Answer
{
    internal ReportAnswer(Model asked, FitAnswer? fit, IReadOnlyList<string> scenarios) =>
        (Asked, Fit, Scenarios) = (asked, fit, scenarios);

    /// <summary>Null without data. The other parts use the fitted values.</summary>
    public FitAnswer? Fit { get; }

    /// <summary>Null also where the model lacks values.</summary>
    public RunAnswer? Run => RunPart?.Found;

    /// <summary>The measures; NaN for one without a value.</summary>
    public IReadOnlyDictionary<string, double>? Measures => MeasuresPart?.Found?.ByText;

    /// <summary>The analysis.</summary>
    public AnalyzeAnswer? Analysis => AnalysisPart!.Found;

    /// <summary>Null also where there are no scenarios, or the forecast has them.</summary>
    public CompareAnswer? Comparison => ComparisonPart?.Found;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings =>
        [
            .. new[]
            {
                Asked.Warnings,
                Fit?.Warnings,
                Run?.Warnings,
                MeasuresPart?.Found?.Warnings,
                Analysis?.Warnings,
                Comparison?.Warnings,
            }
                .SelectMany(found => found ?? [])
                .Concat(
                    new[]
                    {
                        RunPart?.Gap("The run"),
                        MeasuresPart?.Gap("Measures"),
                        AnalysisPart!.Gap("Analysis"),
                        ComparisonPart?.Gap("Scenarios"),
                    }.OfType<Diagnostic>()
                )
                .DistinctBy(warning => (warning.Code, warning.Message)),
        ];

    /// <summary>The model before any fit.</summary>
    internal Model Asked { get; }

    /// <summary>Those that are compared.</summary>
    internal IReadOnlyList<string> Scenarios { get; }

    internal Part<RunAnswer>? RunPart { get; init; }

    internal Part<MeasuresAside>? MeasuresPart { get; init; }

    internal Part<AnalyzeAnswer>? AnalysisPart { get; init; }

    internal Part<CompareAnswer>? ComparisonPart { get; init; }

    internal static Diagnostic LeftOut(string heading, KermackException failure) =>
        Diagnostic.Warning(CauseOf(failure).Code, $"'{heading}' is left out of the report. {CauseOf(failure).MarkedMessage}");

    internal static Diagnostic CauseOf(KermackException failure) => failure.Diagnostics.First(found => !found.IsWarning);

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        foreach (
            (string key, Answer? part) in new (string, Answer?)[]
            {
                ("fit", Fit),
                ("run", Run),
                ("analysis", Analysis),
                ("comparison", Comparison),
            }
        )
        {
            json.WriteObjectOrNull(key, part, found => found.WriteKeys(json, word));
        }

        json.WriteNamed("measures", Measures?.Keys ?? [], Measures?.Values ?? []);
    }

    /// <summary>A part, or why there is none.</summary>
    internal sealed class Part<T>
        where T : class
    {
        private readonly KermackException? _failure;

        public Part(Func<T> make)
        {
            try
            {
                Found = make();
            }
            catch (KermackException failure)
            {
                _failure = failure;
            }
        }

        public T? Found { get; }

        /// <exception cref="KermackException">Why there is none.</exception>
        public T Required()
        {
            if (_failure is not null)
            {
                ExceptionDispatchInfo.Throw(_failure);
            }

            return Found!;
        }

        public Diagnostic? Gap(string heading) => _failure is null ? null : LeftOut(heading, _failure);
    }
}
