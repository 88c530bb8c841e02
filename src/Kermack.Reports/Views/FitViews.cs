using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Fits;
using Kermack.Reports.Pages;
using Kermack.Reports.Scoring;

namespace Kermack.Reports.Views;

internal sealed class DataView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override DataAnswer Answer { get; } = inquiry.Ask<DataAnswer>(request);

    public override IReadOnlyList<Diagnostic> Warnings =>
        Display.File is null ? Answer.Warnings : [.. Answer.Warnings, .. Report.LostInCsv()];

    private DataReport Report => new(Answer.Data, Answer.Chosen, Display.Wording);

    private protected override IEnumerable<string> Sections() =>
        [Report.Text(), Display.Sketches ? Sketch(Chart() with { Title = "" }) : ""];

    // The preview's note speaks of the sliders, which a picture has not.
    private protected override Chart Chart() =>
        (Display.Guess is { } model ? DataPreview.Of(model, Answer.Data, Display.Wording) : null) is not { } preview ? Report.Chart()
        : Display.Picture && preview.Layers.Any(layer => layer is Line { Stroke: Stroke.Dashed })
            ? preview with
            {
                Note = "Dashed is the model before any fit.",
            }
        : preview;

    private protected override string PageText() => Report.Text();

    private protected override void WriteFile(Stream stream, FileTarget file) => Report.WriteCsv(stream, file.Separator);
}

internal sealed class FitView(Request request, Inquiry inquiry) : View(inquiry)
{
    // Of more series than this, only the first is sketched.
    private const int MostSketches = 3;

    private readonly string _location = ((FitRequest)request).Data?.Location ?? "";

    public override FitAnswer Answer { get; } = inquiry.Ask<FitAnswer>(request);

    public override IReadOnlyList<Diagnostic> Warnings =>
        [.. Answer.Warnings, .. Display.File?.Ending == ".epi" ? FittedDraws.Unstated(Answer.Binding.Model) : []];

    private protected override IEnumerable<string> Sections() =>
        [
            FitText.Heading(Answer) + FitText.Remarks([Answer], Display.Wording),
            .. Display.Sketches
                ? FitCharts.Sketches(Answer).Take(Answer.Fit.Series.Count <= MostSketches ? MostSketches : 1).Select(Sketch)
                : [],
            ParticleText.Rows(Answer),
            FitText.Estimates(Answer.Fit),
            FitText.Method(Answer.Fit),
            BandText.Of(Answer),
        ];

    private protected override string Brief() => FitText.Estimates(Answer.Fit);

    private protected override Chart Chart()
    {
        Work.Begin("Working out the bands");
        return FitCharts.Of(Answer, Display.Log);
    }

    private protected override string PageText() =>
        string.Join('\n', FitText.Estimates(Answer.Fit), FitText.Method(Answer.Fit), BandText.Of(Answer), ParticleText.Rows(Answer));

    private protected override void WritePage(Utf8JsonWriter json)
    {
        base.WritePage(json);
        json.WriteString("fitted_model", Answer.TextWithValues);
    }

    private protected override void WriteFiles()
    {
        Display.Draws?.Write(stream => FitTables.WriteDraws(Answer.Fit, stream, Display.Draws));
        base.WriteFiles();
    }

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        if (file.Ending == ".epi")
        {
            WriteText(stream, file, Answer.Rewritten());
        }
        else if (Display.Targets.Count > 0)
        {
            HubTable.Write(HubTable.Of(Answer, _location, Display), Answer.IsDated, stream, file);
        }
        else if (Answer.Forecasts.Count > 0 && file.Ending != ".parquet")
        {
            FitTables.WriteForecast(Answer, stream, file.Separator);
        }
        else if (Answer.Curves.Count > 0 && file.Ending != ".parquet")
        {
            FitTables.WriteCurves(Answer, stream, file.Separator);
        }
        else if (file.Ending == ".parquet" || (Answer.Fit.Chains is not null && !Display.Page))
        {
            FitTables.WriteDraws(Answer.Fit, stream, file);
        }
        else
        {
            FitTables.WriteFit(Answer, stream, file.Separator);
        }
    }
}

internal sealed class RankView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override RankAnswer Answer { get; } = inquiry.Ask<RankAnswer>(request);

    private RankReport Report => new(Answer);

    private protected override IEnumerable<string> Sections() => [Report.Heading(), Report.Table(), Report.Verdict(), .. Report.Fits()];

    private protected override Chart Chart() => Report.Chart(Display.Log);

    private protected override void WriteFile(Stream stream, FileTarget file) => Report.WriteCsv(stream, file.Separator);
}

internal sealed class PetabView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override PetabAnswer Answer { get; } = inquiry.Ask<PetabAnswer>(request);

    private PetabReport Report => new(Answer, Display.Wording);

    private protected override IEnumerable<string> Sections() => [Report.Heading(), Report.Values(), Report.Method()];

    private protected override string Brief() => Report.Values();

    private protected override Chart Chart() => PetabCharts.Of(Answer, Display.Log);

    private protected override void WriteFiles()
    {
        Display.Draws?.Write(stream => FitTables.WriteDraws(Answer.Result.Fit, stream, Display.Draws));
        base.WriteFiles();
    }

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        if (Answer.Result.Fit?.Chains is not null || file.Ending == ".parquet")
        {
            FitTables.WriteDraws(Answer.Result.Fit, stream, file);
        }
        else
        {
            Report.WriteTable(stream, file.Separator);
        }
    }
}
