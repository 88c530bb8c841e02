using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Language.Parsing;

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

    /// <summary>Predicts for this long after the last row, or up to a date. A scenario applies to this alone.</summary>
    public Amount? Forecast { get; init; }

    /// <summary>The number of searches. By default they go on until several agree.</summary>
    public int? Starts { get; init; }

    /// <summary>The draws that each of the four chains keeps; by default 1,000.</summary>
    public int? Samples { get; init; }

    /// <summary>One of the options that mean nothing without data, if any is given.</summary>
    private protected Mention? NeedsData =>
        Bayes ? Mention.Bayes
        : Forecast is not null ? Mention.Forecast
        : Starts is not null ? Mention.Starts
        : Samples is not null ? Mention.Samples
        : null;

    /// <summary>The data may supply the date of t = 0, which dates in the options need.</summary>
    private protected static Model Dated(Model model, Dataset? data) =>
        model.Parts.StartDate is null && data is { IsDated: true }
            ? Model.From(model.Parts with { StartDate = DataBinding.DayZero(model, data) }, model.Layout)
            : model;

    private protected FitAnswer Fit(DataBinding binding, Work work)
    {
        FitOptions options = Fitting(binding.Model, work, Bayes, Starts, Samples);
        double? end =
            (Forecast is not null && Dates.Parse(Forecast.Text) is not null ? 0 : binding.Last)
            + Forecast?.In(binding.Model, Mention.Forecast);
        return new FitAnswer(TitleOf(binding.Model, withScenarios: false), binding, options, end, Scenario);
    }
}
