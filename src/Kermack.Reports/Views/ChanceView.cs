using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Questions;
using Kermack.Reports.Chance;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Views;

internal sealed class ChanceView : JobView
{
    private readonly ChanceRequest _request;
    private readonly ChanceReport _report;
    private readonly bool _writesBands;
    private bool _listsRows;

    public ChanceView(ChanceRequest request, Inquiry inquiry)
        : base(inquiry)
    {
        bool isOneRun = request.Runs == 1;
        (_request, _writesBands) = (
            request,
            !isOneRun && (Display.Page || (request.Measure.Count == 0 && (IsSpaced(request) || request.Columns.Count > 0)))
        );
        if ((isOneRun || _writesBands) && Display.File?.Ending == ".parquet")
        {
            throw new InputException(
                Code.BadCall,
                "A Parquet file takes a row for each run, and these are rows in time.",
                "End the name in .csv or .tsv."
            );
        }

        Answer = Ask<ChanceAnswer, ChanceOutputs>(request, inquiry, Outputs, wantsRows: !isOneRun && !_writesBands, _ => []);
        _report = new ChanceReport(Answer, Display.Wording);
    }

    public override ChanceAnswer Answer { get; }

    private protected override IEnumerable<string> Sections()
    {
        bool sketches = Answer.Asked.IsFirstLook && !_listsRows && Display.Sketches;
        return
        [
            $"{Answer.Title}: {_report.Runs}\n",
            _listsRows ? _report.Rows() : "",
            sketches && _report.IsOneRun ? Sketch(Chart() with { Title = "", Note = null }) : "",
            _report.Measures(),
            _report.IsOneRun ? RunText.Events(Answer.Events) : "",
            Answer.Asked.IsFirstLook ? _report.Extinction() : "",
            _report.LargeOutbreaks(),
            sketches && !_report.IsOneRun ? ChanceCharts.SizesAsText(_report) : "",
        ];
    }

    private protected override string Brief() => $"{_report.Runs}\n";

    private protected override Chart Chart() =>
        ChanceCharts.Of(
            Answer.Title,
            _report,
            _request is { Columns: [], By: null } && Display.Curve is null ? ChanceCharts.Legible(_report, Answer.Shown) : Answer.Shown
        );

    private protected override string PageText() => string.Join('\n', _report.Extinction(), _report.Measures(), _report.LargeOutbreaks());

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        if (_report.IsOneRun)
        {
            _report.WritePath(stream, file.Separator, isOnGrid: Display.Page || IsSpaced(_request));
        }
        else if (_writesBands)
        {
            _report.WriteBands(stream, file.Separator);
        }
        else
        {
            base.WriteFile(stream, file);
        }
    }

    private static bool IsSpaced(ChanceRequest request) => request.Every is not null;

    private ChanceOutputs Outputs(ChanceOutputs usual)
    {
        _listsRows =
            IsSpaced(_request)
            && Display is { Text: true, File: null, Json: false }
            && (usual.Grid.Gaps + 1.0) * usual.Columns.Count <= RunView.MostPrintedValues;
        List<(string, Expr)>? curve = Display.Curve is { } text ? [(text, Fragments.Measure(usual.Model, text, Mention.Y))] : null;
        return usual with
        {
            Shown = curve ?? usual.Shown,
            WantsSeries = Display.Json || _listsRows || (_writesBands && Display.File is not null),
            WantsShown = Display.Picture && _request.Runs != 1,
            WantsLargeOutbreaks = Display.IsDrawn && !_request.AllRuns && _request.Runs != 1,
        };
    }
}
