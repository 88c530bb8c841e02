using System.Reflection;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Language.Reading;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;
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

    private readonly ReportAnswer _answer;
    private readonly Func<Option, string> _word;
    private readonly List<Diagnostic> _gaps = [];
    private Model _model;

    /// <param name="answer">What there is to tell.</param>
    /// <param name="command">The command line that makes the report again.</param>
    /// <param name="word">The front end's words for an option.</param>
    public ReportContent(ReportAnswer answer, string? command, Func<Option, string> word)
    {
        (_answer, _word, _model, Title) = (answer, word, answer.Asked, Prose.Plain(answer.Title));
        Blocks.Add(new HeadingBlock(Title, 0));
        Section("The model", Equations);
        Section("Flow diagram", Diagram);
        if (answer.Fit is { } fit)
        {
            Fit(fit);
        }

        Section("The run", Run);
        Section(answer.MeasuresPart is null ? null : "Measures", Measures);
        Section("Analysis", Analysis);
        Section(answer.Scenarios.Count > 0 ? "Scenarios" : null, Scenarios);
        Section(Warnings.Count > 0 ? "Warnings" : null, () =>
            Warnings.Select(warning => warning.Worded(word)).ToList().ForEach(warning => Say($"{warning.Code}: {warning.Message}"))
        );
        Section("To make this report again", () => Source(answer.Asked, command));
    }

    public string Title { get; }

    public List<Block> Blocks { get; } = [];

    public IReadOnlyList<Diagnostic> Warnings => [.. _answer.Warnings.Concat(_gaps).DistinctBy(warning => (warning.Code, warning.Message))];

    private void Section(string? heading, Action write)
    {
        if (heading is null)
        {
            return;
        }

        Interruption.Check();
        Blocks.Add(new HeadingBlock(heading));
        try
        {
            write();
        }
        catch (KermackException failure)
        {
            Say($"This part is left out. {ReportAnswer.CauseOf(failure).Worded(_word).Message}");
            _gaps.Add(ReportAnswer.LeftOut(heading, failure));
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
                    .. _model.Parts.Events.Take(ModelBlocks.MostRows).Select(change => new[] { Statements.Event(_model, change) }),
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

    private void Fit(FitAnswer report)
    {
        Blocks.Add(new HeadingBlock("The fit"));
        FitText.Heading(report).Split('\n').Skip(1).ToList().ForEach(Say);
        foreach ((string? group, string[][] rows) in FitText.EstimateTables(report.Fit))
        {
            Table($"Estimates{(group is null ? "" : $" of {group}")}, with 95% intervals.", rows);
        }

        Say(FitText.Method(report.Fit));
        Plot(
            FitCharts.Of(report, isLog: false),
            report.Forecasts.Count > 0 ? "The data, the fit and the forecast." : "The data and the fit."
        );
        foreach ((string caption, string[][] rows) in BandText.Tables(report).Concat(ParticleText.Tables(report)))
        {
            Table(caption + ".", rows);
        }

        Say(report.Forecasts.Count > 1 ? "Each scenario begins at the last row of the data." : "");
        Say("The rest of this report uses the fitted values.");
        _model = report.Fit.Model;
    }

    private void Run()
    {
        if (_answer.RunPart?.Required().Result is not { } result)
        {
            Say("There is no run, because not every parameter and compartment has a value.");
            return;
        }

        RunSpan run = result.Request.Run;
        bool isFixed = run.Options.IsFixedStep;
        Say(
            $"The model is solved from {NumberText.Rounded(run.Start)} to {$"{NumberText.Rounded(run.End)} {_model.TimeUnit}".TrimEnd()}"
                + (isFixed ? $" by {RunText.MethodAndStep(run.Options)}." : ", with steps that adapt to keep the error small.")
        );
        Plot(
            RunCharts.WithPanels(RunCharts.Of("", result.Trajectory, result.Curves!, result.AccurateCurves), _model),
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
        if (result.Series is { } series && series.Times.Count <= ModelBlocks.MostRows + 1)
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
                                    .. series.Names.Select((_, at) => NumberText.Rounded(series.Column(at)[row], WorkedText.HandFigures)),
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
        MeasuresAside measures = _answer.MeasuresPart!.Required();
        Table(
            "The measures asked for.",
            [
                ["Measure", "Value"],
                .. measures.Asked.Select((each, at) => new[] { each.Text, RunText.Measure(_model, each.Value, measures.Values[at]) }),
            ]
        );
    }

    private void Analysis()
    {
        AnalyzeAnswer answer = _answer.AnalysisPart!.Required();
        Blocks.AddRange(BlockPage.Of(answer.Analysis));
        if (_answer.Run is not null && answer.Analysis.Invasion is not null)
        {
            Plot(AnalysisChart.Of(answer.Analysis, "", answer.Run()), "The accurate solution, with what the analysis finds marked on it.");
        }
    }

    private void Scenarios()
    {
        Table(
            "What each scenario changes.",
            [
                ["Scenario", "Changes"],
                .. _model
                    .Parts.Scenarios.Where(scenario => _answer.Scenarios.Contains(scenario.Name))
                    .Select(scenario => new[] { scenario.Name, Statements.Scenario(_model, scenario) }),
            ]
        );
        if (_answer.ComparisonPart?.Required().Comparison is not { } comparison)
        {
            Say("They are not compared, because the model has no run.");
            return;
        }

        Say(_answer.Fit is null ? "" : "Each applies from the start of the run, so it shows what might have been and is no forecast.");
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
    }

    private void Source(Model model, string? command)
    {
        string version = typeof(Model)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];
        Say($"It was made by Kermack {version}{(command is null ? "." : ", with this command:")}");
        Blocks.AddRange(command is not null ? [new ListingBlock(command)] : []);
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
