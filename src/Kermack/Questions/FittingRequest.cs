using Kermack.Diagnostics;
using Kermack.Ensembles.Chance;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;
using Kermack.Language.Parsing;
using Kermack.Stochastic;

namespace Kermack.Questions;

/// <summary>The options of every question that may fit its model to a table.</summary>
public abstract record FittingRequest : ModelRequest
{
    private protected FittingRequest(Model model)
        : base(model) { }

    /// <summary>The observations.</summary>
    public DataRequest? Data { get; init; }

    /// <summary>Whether to sample the posterior. Each fitted value then needs a prior or bounds.</summary>
    public bool Bayes { get; init; }

    /// <summary>Whether the priors count too, so that the estimates are the posterior's maximum and not the likelihood's.</summary>
    public bool Map { get; init; }

    /// <summary>Whether to take the model's own values, with no search. Draws are still integrated out.</summary>
    public bool Evaluate { get; init; }

    /// <summary>Fits the model as whole individuals, with a particle filter over its jumps and draws. By default the equations are fitted.</summary>
    public ChanceMethod? Stochastic { get; init; }

    /// <summary>The number of particles, which is otherwise chosen. Without <see cref="Stochastic"/> they follow the equations with their draws.</summary>
    public int? Particles { get; init; }

    /// <summary>Predicts for this long after the last row, or up to a date. A scenario applies to this alone.</summary>
    public Amount? Forecast { get; init; }

    /// <summary>The number of searches. By default they go on until several agree.</summary>
    public int? Starts { get; init; }

    /// <summary>The draws that each of the four chains keeps; by default 1,000.</summary>
    public int? Samples { get; init; }

    /// <summary>Curves to give with their bands, such as <c>Reff</c>: compartments, formulas, flows or expressions.</summary>
    public IReadOnlyList<string> Columns
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The time between the points of those curves; by default a day where there are dates.</summary>
    public Amount? Every { get; init; }

    /// <summary>One of the options that mean nothing without data, if any is given.</summary>
    private protected Mention? NeedsData =>
        Bayes ? Mention.Bayes
        : Map ? Mention.Map
        : Evaluate ? Mention.Evaluate
        : Stochastic is not null ? Mention.Stochastic
        : Particles is not null ? Mention.Particles
        : Forecast is not null ? Mention.Forecast
        : Starts is not null ? Mention.Starts
        : Samples is not null ? Mention.Samples
        : Columns.Count > 0 ? Mention.Columns
        : Every is not null ? Mention.Every
        : null;

    private protected bool UsesParticles => Stochastic is not null || Particles is not null;

    /// <summary>The table of a question that is nothing but a fit.</summary>
    private protected Dataset Observations(Work work)
    {
        if (Scenario.Any(name => name != "baseline") && Forecast is null)
        {
            throw new InputException(
                Code.BadCall,
                "The fit is made on the baseline, and a scenario applies to the forecast.",
                $"Add {Mention.Forecast.With("T")}. To fit with other values, use {Mention.Set}."
            );
        }

        return Data?.Columns.Count > 0
            ? throw new InputException(
                Code.BadCall,
                "A fit takes the columns that its model observes.",
                $"Leave the table's {Mention.Columns} out."
            )
            : (Data ?? new DataRequest()).Read(work);
    }

    /// <summary>A model with the values that are set, joined to the rows up to the end that is asked for.</summary>
    private protected DataBinding Bound(Model model, Dataset data)
    {
        Model changed = Changed(Dated(model, data));
        return new DataBinding(changed, data, Until is null ? null : changed.End, UsesParticles);
    }

    private protected FitOptions OptionsFor(DataBinding binding, Work work)
    {
        FitOptions options = Fitting(binding.Model, work, Bayes, Starts, Samples) with
        {
            Map = Map,
            Evaluate = Evaluate,
            Stochastic = Stochastic,
            Particles = Particles,
        };
        if (Stochastic is ChanceMethod.Exact or ChanceMethod.Leap)
        {
            ChanceEngine.Check(
                binding.Problem.ModelAt([.. binding.Problem.Unknowns.Select(unknown => unknown.Guess)]),
                options.Solver,
                Stochastic.Value
            );
            options = options with { Leap = options.Solver.Step, Solver = options.Solver with { Step = null } };
        }

        return options with
        {
            Parts = work.Parts,
        };
    }

    private protected FitAnswer Fit(DataBinding binding, Work work) => Planned(binding, work)();

    /// <summary>Checks the options, since a wrong request should fail before the search and not after it, and gives what makes the fit.</summary>
    private protected Func<FitAnswer> Planned(DataBinding binding, Work work)
    {
        FitOptions options = OptionsFor(binding, work);
        double? end =
            (Forecast is not null && Dates.Parse(Forecast.Text) is not null ? 0 : binding.Last)
            + Forecast?.In(binding.Model, Mention.Forecast);
        CurvePlan? curves =
            ColumnsOf(Columns, binding.Model) is [_, ..] columns
                ? CurvePlan.Checked(
                    binding,
                    columns,
                    Every?.In(binding.Model, Mention.Every),
                    Math.Max(end ?? binding.Last, binding.Last),
                    options.Solver
                )
            : Every is null && Columns.Count == 0 ? null
            : throw new InputException(
                Code.BadCall,
                "No curve is named to give with its band.",
                $"Name one, as in {Mention.Columns.With("Reff")}."
            );
        FitAnswer.CheckForecast(binding, end, Scenario);
        return () => new FitAnswer(TitleOf(binding.Model, withScenarios: false), binding, options, end, Scenario, curves);
    }
}
