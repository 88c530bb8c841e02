using System.CommandLine;
using Kermack.Algebra;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Reports.Chance;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Cli.Commands;

// run --stochastic
internal sealed partial class RunCommand
{
    private void ExecuteByChance(ParseResult call, Terminal terminal, ChanceMethod method)
    {
        long runs = _job.Runs(call) ?? ChanceRuns.DefaultCount;
        bool isOneRun = runs == 1,
            isSpaced = call.GetValue(_every) is not null;
        bool writesBands =
            !isOneRun
            && (isSpaced || call.GetValue(_columns) is { Length: > 0 })
            && call.GetValue<string[]>("--measure") is not { Length: > 0 };
        JobCall work = _job.Open(call, terminal, isOneRun || writesBands ? [".csv", ".tsv", ".txt"] : [".csv", ".tsv", ".txt", ".parquet"]);
        Destination output = work.Output;
        Model model = _model.Load(call, terminal);
        RunPlan plan = ChancePlan(call, model, method) with { Seed = work.TakeSeed() };

        // The rows have the spacing of a solution's, not that of the leaps.
        Grid grid = TimeSeries.GridOf(new RunSpan(model, new SimulationOptions()), ModelFlags.Number(call, _every, model));
        List<(string Name, Expr Value)>? chosen = ModelFlags.Columns(call, _columns, model);
        List<(string Name, Expr Value)> all = TimeSeries.AllColumns(model),
            shown = ShownColumns(call, model, chosen);
        List<(string Name, Expr Value)> columns = chosen ?? (Job.HoldsSeries(grid, all.Count) ? all : Shown.Totals(model));
        bool listsRows =
            isSpaced
            && output.WantsText
            && !output.WantsFile
            && !output.WantsJson
            && (grid.Gaps + 1.0) * columns.Count <= MostPrintedValues;
        bool gathers = work.IsSplit || output.WantsJson || listsRows || (writesBands && output.WantsFile);
        bool gathersShown = work.IsSplit || (output.WantsPlot && !isOneRun);
        var request = new ChanceRequest(
            plan,
            runs,
            _model.Measures(call, model),
            grid,
            gathers ? [.. columns.Concat(shown).DistinctBy(column => column.Name)]
                : gathersShown ? shown
                : []
        );
        if (work.HandsOver(request.Job))
        {
            return;
        }

        var report = new ChanceReport(
            request,
            isOneRun || writesBands ? work.Run(request.Job) : work.RunWithRows(request.Job),
            terminal.Wording
        );
        if (isOneRun || writesBands)
        {
            output.Table(
                isOneRun ? (stream, separator) => report.WritePath(stream, separator, chosen ?? all, isSpaced) : report.WriteBands
            );
        }

        string title = _model.Title(call, model);
        shown = chosen is null && call.GetResult(_by) is null ? ChanceCharts.Legible(report, shown) : shown;
        Chart Chart() => ChanceCharts.Of(title, report, shown) with { LogY = call.GetValue(_log) };
        output.Plot(Chart);
        if (output.WantsText)
        {
            bool sketches = request.IsFirstLook && !listsRows && !output.WantsPlot && !output.WantsFile;
            terminal.PrintSections(
                $"{title}: {report.Runs}\n",
                listsRows ? report.Rows() : "",
                sketches && isOneRun ? terminal.Sketch(Chart() with { Title = "", Note = null }) : "",
                report.Measures(),
                isOneRun ? RunText.Events(report.Events) : "",
                request.IsFirstLook ? report.Extinction() : "",
                report.LargeOutbreaks(),
                sketches && !isOneRun ? ChanceCharts.SizesAsText(report) : ""
            );
        }
        else if (!output.WantsJson)
        {
            terminal.Tell($"{report.Runs}\n");
        }

        output.Finish(report.Warnings, report.WriteJson);
    }

    private RunPlan ChancePlan(ParseResult call, Model model, ChanceMethod method)
    {
        var plan = new RunPlan(model, _solver.Options(call, model)) { Chance = method };
        ChanceEngine.Check(plan);
        return call.GetValue(_showSteps)
            ? throw new InputException(
                Code.BadOption,
                "--show-steps needs a fixed-step method, and a stochastic run has none.",
                "--runs 1 --out - lists every event."
            )
            : plan;
    }
}
