using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Reports.Scenarios;

namespace Kermack.Reports.Views;

internal sealed class CompareView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override CompareAnswer Answer { get; } =
        inquiry.Ask<CompareAnswer, ComparisonOutputs>(request, usual =>
            usual with
            {
                WantsCurves = inquiry.Display is { Picture: true } or { Sketches: true } or { Page: true },
            }
        );

    private string Table => TextTable.Format(ComparisonReport.Table(Answer.Comparison));

    private protected override IEnumerable<string> Sections() => [Display.Sketches ? Sketch(Chart()) : "", Table];

    private protected override Chart Chart() => ComparisonReport.Chart(Answer.Comparison, Answer.Title);

    private protected override string PageText() => Table;

    private protected override void WriteFile(Stream stream, FileTarget file) =>
        ComparisonReport.WriteCsv(stream, file.Separator, Answer.Comparison);
}
