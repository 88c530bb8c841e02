using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Analysis.Suggestion;

/// <summary>Values for all that a model lacks, and what they were seen to give.</summary>
/// <param name="Values">The parameters, and then the initial values.</param>
/// <param name="Until">An end for a model that has none, where the usual one would hide the outbreak.</param>
/// <param name="Number">R0; NaN where there is none.</param>
/// <param name="HasOutbreak">Whether the infected rise well above their start, and in good time before the end.</param>
internal sealed record SuggestedValues(IReadOnlyList<Assignment> Values, double? Until, double Number, bool HasOutbreak);

/// <summary>Tries sizes and speeds until the missing values give an R0 of 2 to 3, and a run that shows an outbreak.</summary>
internal sealed class OutbreakSearch
{
    private const double WantedNumber = 2.5,
        UsualSize = 1000,
        UsualSpan = 100;

    // The run is this many times as long as a stay in an infected compartment.
    private const double Stays = 20;

    private readonly Model _model;
    private readonly ParameterRoles _roles;
    private readonly InitialGuess _initials;
    private readonly CancellationToken _cancellation;

    private OutbreakSearch(Model model, CancellationToken cancellation)
    {
        (_model, _roles, _cancellation) = (model, new ParameterRoles(model), cancellation);
        _initials = new InitialGuess(model, _roles);
    }

    /// <summary>Null where no values were found with which the model runs.</summary>
    public static SuggestedValues? For(Model model, CancellationToken cancellation) => new OutbreakSearch(model, cancellation).Best();

    private static double Miss(double number) => double.IsFinite(number) && number > 0 ? Math.Abs(Math.Log(number / WantedNumber)) : 0;

    private static bool IsNear(double number) => Miss(number) < Math.Log(1.2);

    private SuggestedValues? Best()
    {
        double span = _model.End - _model.Start is > 0 and var known ? known : UsualSpan;
        double tempo = RateGuess.GivenTempo(_model, _roles) ?? Rounding.To(Stays / span, 1);
        double size = _initials.GivenSize ?? Size(tempo);
        SuggestedValues? first = null;
        foreach (double haste in (double[])[1, 2.5, 10, 0.25])
        {
            SuggestedValues? found = Tuned(size, haste * tempo) is { } tuned ? Run(tuned) : null;
            if (found is not null && (found.HasOutbreak || _model.Infection.Infected.Count == 0))
            {
                return found;
            }

            first ??= found;
        }

        return first;
    }

    // Given rates may be meant for fractions or for a city, and given births fix the population.
    private double Size(double tempo)
    {
        if (Tuned(UsualSize, tempo) is not { } usual)
        {
            return UsualSize;
        }

        if (_model.Flows.Any(flow => flow.From is null) && _model.Infection.Infected.Count > 0)
        {
            var reproduction = new Reproduction(usual.Model) { Cancellation = _cancellation };
            reproduction.Basic(usual.Model, usual.Model.Values.Parameters, usual.Model.Values.State);
            double ratio = reproduction.DiseaseFree.Sum() / usual.Model.Values.State.Sum();
            if (reproduction.Outcome is FreeState.Settled or FreeState.Imported && ratio is > 1e-9 and (< 0.8 or > 1.25))
            {
                return Rounding.To(UsualSize * ratio, 2);
            }
        }

        if (IsNear(usual.Number) || Tuned(1, tempo) is not { } fractions || Math.Abs(Miss(fractions.Number) - Miss(usual.Number)) < 1e-3)
        {
            return UsualSize;
        }

        double fitting = Rounding.To(UsualSize * WantedNumber / usual.Number, 2);
        return fractions.Number > 1 || fitting < 10 ? 1 : fitting;
    }

    private Trial? Tuned(double size, double tempo)
    {
        var guess = new RateGuess(_model, _roles, size, tempo);
        Dictionary<string, Expr> initials = _initials.For(size, guess.ValueOf);

        // Where the susceptible were given, a stated total must follow the initial values.
        foreach (StatedTotal total in _model.Parts.Totals.Where(total => guess.Values.ContainsKey(total.Value.Name)))
        {
            Expr sum = total.Sum.Substitute(initials).Replace(node => node.Op == Op.Initial ? node.Args[0].Substitute(initials) : null);
            guess.Values[total.Value.Name] = Rounding.To(guess.ValueOf(sum), 12);
        }

        Trial? best = Tried(guess.Values, initials);
        foreach (Dictionary<string, int> lever in guess.Levers)
        {
            Trial? Moved(double logFactor, int figures) =>
                Tried(
                    guess.Values.ToDictionary(
                        each => each.Key,
                        each =>
                            lever.TryGetValue(each.Key, out int power)
                                ? Rounding.To(each.Value * Math.Exp(power * logFactor), figures)
                                : each.Value
                    ),
                    initials
                );
            double Gap(double logFactor) => Math.Log((Moved(logFactor, 12)?.Number ?? double.NaN) / WantedNumber);

            // R0 is nearly a power of the lever, so the secant method on logarithms needs few steps.
            (double before, double gapBefore, double at) = (0, Gap(0), 0.5);
            for (int step = 0; step < 12 && Gap(at) is var gap && Math.Abs(gap) > 1e-3 && gap != gapBefore; step++)
            {
                (before, gapBefore, at) = (at, gap, at - Math.Clamp(gap * (at - before) / (gap - gapBefore), -5, 5));
            }

            if (Moved(at, 2) is { Number: > 0 and < double.PositiveInfinity } moved && IsNear(moved.Number))
            {
                return moved;
            }
        }

        return best;
    }

    private Trial? Tried(Dictionary<string, double> parameters, Dictionary<string, Expr> initials)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (!parameters.Values.All(double.IsFinite))
        {
            return null;
        }

        Assignment[] values =
        [
            .. parameters.Select(each => new Assignment(each.Key, Expr.Number(each.Value))),
            .. initials.Select(each => new Assignment(each.Key, each.Value, IsInitial: true)),
        ];
        try
        {
            // These are no changes in the sense of With, where S(0) = N - I(0) would mean the I(0) from before.
            ModelParts parts = _model.Parts with
            {
                Definitions =
                [
                    .. _model.Parts.Definitions.Select(each =>
                        each.Value is null ? each with { Value = Expr.Number(parameters[each.Name]) } : each
                    ),
                ],
                Compartments = [.. _model.Parts.Compartments.Select(each => each with { Initial = each.Initial ?? initials[each.Name] })],
            };
            var filled = Model.From(parts, _model.Layout);
            return filled.Values.AreComplete ? new Trial(values, filled, Reproduction.Basic(filled)) : null;
        }
        catch (KermackException)
        {
            return null;
        }
    }

    private SuggestedValues? Run(Trial trial)
    {
        Model model = trial.Model;
        double span = model.End - model.Start;
        double? rise = Rise(model, model.End);
        if (rise is null)
        {
            return null;
        }

        bool IsShown(double? time, double within) => time < 0.6 * within;
        if (model.Parts.End is null && trial.Number > 1 && !(IsShown(rise, span) && rise > span / 50))
        {
            double? time = IsShown(rise, span) ? rise : Rise(model, model.Start + (30 * span));
            if (time is > 0 and < double.PositiveInfinity && Rounding.To(4 * time.Value, 1) is var wanted)
            {
                return new(trial.Values, model.Start + wanted, trial.Number, IsShown(Rise(model, model.Start + wanted), wanted));
            }
        }

        return new(trial.Values, null, trial.Number, IsShown(rise, span));
    }

    // How long the infected take to reach half their peak: infinite if they never treble, and null if the run fails.
    private double? Rise(Model model, double end)
    {
        try
        {
            Trajectory run = model.Simulate(
                new SimulationOptions
                {
                    Until = end,
                    RelativeTolerance = 1e-6,
                    Cancellation = _cancellation,
                }
            );
            if (model.Infection.Infected.Count == 0)
            {
                return double.PositiveInfinity;
            }

            string infected = model.Printer.Print(Expr.Sum(model.Infection.Infected.Select(Expr.Symbol)));
            double peak = run.Measure($"peak({infected})");
            return peak > 3 * model.Infection.Infected.Sum(name => model.Values.State[model.Layout[name].Index])
                ? run.Measure($"when({infected} > {NumberText.Exact(peak / 2)})") - model.Start
                : double.PositiveInfinity;
        }
        catch (KermackException)
        {
            return null;
        }
    }

    private sealed record Trial(Assignment[] Values, Model Model, double Number);
}
