using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;
using Kermack.Reports.Charts;
using Kermack.Reports.Documents;
using Kermack.Reports.Output;
using Kermack.Reports.Pages;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Views;

internal sealed class RunView : View
{
    public const int MostPrintedValues = 50_000;

    private readonly bool _isSpaced;

    public RunView(RunRequest request, Inquiry inquiry)
        : base(inquiry)
    {
        // The page keeps its switch for groups while the model is changed to one without any.
        request = Display.Page && request.Model.Parts.Indices.Count == 0 ? request with { By = null } : request;
        _isSpaced = request.Every is not null;
        Answer = inquiry.Ask<RunAnswer, RunOutputs>(request, Display.Page ? PageOutputs : Outputs);
    }

    public override RunAnswer Answer { get; }

    private RunResult Result => Answer.Result;

    private RunPage Page => field ??= new RunPage(Answer);

    private StepReport? Steps => Answer.Steps is { } steps ? new StepReport(steps, Result.Request.Run) : null;

    private bool HasSeveralSteps => Result.Request.StepCount > 1;

    internal override IEnumerable<Block> Findings() =>
        [
            .. Result.WorkedSteps.Select((step, at) => new ListingBlock(WorkedText.Of(Result.Request.Run, step, at + 1))),
            .. TextBlocks.Of(
                Steps?.Text()
                    ?? string.Join(
                        '\n',
                        RunText.Summaries(Result),
                        RunText.Measures(Result),
                        RunText.Events(Result),
                        RunText.Deviations(Result)
                    )
            ),
        ];

    private protected override IEnumerable<string> Sections()
    {
        RunOutputs outputs = Result.Request;
        string rows = $"{NumberText.Count(outputs.Grid.Gaps + 1)} rows";
        return
        [
            .. Result.WorkedSteps.Select((step, at) => WorkedText.Of(outputs.Run, step, at + 1)),
            outputs.WantsSummary && Display.Sketches ? Sketch(Curves(withAccurate: false) with { Note = null }) : "",
            !ListsRows(outputs) ? ""
            : outputs.WantsSeries ? RunText.Rows(Result)
            : $"There are {rows}. {Display.Wording(Mention.Out.With("-").Option)} prints them all, and {Display.Wording(Mention.Every.Option)} prints fewer.\n",
            RunText.Summaries(Result),
            outputs.WantsSummary ? RunText.Events(Result) : "",
            .. Steps is { } steps ? [steps.Text()] : new[] { RunText.Measures(Result), RunText.Deviations(Result) },
        ];
    }

    private protected override string Brief() => HasSeveralSteps ? "" : RunText.Measures(Result);

    private protected override Chart Chart()
    {
        if (HasSeveralSteps)
        {
            return Steps!.Chart(Answer.Title);
        }

        Chart chart = RunCharts.WithPanels(Curves(withAccurate: true) with { LogY = Display.Log }, Result.Request.Run.Model);
        return Display.Page ? Page.Marked(chart) : chart;
    }

    private protected override void WritePage(Utf8JsonWriter json)
    {
        Page.Write(json);
        json.WriteString("steps", Steps?.Text());
    }

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        if (HasSeveralSteps && !_isSpaced)
        {
            Steps!.WriteCsv(stream, file.Separator);
            return;
        }

        using var csv = new CsvRows(stream, file.Separator);
        csv.Header([Result.TimeKey, .. Result.Request.Columns.Select(column => column.Name)]);
        Result.Scan(csv.Row);
    }

    private static RunOutputs PageOutputs(RunOutputs usual) =>
        RunPage.Outputs(usual) with
        {
            WantsAccurateMeasures = usual.Measures.Count > 0,
        };

    private Chart Curves(bool withAccurate) =>
        RunCharts.Of(Answer.Title, Result.Trajectory, Result.Curves!, withAccurate ? Result.AccurateCurves : null);

    private RunOutputs Outputs(RunOutputs usual)
    {
        if (Display.File is not null)
        {
            TimeSeries.RequireWithinLimit(usual.Grid, usual.Columns.Count);
        }

        bool printsRows = ListsRows(usual) && (usual.Grid.Gaps + 1.0) * usual.Columns.Count <= MostPrintedValues;
        bool summarises = Display.Text && usual.Measures.Count == 0 && !printsRows && usual.StepCount <= 1;
        return usual with
        {
            WantsScan = Display.File is not null,
            WantsSeries = Display.Json || printsRows,
            WantsSummary = summarises,
            WantsCurves = Display.Picture || summarises,
        };
    }

    // Rows are for those who chose their spacing, outright or by a fixed step, and sent them nowhere else.
    private bool ListsRows(RunOutputs outputs) =>
        Display is { Text: true, File: null, Json: false }
        && (_isSpaced || (outputs.Run.Options.IsFixedStep && outputs.StepCount == 1 && outputs.Measures.Count == 0 && !Display.Picture));
}
