using System.CommandLine;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Formats.Petab;
using Kermack.Reports.Fits;

namespace Kermack.Cli.Commands;

internal sealed partial class FitCommand
{
    private void FitPetab(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".parquet");
        (string? draws, string path) = (CheckFlags(call, output), _model.Operand(call));
        var request = new PetabRequest(
            call.GetValue(_evaluate) ? PetabPurpose.Evaluate
            : call.GetValue(_fit.Bayes) ? PetabPurpose.Sample
            : PetabPurpose.Search
        )
        {
            Nominal = NominalValues(call),
            Condition = _model.Scenarios(call).FirstOrDefault(),
        };
        var problem = PetabProblem.Read(path, new FolderResolver(Path.GetDirectoryName(path) ?? "."), request);
        var result = new PetabResult(problem, Settings(call, problem.Model));
        var report = new PetabReport(_model.Title(call, problem.Model, withScenarios: false), result, terminal.Wording);

        if (result.Fit is { Chains: not null } sampled)
        {
            SaveDraws(sampled, draws);
            output.Table((stream, separator) => WriteDraws(sampled, stream, output.FileEnding, separator));
        }
        else
        {
            output.Table(report.WriteTable);
        }

        output.Plot(() => PetabCharts.Of(report, call.GetValue(_log)));
        if (output.WantsText)
        {
            terminal.PrintSections(report.Heading(), report.Values(), report.Method());
        }
        else if (!output.WantsJson)
        {
            terminal.Tell(report.Values());
        }

        output.Finish(report.Warnings, report.WriteJson);
    }

    private (string Message, string Mend)? PetabFault(ParseResult call) =>
        (call.GetValue(_file) ?? Given(call, _tableFlags) ?? (_model.HasEnd(call) ? "--until" : null)) is { } surplus
            ? ($"{surplus} does not apply to a PEtab problem, whose tables hold its data and times.", "Leave it out.")
        : call.GetValue(_evaluate) && Given(call, _fit.Bayes, _fit.Starts) is { } search
            ? ($"--evaluate makes no search, so {search} does not apply.", "Drop one of the two.")
        : _model.Scenarios(call).Length > 1 ? ("Measures are asked of one condition.", "Give --scenario once.")
        : null;

    private Dictionary<string, double> NominalValues(ParseResult call)
    {
        Dictionary<string, double> values = [];
        foreach (string change in _model.Changes(call).SelectMany(list => list.Split(',')))
        {
            if (
                change.Split('=', StringSplitOptions.TrimEntries) is not [var id, var text]
                || PetabRow.Parse(text) is not double value
                || !double.IsFinite(value)
            )
            {
                throw new InputException(
                    Code.BadOption,
                    $"--set cannot take '{change}' for a PEtab problem.",
                    "Give an id and a number, as in k1=0.5."
                );
            }

            values[id] = value;
        }

        return values;
    }
}
