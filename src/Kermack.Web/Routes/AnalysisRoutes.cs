using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Analysis.Continuation;
using Kermack.Analysis.Phase;
using Kermack.Analysis.Search;
using Kermack.Diagnostics;
using Kermack.Reports.Analyses;
using Kermack.Reports.Charts;
using Kermack.Reports.Documents;
using Kermack.Reports.Dynamics;
using Kermack.Simulation;

namespace Kermack.Web.Routes;

/// <summary>The analysis, the phase plane and the bifurcation diagram.</summary>
internal static class AnalysisRoutes
{
    public static Reply Analyze(Call call)
    {
        ModelAnalysis analysis = call.Model.AnalyzeRun(call.Options);
        Chart? Chart() =>
            call.Question.Format == Format.Json ? null : AnalysisChart.Of(analysis, call.Title, RunSpan.Checked(call.Model, call.Options));
        return call.Answer(
            Chart,
            null,
            () => analysis.Warnings,
            call.WithMeasures(json => AnalysisJson.Write(json, analysis)),
            json => json.WriteString("html", Html.Analysis(analysis))
        );
    }

    public static Reply Phase(Call call)
    {
        Question question = call.Question;
        PhasePortrait portrait = PhaseDrawing.Of(
            new PhaseRequest(RunSpan.Checked(call.Model, call.Options))
            {
                X = call.Axis(question.X, "x"),
                Y = call.Axis(question.Y, "y"),
                Starts =
                [
                    .. question.Starts.Select(point =>
                        point is [double x, double y]
                            ? new PlanePoint(x, y)
                            : throw new InputException(Code.BadRequest, "A start must be two numbers.", "Write it as in [400, 50].")
                    ),
                ],
            }
        );
        return call.Answer(
            () => PhaseReport.Chart(portrait, call.Title, isSketch: false),
            (stream, separator) => PhaseReport.WriteCsv(portrait, stream, separator),
            () => [.. call.Model.Warnings.Union(portrait.Warnings)],
            call.WithMeasures(json => PhaseReport.Write(json, portrait)),
            json => json.WriteString("text", PhaseReport.Text(portrait))
        );
    }

    public static Reply Bifurcate(Call call)
    {
        Question question = call.Question;
        var varied = new VariedValue(call.Model, question.Vary ?? call.Model.Layout.Parameters.FirstOrDefault() ?? "", "vary");
        double twice = double.IsFinite(varied.Present) && varied.Present != 0 ? 2 * varied.Present : 1;
        (double low, double high) = (question.Low ?? Math.Min(0, twice), question.High ?? Math.Max(0, twice));
        if (!(low < high))
        {
            throw new InputException(
                Code.BadOption,
                $"The range runs from {NumberText.Rounded(low)} to {NumberText.Rounded(high)}.",
                "Give its lower end first."
            );
        }

        BifurcationDiagram diagram = BifurcationSearch.Of(varied, low, high, call.Axis(question.Y, "y"), call.Cancellation);
        return call.Answer(
            () => BifurcationReport.Chart(diagram, call.Title, question.Log),
            (stream, separator) => BifurcationReport.WriteCsv(diagram, stream, separator),
            () => [.. call.Model.Warnings.Union(diagram.Warnings)],
            call.WithMeasures(json => BifurcationReport.Write(json, diagram)),
            json => json.WriteString("text", BifurcationReport.Text(diagram))
        );
    }
}
