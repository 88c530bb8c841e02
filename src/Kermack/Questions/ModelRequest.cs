using Kermack.Algebra;
using Kermack.Analysis.Search;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Language.Reading;
using Kermack.Modeling;
using Kermack.Questions.Gathering;

namespace Kermack.Questions;

/// <summary>A question about one model. Its values are set first, and its scenarios apply after that.</summary>
public abstract record ModelRequest : SolverRequest
{
    private protected ModelRequest(Model model) => Model = model ?? throw new ArgumentNullException(nameof(model));

    /// <summary>The model.</summary>
    public Model Model { get; init; }

    /// <summary>The end of the run; by default the model's own.</summary>
    public Amount? Until { get; init; }

    /// <summary>The expressions in some lists, each under its name or else its text; null where there are none.</summary>
    private protected static List<(string Name, Expr Value)>? ColumnsOf(IReadOnlyList<string> lists, Model model) =>
        lists.Count == 0
            ? null
            :
            [
                .. lists
                    .SelectMany(list => Fragments.Columns(model, list, Mention.Columns))
                    .Where(column => column.Value != Expr.Time)
                    .Select(column => (Name: column.Value.Op == Op.Symbol ? column.Value.Name : column.Text, column.Value))
                    .DistinctBy(column => column.Name),
            ];

    /// <summary>The data may supply the date of t = 0, which dates in the options need.</summary>
    private protected static Model Dated(Model model, Dataset? data) =>
        model.Parts.StartDate is null && data is { IsDated: true }
            ? Model.From(model.Parts with { StartDate = DataBinding.DayZero(model, data) }, model.Layout)
            : model;

    /// <summary>The model with the values that are set, and then under its scenarios.</summary>
    private protected Model Loaded() => UnderScenarios(Changed(Model), []);

    /// <summary>A warning if the scenarios change a value that a question then varies, since it varies the value that they leave.</summary>
    private protected Diagnostic[] Overruled(VariedValue varied)
    {
        bool IsChanged(Assignment change) => (change.IsInitial ? Model.InitialName(change.Target) : change.Target) == varied.Name;
        return Model.Parts.Scenarios.Any(each => Scenario.Contains(each.Name) && each.Changes.Any(IsChanged))
            ?
            [
                Diagnostic.Warning(
                    Code.VariedAfterScenario,
                    $"The scenario changes {varied.Name} too. The values given here are those that {varied.Name} has after that change.",
                    $"To check one, use {Mention.Set} without the scenario's change to {varied.Name}."
                ),
            ]
            : [];
    }

    private protected MeasuresAside Aside(Model model, Work work) => new(model, Solver(model, work), MeasuresOf(model), IdleSeed());

    /// <summary>A changed model under its scenarios, which give no outright value to a name that is set or varied.</summary>
    private protected Model UnderScenarios(Model model, IEnumerable<string> varied)
    {
        string[] set =
            Scenario.Count == 0
                ? []
                : [.. Set.SelectMany(text => Fragments.Changes(model, text, Mention.Set)).Select(change => change.Target), .. varied];
        return Scenario.Aggregate(model, (changed, name) => changed.WithScenario(name, keeping: set));
    }

    /// <summary>A model with <see cref="SolverRequest.Set"/> and <see cref="Until"/> applied.</summary>
    private protected Model Changed(Model model)
    {
        // A number of groups goes first, since the other changes may name the new groups.
        List<string> changes = [.. Set];
        foreach (string change in Set)
        {
            if (
                change.Split('=', StringSplitOptions.TrimEntries) is [var name, var text]
                && model.Parts.Sizes.ContainsKey(name)
                && model.Resized is { } resized
                && new Amount(text).In(model, Mention.Set) is >= 0 and <= int.MaxValue and double size
                && double.IsInteger(size)
            )
            {
                model = resized(name, (int)size);
                changes.Remove(change);
            }
        }

        // Stated totals are checked once all are set, so that S(0) and I(0) can move together.
        if (changes.Count > 0)
        {
            Model free = model.Parts.Totals.Count == 0 ? model : Model.From(model.Parts with { Totals = [] }, model.Layout);
            free = changes.Aggregate(free, (changed, text) => changed.With(Fragments.Changes(changed, text, Mention.Set)));
            model = model.Parts.Totals.Count == 0 ? free : Model.From(free.Parts with { Totals = model.Parts.Totals }, free.Layout);
        }

        return Until?.In(model, Mention.Until) is double end
            ? Model.From(model.Parts with { End = Expr.Number(end) }, model.Layout)
            : model;
    }
}
