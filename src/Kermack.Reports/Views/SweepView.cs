using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Ensembles.Sweeps;
using Kermack.Questions;
using Kermack.Questions.Wording;
using Kermack.Reports.Charts;
using Kermack.Reports.Ensembles;
using Kermack.Reports.Output;

namespace Kermack.Reports.Views;

internal sealed class SweepView : JobView
{
    // In the order of the enumeration.
    private static readonly string[] SamplingWords = ["a Sobol sample", "a Latin hypercube", "independent draws"];

    private SweepOutputs? _outputs;
    private SweepSurface? _surface;
    private SweepTable? _table;

    public SweepView(Request request, Inquiry inquiry)
        : base(inquiry) =>
        Answer = Ask<SweepAnswer, SweepOutputs>(
            request,
            inquiry,
            usual => _outputs = usual with { IsDrawn = Display.IsDrawn },
            wantsRows: true,
            Sinks
        );

    public override SweepAnswer Answer { get; }

    // A line through a few points would be mostly guesswork.
    private bool Sketches => Display.Sketches && _outputs is { IsFan: false, Design.Variations: [{ Steps: not { Count: < 5 } }] };

    private string Runs => JobText.Runs(Answer.Result, Answer.Seed);

    private protected override IEnumerable<string> Sections() =>
        [
            $"{Answer.Title}: {Runs}{(Answer.Design.Sampling is { } kind ? $", {SamplingWords[(int)kind]}" : "")}\n"
                + TextTable.Format(Answer.Design.Variations.Select(each => new[] { each.Name, Values(each) }), textColumns: 2),
            Sketches ? Sketch(Chart() with { Title = "", Note = null, Below = null }) : "",
            _table?.Text() ?? JobText.Measures(Answer.Result),
        ];

    private protected override string PageText() => _table?.Text() ?? $"Over all {Runs}:\n{JobText.Measures(Answer.Result)}";

    private protected override string Brief() => Answer.Seed is null ? "" : Runs + "\n";

    private protected override Chart Chart() =>
        _surface?.Chart(Answer.Title) ?? FanChart.Of(Answer.Title, Answer.Result, Answer.Result.Job.ColumnNames);

    private static string Values(Variation variation)
    {
        if (variation.Steps is not (long count, var at))
        {
            return variation.Tie is null ? $"drawn from {variation.Prior}" : $"drawn from: fit {Statements.Fitted(variation.Stated!)}";
        }

        return count <= 6
            ? string.Join(", ", Enumerable.Range(0, (int)count).Select(step => NumberText.Rounded(at(step))))
            : $"{NumberText.Count(count)} values from {NumberText.Rounded(at(0))} to {NumberText.Rounded(at(count - 1))}"
                + (variation.IsLogarithmic ? ", in equal ratios" : "");
    }

    private IRowSink[] Sinks(Job job)
    {
        SweepDesign design = _outputs!.Design;
        _surface =
            Sketches || (Display.IsDrawn && !_outputs.IsFan)
                ? new SweepSurface(design, job.MeasureNames, job.Plan.Chance is not null)
                : null;
        _table = Display.Text || Display.Page ? SweepTable.Of(design, job) : null;
        return [.. new IRowSink?[] { _surface, _table }.OfType<IRowSink>()];
    }
}
