using System.CommandLine;
using Kermack.Analysis.Search;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Reports.Dynamics;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Cli.Commands;

internal sealed class FindCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Argument<string?> _name;
    private readonly Option<string?> _where;
    private readonly Option<string?> _in;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;

    public FindCommand()
        : base("find", "Solve for the parameter or initial value at which an equation between measures holds.")
    {
        _model = new ModelFlags(this);
        _name = Operand("NAME", "What to solve for: beta, \"S(0)\".");
        _where = Flag<string?>("--where", "The equation, such as \"peak(I) = 10000\" or \"R0() = 1\".", "EQUATION");
        _in = Flag<string?>("--in", "Where to look. Without it, the search brackets by itself.", "LO..HI");
        _output = new OutputFlags(this, "Write the values that were tried as CSV (.csv, .tsv).", "Draw both sides against the value");
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack find measles a --where \"peak(I) = 10000\"",
            "kermack find sir \"S(0)\" --where \"R0() = 1\"",
            "kermack find sirs r --where \"equilibrium(I) = 100\" --in 0..1 --measure \"peak(I)\"",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        Model model = _model.Load(call, terminal);
        string equation = call.GetValue(_where)
            ?? throw new InputException(Code.BadCall, "find needs an equation to solve.", "Add one, as in --where \"peak(I) = 10000\".");
        var measures = _model.Measures(call, model);
        SimulationOptions options = _solver.Options(call, model);
        FoundValue found = ValueSearch.Solve(
            new VariedValue(model, call.GetValue(_name)!, "NAME"),
            equation,
            call.GetValue(_in) is { } range ? Ranges.Read(range, "--in", model) : null,
            options
        );

        Model solved = found.Varied.At(found.Answer.Value);
        (double[] values, IReadOnlyList<Diagnostic> warnings) = MeasuresAside.Of(solved, options, measures);
        output.Table((stream, separator) => FindReport.WriteCsv(found, stream, separator));
        output.Plot(() => FindReport.Chart(found, _model.Title(call, model)));
        terminal.PrintSections(output.WantsText ? [FindReport.Text(found), RunText.Measures(model, measures, values)] : []);
        output.Finish([.. warnings, .. found.Warnings], json =>
        {
            FindReport.Write(json, found);
            json.WriteNamed("measures", measures.Select(measure => measure.Text), values);
        });
    }
}
