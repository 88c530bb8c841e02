using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>Works out R0, thresholds, equilibria and what becomes of the run. Parameters may lack values.</summary>
/// <param name="Model">The model.</param>
public sealed record AnalyzeRequest(Model Model) : ModelRequest(Model)
{
    /// <inheritdoc/>
    public override AnalyzeAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model model = Loaded();
            SimulationOptions options = Solver(model, work);
            return new AnalyzeAnswer(model.Analyze(work.Cancellation), Aside(model, work), options, [.. IdleSolver()])
            {
                Title = TitleOf(model),
            };
        });

    private Diagnostic[] IdleSolver()
    {
        (Mention Option, bool IsGiven)[] options =
        [
            (Mention.Method, Method != Method.Auto),
            (Mention.Step, Step is not null),
            (Mention.Rtol, Rtol is not null),
            (Mention.Atol, Atol is not null),
        ];
        string[] given = [.. options.Where(each => each.IsGiven).Select(each => $"{each.Option}")];
        return given.Length == 0 || Measure.Count > 0
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.IdleOption,
                    $"The analysis chooses its own solver, so {string.Join(" and ", given)} can change only its measures and its plot.",
                    "To see what a solver makes of the model, use run."
                ),
            ];
    }
}

/// <summary>An entry of F or V at the disease-free state.</summary>
/// <param name="Formula">As the model language writes it.</param>
/// <param name="Value">NaN where the model lacks values.</param>
public sealed record MatrixEntry(string Formula, double Value);

/// <summary>What can be said of a model beyond one run.</summary>
public sealed record AnalyzeAnswer : Answer
{
    private readonly SimulationOptions _solver;

    internal AnalyzeAnswer(ModelAnalysis analysis, MeasuresAside aside, SimulationOptions solver, Diagnostic[]? ofOptions = null)
    {
        (Analysis, Aside, _solver) = (analysis, aside, solver);
        Warnings = [.. analysis.Warnings.Concat(aside.Warnings).DistinctBy(warning => (warning.Code, warning.Message)), .. ofOptions ?? []];
        Verdict = analysis.Course is { } course ? VerdictJson.Word(course.Verdict) : null;
    }

    /// <summary>R0, the threshold, herd immunity, the final size and the equilibria.</summary>
    public ModelAnalysis Analysis { get; }

    /// <summary>The long run in the manual's words, such as <c>breaks out once</c>; null where it is not known.</summary>
    public string? Verdict { get; }

    /// <summary>The new infections for each infected person, with a row and a column for each of the infected; null without formulas.</summary>
    public IReadOnlyList<IReadOnlyList<MatrixEntry>>? F => Entries(Analysis.Invasion?.Matrices?.F);

    /// <summary>The other moves, laid out as <see cref="F"/> is.</summary>
    public IReadOnlyList<IReadOnlyList<MatrixEntry>>? V => Entries(Analysis.Invasion?.Matrices?.V);

    /// <summary>The measures; NaN for one without a value.</summary>
    public IReadOnlyDictionary<string, double> Measures => Aside.ByText;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal MeasuresAside Aside { get; }

    internal AnalysedRun Run() => new(Analysis, RunSpan.Checked(Analysis.Model, _solver));

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        AnalysisJson.Write(json, Analysis);
        void Write(string key, IReadOnlyList<IReadOnlyList<MatrixEntry>>? matrix) =>
            json.WriteObjects(key, (matrix ?? []).Zip(Analysis.Infected), row =>
            {
                json.WriteString("row", row.Second);
                json.WriteStrings("formulas", row.First.Select(entry => entry.Formula));
                json.WriteValues("values", row.First.Select(entry => entry.Value));
            });
        Write("f", F);
        Write("v", V);
        Aside.Write(json);
    }

    private MatrixEntry[][]? Entries(Expr[][]? matrix) =>
        matrix
            ?.Select(row =>
                Array.ConvertAll(row, entry => new MatrixEntry(Analysis.Model.Printer.Print(entry), Analysis.System!.ValueOf(entry)))
            )
            .ToArray();
}
