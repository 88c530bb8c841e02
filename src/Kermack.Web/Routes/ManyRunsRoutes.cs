using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Reports.Chance;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Reports.Scenarios;
using Kermack.Simulation;

namespace Kermack.Web.Routes;

/// <summary>Scenarios side by side, and stochastic runs.</summary>
internal static class ManyRunsRoutes
{
    public static Reply Compare(Call call)
    {
        var comparison = new Comparison(
            new ComparisonRequest(call.Model, call.Question.Scenarios is [_, ..] chosen ? chosen : call.Model.Scenarios, call.Options)
            {
                Measures = call.Measures is [_, ..] measures ? measures : null,
                Shown = call.Axis(call.Question.Y, "y") is { } shown ? [shown] : null,
                WantsCurves = true,
            }
        );
        return call.Answer(
            () => ComparisonReport.Chart(comparison, call.Title),
            (stream, separator) => ComparisonReport.WriteCsv(stream, separator, comparison),
            () => comparison.Warnings,
            json => ComparisonReport.WriteJson(json, comparison),
            json => json.WriteString("text", TextTable.Format(ComparisonReport.Table(comparison)))
        );
    }

    public static Reply Chance(Call call)
    {
        (Model model, Question question) = (call.Model, call.Question);
        long runs = question.Runs ?? ChanceRuns.DefaultCount;
        if (runs < 1)
        {
            throw new InputException(Code.BadOption, "There must be at least one run.", "Try 200.");
        }

        var plan = new RunPlan(model, call.Options) { Chance = question.Stochastic, Seed = question.Seed };
        ChanceEngine.Check(plan);
        Grid grid = TimeSeries.GridOf(new RunSpan(model, new SimulationOptions { Until = question.Until }), null);
        (string Name, Expr Value)? chosen = call.Axis(question.Y, "y");
        List<(string Name, Expr Value)> all = TimeSeries.AllColumns(model),
            shown = chosen is { } one ? [one] : Shown.Totals(model);
        List<(string Name, Expr Value)> columns = Job.HoldsSeries(grid, all.Count) ? all : shown;
        var request = new ChanceRequest(plan, runs, call.Measures, grid, [.. columns.Concat(shown).DistinctBy(column => column.Name)]);
        var report = new ChanceReport(
            request,
            new JobRunner(request.Job)
            {
                Threads = Call.Threads,
                Progress = done =>
                    call.Progress = new Progress($"{NumberText.Count(done)} of {NumberText.Count(runs)} runs", (double)done / runs),
            }.Run(),
            PageWording.Of
        );
        return call.Answer(
            () => ChanceCharts.Of(call.Title, report, chosen is null ? ChanceCharts.Legible(report, shown) : shown),
            report.IsOneRun ? (stream, separator) => report.WritePath(stream, separator, all, isOnGrid: true) : report.WriteBands,
            () => report.Warnings,
            report.WriteJson,
            json => json.WriteString("text", string.Join('\n', report.Extinction(), report.Measures(), report.LargeOutbreaks()))
        );
    }
}
