using System.CommandLine;
using Kermack.Algebra;
using Kermack.Analysis.Phase;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Reports.Dynamics;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Cli.Commands;

internal sealed class PhaseCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Option<string?> _x;
    private readonly Option<string?> _y;
    private readonly Option<string?> _xRange;
    private readonly Option<string?> _yRange;
    private readonly Option<string[]> _from;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;

    public PhaseCommand()
        : base("phase", "Draw the phase plane: direction field, nullclines, trajectories and equilibria.")
    {
        _model = new ModelFlags(this);
        _x = Flag<string?>("--x", "The horizontal axis. By default, the susceptible.", "X");
        _y = Flag<string?>("--y", "The vertical axis. By default, the infectious.", "Y");
        _xRange = Flag<string?>("--x-range", "The part of the horizontal axis to show.", "LO..HI");
        _yRange = Flag<string?>("--y-range", "The part of the vertical axis to show.", "LO..HI");
        _from = Flag<string[]>("--from", "Add a trajectory from this point of the plane. Repeatable.", "X,Y");
        _output = new OutputFlags(this, "Write the curves as CSV (.csv, .tsv), or - for standard output.", "Draw the portrait");
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        ["kermack phase sirs --plot sirs.png", "kermack phase sir --x S --y I --from 150,300 --from 400,50"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        Model model = _model.Load(call, terminal);
        (string, Expr)? Axis(Option<string?> flag) =>
            call.GetValue(flag) is { } text ? (text, Fragments.Measure(model, text, flag.Name)) : null;
        (double, double)? Range(Option<string?> flag) => call.GetValue(flag) is { } text ? Ranges.Read(text, flag.Name, model) : null;
        PlanePoint Start(string text) =>
            text.Split(',') is [var x, var y] && !text.Contains('=')
                ? new PlanePoint(ModelFlags.Number(x, "--from", model), ModelFlags.Number(y, "--from", model))
                : throw new InputException(
                    Code.BadOption,
                    $"--from needs a point, but is given '{text}'.",
                    "Write two numbers, across and up, as in --from 400,50."
                );

        var run = RunSpan.Checked(model, _solver.Options(call, model));
        var measures = _model.Measures(call, model);
        (double[] values, IReadOnlyList<Diagnostic> warnings) = MeasuresAside.Of(model, run.Options, measures);
        PhasePortrait portrait = PhaseDrawing.Of(
            new PhaseRequest(run)
            {
                X = Axis(_x),
                Y = Axis(_y),
                XRange = Range(_xRange),
                YRange = Range(_yRange),
                Starts = [.. (call.GetValue(_from) ?? []).Select(Start)],
            }
        );

        string title = _model.Title(call, model);
        output.Table((stream, separator) => PhaseReport.WriteCsv(portrait, stream, separator));
        output.Plot(() => PhaseReport.Chart(portrait, title, isSketch: false));
        terminal.PrintSections(
            !output.WantsText
                ? []
                :
                [
                    output.WantsPlot || output.WantsFile ? "" : terminal.Sketch(PhaseReport.Chart(portrait, title, isSketch: true)),
                    PhaseReport.Text(portrait),
                    RunText.Measures(model, measures, values),
                ]
        );
        output.Finish([.. warnings, .. portrait.Warnings], json =>
        {
            PhaseReport.Write(json, portrait);
            json.WriteNamed("measures", measures.Select(measure => measure.Text), values);
        });
    }
}
