using System.Reflection;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Language.Reading;
using Kermack.Reports.Analyses;
using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;
using Kermack.Reports.Fits;
using Kermack.Reports.Models;
using Kermack.Reports.Runs;
using Kermack.Reports.Scenarios;
using Kermack.Simulation;

namespace Kermack.Reports.Documents;

/// <summary>The sections of a report. One that the model cannot fill says why, and the others go on.</summary>
internal sealed class ReportContent
{
    private const int MostLines = 400;

    private readonly ReportOptions _options;
    private readonly List<(string Text, Expr Value)> _measures;
    private readonly List<Diagnostic> _warnings;
    private Model _model;
    private bool _hasRun;
    private FitReport? _fit;

    public ReportContent(Model model, ReportOptions options, Dataset? data)
    {
        (_model, _options, _warnings) = (model, options, [.. model.Warnings]);
        Title = Prose.Plain(options.Title ?? model.Title ?? "Model");

        // A wrong request is an error, not a missing section.
        _measures = [.. options.Measures.Select(text => (text, Fragments.Measure(model, text, Mention.Measure)))];
        options.Scenarios.Where(name => data is null || !model.Scenarios.Contains(name)).ToList().ForEach(name => model.WithScenario(name));
        _ = model.Values.AreComplete ? RunSpan.Checked(model, options.Solver) : null;

        Blocks.Add(new HeadingBlock(Title, 0));
        Section("The model", Equations);
        Section("Flow diagram", Diagram);
        if (data is not null)
        {
            Fit(data);
        }

        Section("The run", Run);
        Section(_measures.Count > 0 ? "Measures" : null, Measures);
        Section("Analysis", Analysis);
        Section(model.Scenarios.Count > 0 && _fit?.Forecasts is not { Length: > 1 } ? "Scenarios" : null, Scenarios);
        Section(_warnings.Count > 0 ? "Warnings" : null, () =>
            Warnings
                .Select(warning => warning.Worded(options.Wording))
                .ToList()
                .ForEach(warning => Say($"{warning.Code}: {warning.Message} {warning.Mend}"))
        );
        Section("To make this report again", () => Source(model));
    }

    public string Title { get; }

    public List<Block> Blocks { get; } = [];

    public IReadOnlyList<Diagnostic> Warnings => [.. _warnings.DistinctBy(warning => (warning.Code, warning.Message))];

    private void Section(string? heading, Action write)
    {
        if (heading is null)
        {
            return;
        }

        _options.Solver.Cancellation.ThrowIfCancellationRequested();
        Blocks.Add(new HeadingBlock(heading));
        try
        {
            write();
        }
        catch (KermackException failure)
        {
            Diagnostic cause = failure.Diagnostics.First(found => !found.IsWarning);
            Say($"This part is left out. {cause.Worded(_options.Wording).Message}");
            _warnings.Add(Diagnostic.Warning(cause.Code, $"'{heading}' is left out of the report. {cause.MarkedMessage}"));
        }
    }

    private void Say(string words) =>
        Blocks.AddRange(words.Length == 0 ? [] : [new TextBlock(Prose.Plain(words.Replace('\n', ' ').Trim()))]);

    private void Table(string caption, IEnumerable<string[]> rows) =>
        Blocks.Add(new TableBlock([.. rows.Select(row => Array.ConvertAll(row, Prose.Plain))], Prose.Plain(caption)));

    private void Plot(Chart chart, string caption)
    {
        string curves = Printable.List(chart.Layers.Select(layer => layer.Label).OfType<string>().Distinct());
        string description = $"{caption} {chart.YLabel} against {chart.XLabel}{(curves.Length > 0 ? ", for " : "")}{curves}.";
        Blocks.Add(new PictureBlock(ChartRenderer.Draw(chart with { Title = "" }), caption, description));
    }

    private void Equations()
    {
        Blocks.AddRange([.. ModelBlocks.Equations(_model), .. ModelBlocks.Values(_model)]);
        if (_model.Parts.Events.Count > 0)
        {
            Table(
                "Events.",
                [
                    ["When, and what changes"],
                    .. _model.Parts.Events.Take(ModelBlocks.MostRows).Select(change => new[] { ModelText.Event(_model, change) }),
                ]
            );
        }
    }

    private void Diagram()
    {
        FlowDiagram diagram = ModelDiagram.Of(_model, "");
        string flows = Printable.List(
            _model.Flows.Take(20).Select(flow => $"from {flow.From ?? "outside"} to {flow.To ?? "outside"}"),
            most: 20
        );
        string caption =
            "The compartments and the flows between them." + (_model.Infection.Infected.Count > 0 ? " The infected are orange." : "");
        Blocks.Add(new PictureBlock(DiagramRenderer.Draw(diagram), caption, $"A diagram with flows {flows}."));
    }

    private void Fit(Dataset data)
    {
        var binding = new DataBinding(_model, data, null);
        FitReport report = _fit = new FitReport(
            Title,
            binding,
            _options.Fit with
            {
                Measures = _options.Measures,
                Solver = _options.Solver,
            },
            _options.ForecastEnd?.Invoke(binding),
            _options.Scenarios
        );
        Blocks.Add(new HeadingBlock("The fit"));
        FitText.Heading(report).Split('\n').Skip(1).ToList().ForEach(Say);
        Table("Estimates, with 95% intervals.", FitText.EstimateRows(report.Fit));
        Say(FitText.Method(report.Fit));
        Plot(
            FitCharts.Of(report, isLog: false),
            report.Forecasts.Length > 0 ? "The data, the fit and the forecast." : "The data and the fit."
        );
        foreach ((string caption, string[][] rows) in FitText.ForecastTables(report))
        {
            Table(caption + ".", rows);
        }

        Say(report.Forecasts.Length > 1 ? "Each scenario begins at the last row of the data." : "");
        Say("The rest of this report uses the fitted values.");
        _warnings.AddRange(report.Warnings);
        _model = report.Fit.Model;
    }

    private void Run()
    {
        if (!_model.Values.AreComplete)
        {
            Say("There is no run, because not every parameter and compartment has a value.");
            return;
        }

        var run = RunSpan.Checked(_model, _options.Solver);
        bool isFixed = run.Options.IsFixedStep;
        Grid grid = TimeSeries.GridOf(run, null);
        var result = new RunResult(
            new RunRequest(run, grid, [.. Shown.Totals(_model).Take(6)])
            {
                Shown = Shown.Totals(_model),
                WantsCurves = true,
                WantsSummary = true,
                WantsWorkedSteps = isFixed,
                WantsSeries = isFixed && grid.Gaps <= ModelBlocks.MostRows,
            }
        );
        _hasRun = true;
        _warnings.AddRange(result.Warnings);
        Say(
            $"The model is solved from {NumberText.Rounded(run.Start)} to {$"{NumberText.Rounded(run.End)} {_model.TimeUnit}".TrimEnd()}"
                + (isFixed ? $" by {RunText.MethodAndStep(run.Options)}." : ", with steps that adapt to keep the error small.")
        );
        Plot(
            RunCharts.WithInfectedBelow(RunCharts.Of("", result.Trajectory, result.Curves!, result.AccurateCurves), _model),
            "The course of the model over time."
        );
        Table(
            "Each curve's start, peak and end.",
            [
                ["Curve", "Start", "Peak", "Time of peak", "End"],
                .. result.Summaries.Select(each => (string[])[_model.LabelOf(each.Name), .. RunText.Cells(_model, each)]),
            ]
        );
        RunText.Events(result).Split('\n').Where(line => line.Length > 0).ToList().ForEach(line => Say(line + "."));
        if (isFixed)
        {
            Steps(result);
        }
    }

    private void Steps(RunResult result)
    {
        Blocks.Add(new HeadingBlock("The first steps, worked out", 2));
        Blocks.AddRange(result.WorkedSteps.Select((step, at) => new ListingBlock(WorkedText.Of(result.Request.Run, step, at + 1))));
        if (result.Series is { } series)
        {
            Table(
                "The values along the run.",
                [
                    [result.TimeKey, .. series.Names.Select(_model.LabelOf)],
                    .. series.Times.Select(
                        (time, row) =>
                            (string[])
                                [
                                    NumberText.Rounded(time, 12),
                                    .. series.Names.Select((_, at) => NumberText.Rounded(series.Column(at)[row], RunText.HandFigures)),
                                ]
                    ),
                ]
            );
        }

        if (result.Deviations.Length > 0)
        {
            Table(
                "The end of the run, beside the accurate solution.",
                [
                    ["Curve", "Ends at", "Accurate", "Error"],
                    .. result.Deviations.Select(each =>
                        new[]
                        {
                            _model.LabelOf(each.Name),
                            NumberText.Rounded(each.Value),
                            NumberText.Rounded(each.Accurate),
                            RunText.Error(each),
                        }
                    ),
                ]
            );
        }
    }

    private void Measures()
    {
        (double[] values, IReadOnlyList<Diagnostic> warnings) = MeasuresAside.Of(_model, _options.Solver, _measures);
        _warnings.AddRange(warnings);
        Table(
            "The measures asked for.",
            [
                ["Measure", "Value"],
                .. _measures.Select((each, at) => new[] { each.Text, RunText.Measure(_model, each.Value, values[at]) }),
            ]
        );
    }

    private void Analysis()
    {
        ModelAnalysis analysis = _model.AnalyzeRun(_options.Solver);
        Blocks.AddRange(BlockPage.Of(analysis));
        _warnings.AddRange(analysis.Warnings);
        if (_hasRun && analysis.Invasion is not null)
        {
            var accurate = RunSpan.Checked(
                _model,
                _options.Solver.IsFixedStep ? _options.Solver with { Method = Method.Auto, Step = null } : _options.Solver
            );
            Plot(AnalysisChart.Of(analysis, "", accurate), "The accurate solution, with what the analysis finds marked on it.");
        }
    }

    private void Scenarios()
    {
        IReadOnlyList<string> names = _options.Scenarios.Count > 0 ? _options.Scenarios : _model.Scenarios;
        Table(
            "What each scenario changes.",
            [
                ["Scenario", "Changes"],
                .. _model
                    .Parts.Scenarios.Where(scenario => names.Contains(scenario.Name))
                    .Select(scenario => new[] { scenario.Name, ModelText.Scenario(_model, scenario) }),
            ]
        );
        if (!_model.Values.AreComplete)
        {
            Say("They are not compared, because the model has no run.");
            return;
        }

        var comparison = new Comparison(
            new ComparisonRequest(_model, names, _options.Solver) { Measures = _measures.Count > 0 ? _measures : null, WantsCurves = true }
        );
        Say(_fit is null ? "" : "Each applies from the start of the run, so it shows what might have been and is no forecast.");
        Plot(ComparisonReport.Chart(comparison, ""), "The scenarios beside the baseline.");

        // Two measures with their changes fill the width of a page.
        List<string[]> rows = ComparisonReport.Table(comparison);
        foreach (int[] columns in Enumerable.Range(1, rows[0].Length - 1).Chunk(4))
        {
            Table(
                "Each scenario, and its change from the baseline.",
                rows.Select(row => (string[])[row[0], .. columns.Select(at => row[at])])
            );
        }

        _warnings.AddRange(comparison.Warnings);
    }

    private void Source(Model model)
    {
        string version = typeof(Model)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];
        Say($"It was made by Kermack {version}{(_options.Command is null ? "." : ", with this command:")}");
        Blocks.AddRange(_options.Command is { } command ? [new ListingBlock(command)] : []);
        if (model.Parts.Text is { } text && text.Count('\n') <= MostLines && text.Length <= 100 * MostLines)
        {
            Say("This is the model's text, before any change by a flag:");
            Blocks.Add(new ListingBlock(text));
        }
        else
        {
            Say(
                $"The model's text is left out, because {(model.Parts.Text is null ? "it was read from another format" : "it is too long")}. Keep its file with this report."
            );
        }
    }
}
