using Kermack.Questions;
using Kermack.Reports.Charts;
using Kermack.Reports.Dynamics;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Views;

internal sealed class FindView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override FindAnswer Answer { get; } = inquiry.Ask<FindAnswer>(request);

    private protected override IEnumerable<string> Sections() => [FindReport.Text(Answer.Found), RunText.Measures(Answer.Aside)];

    private protected override string PageText() => string.Join('\n', Sections());

    private protected override Chart Chart() => FindReport.Chart(Answer.Found, Answer.Title);

    private protected override void WriteFile(Stream stream, FileTarget file) => FindReport.WriteCsv(Answer.Found, stream, file.Separator);
}

internal sealed class PhasePlaneView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override PhaseAnswer Answer { get; } = inquiry.Ask<PhaseAnswer>(request);

    private protected override IEnumerable<string> Sections() =>
        [
            Display.Sketches ? Sketch(PhaseReport.Chart(Answer.Portrait, Answer.Title, isSketch: true)) : "",
            PhaseReport.Text(Answer.Portrait),
            RunText.Measures(Answer.Aside),
        ];

    private protected override Chart Chart() => PhaseReport.Chart(Answer.Portrait, Answer.Title, isSketch: false);

    private protected override string PageText() => PhaseReport.Text(Answer.Portrait);

    private protected override void WriteFile(Stream stream, FileTarget file) =>
        PhaseReport.WriteCsv(Answer.Portrait, stream, file.Separator);
}

internal sealed class BifurcateView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override BifurcateAnswer Answer { get; } = inquiry.Ask<BifurcateAnswer>(request);

    private protected override IEnumerable<string> Sections() =>
        [Display.Sketches ? Sketch(Chart()) : "", BifurcationReport.Text(Answer.Diagram), RunText.Measures(Answer.Aside)];

    private protected override Chart Chart() => BifurcationReport.Chart(Answer.Diagram, Answer.Title, Display.Log);

    private protected override string PageText() => BifurcationReport.Text(Answer.Diagram);

    private protected override void WriteFile(Stream stream, FileTarget file) =>
        BifurcationReport.WriteCsv(Answer.Diagram, stream, file.Separator);
}
