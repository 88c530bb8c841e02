using System.Text.Json;
using Kermack.Analysis.Search;
using Kermack.Diagnostics;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>Solves for the parameter or initial value at which an equation between measures holds.</summary>
/// <param name="Model">The model.</param>
public sealed record FindRequest(Model Model) : ModelRequest(Model)
{
    /// <summary>What to solve for, such as <c>beta</c> or <c>S(0)</c>.</summary>
    public string? Name { get; init; }

    /// <summary>The equation, such as <c>peak(I) = 10000</c>.</summary>
    public string? Where { get; init; }

    /// <summary>The two ends between which to look. Without them the search brackets by itself.</summary>
    public IReadOnlyList<Amount> In
    {
        get;
        init => field = [.. value];
    } = [];

    /// <inheritdoc/>
    public override FindAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model model = Loaded();
            string equation = Where
                ?? throw new InputException(
                    Code.BadCall,
                    "find needs an equation to solve.",
                    $"Add one, as in {Mention.Where.With("\"peak(I) = 10000\"")}."
                );
            string name = Name
                ?? throw new InputException(Code.BadCall, "find needs the name of a value to solve for.", "Give one, such as beta.");
            var measures = MeasuresOf(model);
            SimulationOptions options = Solver(model, work);
            FoundValue found = ValueSearch.Solve(
                new VariedValue(model, name, "NAME"),
                equation,
                Amount.Range(In, Mention.In, model),
                options
            );
            found = found with { Warnings = [.. found.Warnings, .. Overruled(found.Varied)] };
            return new FindAnswer(found, new MeasuresAside(found.Varied.At(found.Answer.Value), options, measures, IdleSeed()))
            {
                Title = TitleOf(model),
            };
        });
}

/// <summary>The value at which an equation holds.</summary>
public sealed record FindAnswer : Answer
{
    internal FindAnswer(FoundValue found, MeasuresAside aside) =>
        (Found, Aside, Warnings) = (found, aside, [.. aside.Warnings, .. found.Warnings]);

    /// <summary>Of several, the nearest to the present value.</summary>
    public double Value => Found.Answer.Value;

    /// <summary>The measures at that value.</summary>
    public IReadOnlyDictionary<string, double> Measures => Aside.ByText;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal FoundValue Found { get; }

    internal MeasuresAside Aside { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        DynamicsJson.Write(json, Found);
        Aside.Write(json);
    }
}
