using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis.Search;

/// <summary>
/// Tells where a changed model stops describing a population: a count starts below zero, or a flow runs backward. That keeps
/// rates positive and shares below 1, without knowing what any parameter means.
/// </summary>
internal sealed class SensibleValues
{
    private readonly int[] _counts;
    private readonly Flow[] _flows;

    /// <param name="model">The model as it was written. What is negative there may stay so.</param>
    public SensibleValues(Model model)
    {
        HashSet<string> counts = [.. model.Compartments.Where(name => Positivity.IsCount(model, name))];
        ExprFold<double> value = Somewhere(model);
        _counts = [.. counts.Select(name => model.Layout[name].Index).Where(at => model.Values.State[at] >= 0)];
        _flows = [.. model.Flows.Where(flow => counts.Contains(flow.From ?? flow.To!) && value[flow.Rate] >= 0)];
    }

    /// <summary>What is senseless in the model, as a clause; null where nothing is.</summary>
    public string? Fault(Model changed)
    {
        foreach (int at in _counts.Where(at => changed.Values.State[at] < 0))
        {
            return $"{changed.InitialName(changed.Compartments[at])} is negative";
        }

        ExprFold<double> value = Somewhere(changed);
        return Array.Find(_flows, flow => value[flow.Rate] < 0) is { } backward ? $"the flow {backward.Label} is negative" : null;
    }

    private static ExprFold<double> Somewhere(Model model) => new GenericPoint(model, seed: 1, keepValues: true).Evaluator();
}
