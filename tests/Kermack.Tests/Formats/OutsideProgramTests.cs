using Kermack.Formats.Writing;
using Kermack.Questions.Wording;
using Kermack.Reports.Models;
using Kermack.Simulation;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

/// <summary>Runs what <c>convert</c> writes in the programs that it is written for, each started once for all the models.</summary>
public sealed class OutsideProgramTests : IDisposable
{
    private const string RunPython = """
        import contextlib, runpy, sys
        for name in sys.argv[1:]:
            with open(name + ".csv", "w") as out, contextlib.redirect_stdout(out):
                runpy.run_path(name + ".py", run_name="__main__")
        """;

    private const string RunR =
        """for (name in commandArgs(TRUE)) { sink(paste0(name, ".csv")); source(paste0(name, ".R"), local = new.env()); sink() }""";

    private const string Validate = """
        import libsbml, sys
        for name in sys.argv[1:]:
            document = libsbml.readSBMLFromFile(name + ".xml")
            document.checkConsistency()
            errors = [document.getError(at) for at in range(document.getNumErrors())]
            print(name, document.getLevel(), document.getVersion(), *[error.getMessage() for error in errors if error.isError() or error.isFatal()])
        """;

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("own")]
    [InlineData("biomodels")]
    public void SciPy_agrees(string set)
    {
        Outside.RequireProgram(Outside.Python, "-c", "import scipy");
        CheckScripts(WriteAll(set, "scipy", ".py"), Outside.Python, "-c", RunPython);
    }

    [Theory]
    [InlineData("own")]
    [InlineData("biomodels")]
    public void De_solve_agrees(string set)
    {
        Outside.RequireProgram("Rscript", "-e", "library(deSolve)");
        CheckScripts(WriteAll(set, "desolve", ".R"), "Rscript", "-e", RunR);
    }

    [Theory]
    [InlineData("own")]
    [InlineData("biomodels")]
    public void Lib_SBML_finds_no_error(string set)
    {
        Outside.RequireProgram(Outside.Python, "-c", "import libsbml");
        string[] names = [.. WriteAll(set, "sbml", ".xml").Select(each => each.Name)];

        string[] lines = Outside.Execute(_scratch.Folder, [Outside.Python, "-c", Validate, .. names]).Text.TrimEnd().Split('\n');

        Check.None(lines.Except(names.Select(name => $"{name} 3 2")));
        Assert.Equal(names.Length, lines.Length);
    }

    // XPPAUT keeps its output in single precision, and places events by a straight line between steps.
    [Theory]
    [InlineData("own")]
    [InlineData("biomodels")]
    public void XPPAUT_agrees(string set) =>
        Check.None(
            WriteAll(set, "xpp", ".ode")
                .Select(each =>
                    XppTests.Run(_scratch, each.Name + ".ode") is { } table
                        ? table.Departure(each.Name, each.Model, each.Model.Compartments, 1e-5)
                        : $"{each.Name} does not run"
                )
        );

    public void Dispose() => _scratch.Dispose();

    internal static Written Convert(Model model, string format) => Conversion.All.Single(each => each.Name == format).Write(model);

    private List<(string Name, Model Model)> WriteAll(string set, string format, string ending)
    {
        List<(string Name, Model Model)> models = Specimens.Named(set);
        models.ForEach(each => _scratch.Write(each.Name + ending, Convert(each.Model, format).Text));
        return models;
    }

    private void CheckScripts(List<(string Name, Model Model)> models, params string[] command)
    {
        Outcome outcome = Outside.Execute(_scratch.Folder, [.. command, .. models.Select(each => each.Name)]);

        Assert.True(outcome.Status == 0, outcome.Error);
        Check.None(
            models.Select(each =>
                Table
                    .Read(_scratch[each.Name + ".csv"], hasHeading: true)
                    .Departure(each.Name, each.Model, [.. TimeSeries.AllColumns(each.Model).Select(column => column.Name)], 1e-6)
            )
        );
    }
}
