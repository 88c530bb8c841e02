using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Analysis.Search;

/// <summary>The answer to "at which value does this equation hold?".</summary>
/// <param name="Varied">What was solved for.</param>
/// <param name="Equation">As it was typed.</param>
/// <param name="Answer">The solution that is given, with both sides there.</param>
/// <param name="Solutions">All that were found, by rising value.</param>
/// <param name="Trials">Every value that was tried, by rising value.</param>
/// <param name="Warnings">What is doubtful in the answer.</param>
internal sealed record FoundValue(
    VariedValue Varied,
    string Equation,
    Trial Answer,
    IReadOnlyList<Solution> Solutions,
    IReadOnlyList<Trial> Trials,
    IReadOnlyList<Diagnostic> Warnings
);

/// <summary>Solves an equation between measures for one value of a model.</summary>
internal sealed class ValueSearch
{
    private readonly VariedValue _varied;
    private readonly string _equation;
    private readonly (Expr Left, Expr Right) _sides;
    private readonly SimulationOptions _options;
    private readonly (double Low, double High)? _range;
    private readonly SensibleValues _sensible;
    private readonly RootScan _scan;
    private readonly double _centre;
    private readonly Dictionary<double, string> _senseless = [];
    private readonly HashSet<double> _endless = [];
    private KermackException? _firstFailure;
    private long? _usualSteps;

    private ValueSearch(VariedValue varied, string equation, (double Low, double High)? range, SimulationOptions options)
    {
        (_varied, _equation, _range, _options) = (varied, equation.Trim(), range, options);
        _sides = Fragments.Equation(varied.Model, equation, Mention.Where);
        _centre = double.IsFinite(varied.Present) ? varied.Present : 0.5;
        _sensible = new SensibleValues(varied.At(_centre));
        _scan = new RootScan(Attempt);
        options.Check(varied.At(_centre));
    }

    /// <param name="varied">What to solve for.</param>
    /// <param name="equation">Such as <c>peak(I) = 10000</c>.</param>
    /// <param name="range">Where to look; by default twelve orders of magnitude each way, as far as the model makes sense.</param>
    /// <param name="options">How runs are made.</param>
    /// <exception cref="ComputationException">No solution was found.</exception>
    public static FoundValue Solve(VariedValue varied, string equation, (double Low, double High)? range, SimulationOptions options) =>
        new ValueSearch(varied, equation, range, options).Solve();

    // Eight values a decade close to the present one, and fewer farther out.
    private static IEnumerable<double> Decades() =>
        Enumerable.Range(0, 16).Select(i => i / 8.0).Concat(Enumerable.Range(6, 12).Select(i => i / 3.0)).Concat([6, 7, 8, 9, 10, 11, 12]);

    private static string Text(double value) => NumberText.Rounded(value);

    private FoundValue Solve()
    {
        double size = _centre == 0 ? 1 : Math.Abs(_centre),
            sign = _centre < 0 ? -1 : 1;
        Trial present = _scan.Try(_range is var (from, to) ? Math.Clamp(_centre, from, to) : _centre);
        double usualGap = present.IsDefined ? Math.Abs(present.Gap) : 0;
        if (_range is var (low, high))
        {
            Walk(Enumerable.Range(0, 41).Select(i => double.Lerp(low, high, i / 40.0)));
            Walk(Decades().Select(decades => high * Math.Pow(10, -decades)));
            Walk(Decades().Select(decades => low * Math.Pow(10, -decades)));
        }

        Walk([0, 1]);
        Spread(sign * size);
        List<Solution> solutions = _scan.Solve(usualGap);
        if (solutions.Count == 0 || _centre == 0)
        {
            Spread(-sign * size);
            solutions = _scan.Solve(usualGap);
        }

        if (
            _scan.Trials.Where(trial => trial.IsDefined).ToArray() is { Length: > 1 } defined
            && Array.TrueForAll(defined, trial => trial.Holds)
        )
        {
            throw new ComputationException(
                Code.NoSolution,
                $"{_equation} holds at every {_varied.Name} that was tried, so it picks no value.",
                "Ask about a measure that depends on it."
            );
        }

        return solutions.Count > 0 ? Chosen(solutions) : throw Failure();
    }

    private void Spread(double middle)
    {
        Walk(Decades().Select(decades => middle * Math.Pow(10, decades)));
        Walk(Decades().Select(decades => middle * Math.Pow(10, -decades)));
    }

    // Beyond a run that would not end lie only longer ones.
    private void Walk(IEnumerable<double> values)
    {
        foreach (double value in values.Where(value => _range is not var (low, high) || (value >= low && value <= high)))
        {
            if (_endless.Contains(_scan.Try(value).Value))
            {
                return;
            }
        }
    }

    private Trial Attempt(double value)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        var limit = new StepLimit(_usualSteps is long usual ? Math.Max(20_000, 30 * usual) : long.MaxValue);
        try
        {
            Model model = _varied.At(value);
            if (_range is null && _sensible.Fault(model) is { } fault)
            {
                _senseless[value] = fault;
                return new Trial(value, double.NaN, double.NaN);
            }

            MeasureEvaluator measures = Trajectory.Evaluator(model, () =>
            {
                var run = new Trajectory(RunSpan.Checked(model, _options), [limit]);
                _usualSteps ??= run.Steps;
                return run;
            });
            return new Trial(value, measures.Evaluate(_sides.Left), measures.Evaluate(_sides.Right));
        }
        catch (KermackException failure)
        {
            (_firstFailure, _usualSteps) = (_firstFailure ?? failure, _usualSteps ?? 10_000);
            _endless.UnionWith(limit.IsReached ? [value] : []);
            return new Trial(value, double.NaN, double.NaN);
        }
    }

    private FoundValue Chosen(List<Solution> solutions)
    {
        // Of a stretch, people want the end at which the equation begins to hold, and not the end of the search.
        Trial[] defined = [.. _scan.Trials.Where(trial => trial.IsDefined)];
        double Offered(Solution each) =>
            each.Low <= defined[0].Value ? each.High
            : each.High >= defined[^1].Value || _centre - each.Low < each.High - _centre ? each.Low
            : each.High;
        double Distance(double value) =>
            value * _centre > 0 ? Math.Abs(Math.Log(value / _centre)) : (value < 0 ? 1e300 : 1e3) + Math.Abs(value);

        Solution best = solutions.OrderBy(each => each.IsStretch).ThenBy(each => Distance(Offered(each))).First();
        double value = Offered(best);
        List<Diagnostic> warnings = [];
        if (solutions.Count > 1 || best.IsStretch)
        {
            string all = Printable.List(
                solutions.Select(each => each.IsStretch ? $"all from {Text(each.Low)} to {Text(each.High)}" : Text(each.Low))
            );
            warnings.Add(
                Diagnostic.Warning(
                    Code.SeveralSolutions,
                    $"Several values of {_varied.Name} do it: {all}. The answer is {Text(value)}, "
                        + (best.IsStretch ? "where that stretch ends." : $"the nearest to {Text(_centre)}."),
                    $"Choose another with {Mention.In.With("LO..HI")}."
                )
            );
        }

        if (
            (_sensible.Fault(_varied.At(value)) ?? (value * _varied.Present < 0 && _range is null ? "its sign has changed" : null)) is
            { } doubt
        )
        {
            warnings.Add(
                Diagnostic.Warning(
                    Code.DoubtfulSolution,
                    $"At {_varied.Name} = {Text(value)} {doubt}.",
                    "Check that this value has a meaning."
                )
            );
        }

        return new FoundValue(_varied, _equation, _scan.Try(value), solutions, _scan.Trials, warnings);
    }

    private KermackException Failure()
    {
        Trial[] tried = [.. _scan.Trials.Where(trial => !_senseless.ContainsKey(trial.Value))],
            defined = [.. tried.Where(trial => trial.IsDefined)];
        if (defined.Length == 0 && _firstFailure is not null)
        {
            return _firstFailure;
        }

        string name = _varied.Name;
        List<string> seen = [$"No value of {name} from {Text(tried[0].Value)} to {Text(tried[^1].Value)} gives {_equation}."];
        if (defined.Length == 0)
        {
            seen.Add("A side has no value anywhere in that range.");
        }
        else
        {
            string Course(string side, Func<Trial, double> of) =>
                defined.Max(of) - defined.Min(of) <= 1e-9 * Math.Abs(defined.Max(of))
                    ? $"the {side} side stayed at {Text(of(defined[0]))}"
                    : $"the {side} side lay between {Text(defined.Min(of))} and {Text(defined.Max(of))}";
            seen.Add($"In {tried.Length} trials {Course("left", trial => trial.Left)}, and {Course("right", trial => trial.Right)}.");
            seen.AddRange(
                _scan.Jumps.Count == 0
                    ? []
                    : [$"The sides jump past each other at {name} = {Printable.List(_scan.Jumps.Select(Text), most: 3)}."]
            );
            seen.AddRange(Array.Exists(defined, trial => trial.Holds) ? ["They draw ever closer, with no value at which they meet."] : []);
            if (tried.Where(trial => !trial.IsDefined).ToArray() is { Length: > 0 } lost)
            {
                seen.Add(
                    $"In {lost.Length} of them, between {Text(lost[0].Value)} and {Text(lost[^1].Value)}, a side had no value or the run failed."
                );
            }
        }

        seen.AddRange(_senseless.Count == 0 ? [] : [$"Values at which {_senseless.Values.First()} were left out."]);
        return new ComputationException(
            Code.NoSolution,
            string.Join(' ', seen),
            $"Try another range with {Mention.In.With("LO..HI")}, a longer run with {Mention.Until}, or another value to solve for."
        );
    }
}
