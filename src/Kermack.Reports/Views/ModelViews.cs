using System.Text.Json;
using Kermack.Questions;
using Kermack.Questions.Wording;
using Kermack.Reports.Analyses;
using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;
using Kermack.Reports.Documents;
using Kermack.Reports.Models;
using Kermack.Reports.Pages;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Views;

/// <summary>A view that is one text, which goes to the file if there is one.</summary>
internal abstract class DocumentView(Inquiry inquiry) : View(inquiry)
{
    private string Document => ((Display.Latex || Display.File?.Ending == ".tex") ? Latex() : null) ?? Plain();

    private protected abstract string Plain();

    private protected override IEnumerable<string> Sections() => Display.File is null ? [Document] : [];

    private protected override void WriteFile(Stream stream, FileTarget file) => WriteText(stream, file, Document);

    private protected override Chart? PageChart() => null;
}

internal sealed class ShowView(Request request, Inquiry inquiry) : DocumentView(inquiry)
{
    public override ShowAnswer Answer { get; } = inquiry.Ask<ShowAnswer>(request);

    internal override IEnumerable<Block> Findings() =>
        [.. ModelBlocks.Equations(Answer.Model), .. Answer.Form is null ? ModelBlocks.Values(Answer.Model) : [new ListingBlock(Plain())]];

    private protected override string Plain() =>
        (Answer.Form is { } form ? DimensionlessText.Text(form, Answer.Title) : ModelText.Of(Answer.Model, Answer.Title, Display.Wording))
        + (Answer.Measures.Count > 0 ? "\n" + RunText.Measures(Answer.Aside) : "");

    private protected override string Latex() => Answer.Latex;

    private protected override FlowDiagram Diagram() => ModelDiagram.Of(Answer.Model, Answer.Title);

    private protected override void WritePage(Utf8JsonWriter json)
    {
        if (Answer.Form is null)
        {
            ModelPage.Write(json, Answer.Model);
            return;
        }

        json.WriteString("html", Html.Equations(Answer.Model));
        json.WriteString("text", Plain());
    }
}

internal sealed class ConvertView(Request request, Inquiry inquiry) : DocumentView(inquiry)
{
    public override ConvertAnswer Answer { get; } = inquiry.Ask<ConvertAnswer>(request);

    public override string Aside => Display.Json ? "" : RunText.Measures(Answer.Aside);

    private protected override string Plain() => Answer.Text;

    private protected override FlowDiagram Diagram() => ModelDiagram.Of(Answer.Aside.Model, Answer.Title);
}

internal sealed class AnalyzeView(Request request, Inquiry inquiry) : DocumentView(inquiry)
{
    public override AnalyzeAnswer Answer { get; } = inquiry.Ask<AnalyzeAnswer>(request);

    internal override IEnumerable<Block> Findings() => BlockPage.Of(Answer.Analysis);

    private protected override string Plain() =>
        AnalysisText.Plain(Answer.Analysis, Answer.Title) + (Answer.Measures.Count > 0 ? "\n" + RunText.Measures(Answer.Aside) : "");

    private protected override string Latex() => AnalysisText.Latex(Answer.Analysis, Answer.Title);

    private protected override Chart Chart() => AnalysisChart.Of(Answer.Analysis, Answer.Title, Answer.Run());

    private protected override void WritePage(Utf8JsonWriter json) => json.WriteString("html", Html.Analysis(Answer.Analysis));
}
