using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Modeling;

namespace Kermack.Inference.Forecasts;

/// <summary>Tells what a scenario that begins at the last row can still change, and what is over by then.</summary>
internal sealed class ScenarioReach
{
    private readonly DataBinding _binding;
    private readonly Scenario _scenario;

    // The values without and with the scenario. What only a run or a fit can tell is NaN, which is neither before nor after any time.
    private readonly ExprFold<double> _before;
    private readonly ExprFold<double> _after;

    /// <param name="binding">The model and its data.</param>
    /// <param name="name">The scenario's name.</param>
    /// <param name="fitted">The model with its estimates; null before the fit.</param>
    public ScenarioReach(DataBinding binding, string name, Model? fitted = null)
    {
        Model model = fitted ?? binding.Model;
        (_binding, _scenario) = (binding, model.Parts.Scenarios.FirstOrDefault(each => each.Name == name) ?? new Scenario(name, [], []));
        HashSet<string> open =
        [
            .. model.Parts.Events.Concat(_scenario.Events).SelectMany(each => each.Assignments, (_, change) => change.Target),
            .. fitted is null ? model.Parts.Fitted.Select(value => value.Target) : [],
        ];
        double Written(Expr leaf, ExprFold<double> value) =>
            leaf.Op == Op.Symbol
            && !open.Contains(leaf.Name)
            && model.Layout.Find(leaf.Name) is { Dependence: Dependence.None }
            && model.MeaningAtStart(leaf) is { } meaning
                ? value[meaning]
                : double.NaN;
        _before = Arithmetic.Evaluator(Written);
        _after = Arithmetic.Evaluator(
            (leaf, value) =>
                leaf.Op == Op.Symbol && _scenario.Changes.LastOrDefault(change => change.Target == leaf.Name) is { } own
                    ? _before[own.Value]
                    : Written(leaf, value)
        );
    }

    private double Start => _before[Past.Model.Parts.Start];

    private double Last => _binding.Last;

    private Experiment Past => _binding.Problem.Experiments[0];

    /// <exception cref="InputException">The scenario moves an event across the last row, so that it would happen twice or never.</exception>
    public void RequireSamePast()
    {
        foreach (ModelEvent change in Past.Model.Parts.Events)
        {
            foreach (Expr moment in Moments(change))
            {
                // A condition on time that the scenario makes true still sets its event off, at the last row.
                (double before, double after) = (_before[moment], _after[moment]);
                bool isRepeated = before >= Start && before <= Last && after >= Last && after != before;
                if (isRepeated || (change.Trigger is Trigger.At && before > Last && after < Last))
                {
                    string last = _binding.TimeText(Last);
                    throw new InputException(
                        Code.BadForecast,
                        $"The scenario {_scenario.Name} moves the event '{change.Label}' from {_binding.TimeText(before)} to {_binding.TimeText(after)}, "
                            + $"across the last row at {last}, but it applies to the forecast alone.",
                        isRepeated
                            ? $"The event has happened. Give the scenario an event of its own, or fit with the other time by {Mention.Set}."
                            : $"Move it to {last} or later, or fit with the other time by {Mention.Set}.",
                        _scenario.Changes.Select(each => each.Place).FirstOrDefault()
                    );
                }
            }
        }
    }

    /// <summary>A warning for each value of the scenario that cannot act after the last row, or that a fitted value does not follow.</summary>
    public IEnumerable<Diagnostic> Warnings()
    {
        Assignment[] changes =
        [
            .. _scenario.Changes.Concat(_scenario.Events.SelectMany(each => each.Assignments)).DistinctBy(each => each.Target),
        ];
        HashSet<string> acting = changes.Length == 0 ? [] : Acting();
        foreach (Assignment change in changes)
        {
            string[] tied =
            [
                .. _binding
                    .Model.Fitted.Where(value => value.Tie?.Arguments.Any(each => each.Symbols().Contains(change.Target)) == true)
                    .Select(value => value.Name),
            ];
            if (tied.Length > 0 || !acting.Contains(change.Target))
            {
                (string cause, string mend) =
                    tied.Length == 0
                        ? Idle(change.Target, acting)
                        : (
                            $"that leaves {Printable.List(tied, most: 4)} as estimated: a prior is no formula",
                            $"To change {tied[0]} too, name it in the scenario."
                        );
                yield return Diagnostic.Warning(
                    Code.BadForecast,
                    $"The scenario {_scenario.Name} changes {change.Target}, but {cause}.",
                    mend,
                    change.Place
                );
            }
        }
    }

    // The times of an event that happens once at each. "when t > 5" is as good as "at 5".
    private static IReadOnlyList<Expr> Moments(ModelEvent change) =>
        change.Trigger switch
        {
            Trigger.At fixedTimes => fixedTimes.Moments,
            Trigger.When { Condition: { Op: Op.Less or Op.LessOrEqual, Args: [var moment, { Op: Op.Time }] } } => [moment],
            _ => [],
        };

    private static IEnumerable<Expr?> Formulas(ModelEvent change) =>
        [
            .. change.Trigger.Times,
            (change.Trigger as Trigger.When)?.Condition,
            change.Delay,
            change.Priority,
            .. change.Assignments.SelectMany(each => new[] { each.Value, each.Factor }),
        ];

    // The names that some formulas use, directly or through the definitions that they follow. A value at the start is settled.
    private static HashSet<string> Behind(IEnumerable<Expr?> formulas, Func<string, IEnumerable<Expr?>> definitions)
    {
        HashSet<string> names = [];
        Stack<Expr?> pending = new(formulas);
        while (pending.TryPop(out Expr? formula))
        {
            foreach (Expr node in formula?.Nodes(each => each.Op != Op.Initial) ?? [])
            {
                if (node.Op == Op.Symbol && names.Add(node.Name))
                {
                    definitions(node.Name).ToList().ForEach(pending.Push);
                }
            }
        }

        return names;
    }

    private bool IsPast(Expr time) => _before[time] <= Last && _after[time] <= Last;

    private bool IsOver(ModelEvent change) =>
        change.Delay is null
        && (
            change.Trigger is Trigger.Every { Until: { } until } ? IsPast(until) : Moments(change) is [_, ..] moments && moments.All(IsPast)
        );

    private bool HasHappened(ModelEvent change) =>
        change.Delay is null
        && (change.Trigger is Trigger.Every every ? [every.From ?? Past.Model.Parts.Start + every.Period] : Moments(change)).Any(time =>
            _before[time] >= Start && _before[time] <= Last
        );

    private Expr? Definition(string name) => Past.Model.Parts.Definitions.ElementAtOrDefault(Past.Model.Layout.DefinitionAt(name))?.Value;

    // The names on which the run or the observations depend after the last row.
    private HashSet<string> Acting()
    {
        Model model = Past.Model;

        // A parameter no longer follows its definition once an event has set it.
        HashSet<string> set = [.. model.Parts.Events.Where(HasHappened).SelectMany(each => each.Assignments, (_, change) => change.Target)];
        ILookup<string, Expr?> changed = _scenario.Changes.ToLookup(change => change.Target, change => (Expr?)change.Value);
        return Behind(
            [
                .. model.Layout.Compartments.Select(name => Expr.Symbol(name)),
                .. model.Layout.Rates,
                .. Past.Series.SelectMany(series => new[] { series.Centre, series.Spread }),
                .. model.Parts.Events.Where(each => !IsOver(each)).Concat(_scenario.Events).SelectMany(Formulas),
            ],
            name => changed[name].Append(set.Contains(name) ? null : Definition(name))
        );
    }

    // Names what the value acted through in the past, since that is what the scenario should change.
    private (string Cause, string Mend) Idle(string name, HashSet<string> acting)
    {
        string? heir = _binding
            .Model.Parts.Events.SelectMany(each => each.Assignments, (each, change) => (Event: each, change.Target))
            .Where(each => acting.Contains(each.Target) && Past.Model.Layout[each.Target].Role != Role.Compartment)
            .Where(each => Behind([.. Formulas(each.Event), Definition(each.Target)], used => [Definition(used)]).Contains(name))
            .Select(each => each.Target)
            .FirstOrDefault();
        return (
            $"that has no effect on the forecast: after the last row, at {_binding.TimeText(Last)}, neither the run nor what is observed depends on it",
            heir is null
                ? "Initial values and past events stay as they were. Change a value that a rate uses, or give the scenario an event of its own."
                : $"An event has already set {heir}. Change that itself, as in: scenario {_scenario.Name}: {heir} = ..."
        );
    }
}
