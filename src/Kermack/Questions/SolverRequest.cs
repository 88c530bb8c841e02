using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Language.Reading;
using Kermack.Questions.Json;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>The options of every question that may solve a model.</summary>
public abstract record SolverRequest : Request
{
    private protected SolverRequest() { }

    /// <summary>Changes of values, such as <c>b=0.002</c>, <c>I(0)=20</c> and <c>a=a/2</c>.</summary>
    [TakesNames(NamedList.Groups)]
    public IReadOnlyList<string> Set
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The model's scenarios to take.</summary>
    public IReadOnlyList<string> Scenario
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Numbers to ask for, such as <c>peak(I)</c>. The answer has each under this text.</summary>
    public IReadOnlyList<string> Measure
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>What charts and texts are headed with; by default the model's own title.</summary>
    public string? Title { get; init; }

    /// <summary>How the equations are solved.</summary>
    public Method Method { get; init; }

    /// <summary>The step of a fixed-step method, or the length of a leap.</summary>
    public Amount? Step { get; init; }

    /// <summary>The relative error allowed in a step; by default 1e-10.</summary>
    public Amount? Rtol { get; init; }

    /// <summary>An absolute error allowed besides; by default none.</summary>
    public Amount? Atol { get; init; }

    /// <summary>The seed, where chance is involved. By default a fit takes 1, and many runs take a new one.</summary>
    public ulong? Seed { get; init; }

    /// <summary>The most threads to use; by default one for each core. No result depends on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Whether the seed is a front end's own choice, of which its user needs no warning.</summary>
    internal bool IsSeedImplied { get; init; }

    private protected int ThreadCount =>
        Threads is null or > 0
            ? Threads ?? Environment.ProcessorCount
            : throw new InputException(
                Code.BadOption,
                $"{Mention.Threads} needs a whole number from 1, but is given '{Threads}'.",
                "Leave it out to use every core."
            );

    /// <summary>A warning of any seed, for a question that draws nothing.</summary>
    private protected Diagnostic[] IdleSeed() =>
        Seed is null || IsSeedImplied
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.IdleOption,
                    $"{Mention.Seed} has no effect, since nothing here is drawn by chance.",
                    $"Leave it out, or ask for a run with {Mention.Stochastic.With("exact")}."
                ),
            ];

    private protected SimulationOptions Solver(Model model, Work work) =>
        new()
        {
            Method = Method,
            Step = Step?.In(model, Mention.Step),
            RelativeTolerance = Rtol?.In(model, Mention.Rtol),
            AbsoluteTolerance = Atol?.In(model, Mention.Atol),
            Cancellation = work.Cancellation,
        };

    private protected FitOptions Fitting(Model model, Work work, bool bayes, int? starts, int? samples)
    {
        if (samples is not null && !bayes)
        {
            throw new InputException(Code.BadCall, $"{Mention.Samples} is for the posterior's draws.", $"Add {Mention.Bayes}.");
        }

        var usual = new FitOptions();
        return new FitOptions
        {
            Measures = [.. MeasuresOf(model).Select(measure => measure.Text)],
            Bayes = bayes,
            Samples = samples ?? usual.Samples,
            Starts = starts,
            Seed = Seed ?? usual.Seed,
            Threads = ThreadCount,
            Solver = Solver(model, work),
            Progress = work.Progress is { } tell ? (stage, done, total) => tell(new Progress(stage, done, total)) : null,
        };
    }

    private protected List<(string Text, Expr Value)> MeasuresOf(Model model) =>
        [.. Measure.Distinct().Select(text => (text, Fragments.Measure(model, text, Mention.Measure)))];

    private protected string TitleOf(Model model, bool withScenarios = true) =>
        Printable.Text((Title ?? model.Title ?? "Model") + (withScenarios && Scenario.Count > 0 ? $": {string.Join(", ", Scenario)}" : ""));
}
