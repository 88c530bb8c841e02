using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Scoring;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Questions.Wording;
using Kermack.Tables;

namespace Kermack.Questions;

/// <summary>Repeats a fit and its forecast at each past date, and scores the forecasts on what then happened. Stated priors always count.</summary>
/// <param name="Model">The model.</param>
public sealed record BacktestRequest(Model Model) : ModelRequest(Model)
{
    private const int UsualHorizon = 4;
    private const int FewestRows = 4;
    private const string Median = "median";

    /// <summary>The observations.</summary>
    public DataRequest? Data { get; init; }

    /// <summary>What happened; by default the newest version of each row of the data.</summary>
    public DataRequest? Truth { get; init; }

    /// <summary>How many periods each forecast covers; by default 4.</summary>
    public int? Horizon { get; init; }

    /// <summary>The column of places, each of which is forecast by itself.</summary>
    public string? Each { get; init; }

    /// <summary>The column that dates each version of the data. By default the table is cut after each row in turn.</summary>
    public string? AsOf { get; init; }

    /// <summary>The first reference date to forecast from.</summary>
    public string? First { get; init; }

    /// <summary>The last reference date to forecast from.</summary>
    public string? Last { get; init; }

    /// <summary>How many of the newest rows each fit sees; by default all.</summary>
    public int? Window { get; init; }

    /// <summary>The hub's name for what is forecast, as <c>NAME</c> or <c>COLUMN=NAME</c>; by default the column's heading.</summary>
    [TakesNames(NamedList.Pairs)]
    public IReadOnlyList<string> Target
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Whether each fit samples the posterior, which takes far longer.</summary>
    public bool Bayes { get; init; }

    /// <summary>The number of searches in each fit. With it a model with draws gets a whole fit, and not a brief one.</summary>
    public int? Starts { get; init; }

    /// <summary>Other models to test, which observe the same columns. The median of all is scored too.</summary>
    public IReadOnlyList<Model> Rivals
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>What the first model and then each rival are called; by default their titles, or else their numbers.</summary>
    public IReadOnlyList<string> Names
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The baseline stands in for a fit that fails, which the answer names. If all of a model's fail, the last one's error is thrown.</summary>
    /// <param name="work">The means to stop, follow and schedule it, and to open its files.</param>
    /// <exception cref="InputException">The request is wrong.</exception>
    /// <exception cref="ComputationException">No fit could be made.</exception>
    public override ScoreAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model[] models = [Model, .. Rivals];
            string[] names = ModelNames.Of(models, Names);
            Check(names);
            var data = new BacktestData(this, work);
            Dictionary<string, string> targets = TargetNames.OfAll(Target, Columns(models, names, data.Sample));
            Dictionary<string, Period> periods = targets.Keys.ToDictionary(
                column => column,
                column =>
                    History.Of(data.Sample, column).Period
                    ?? throw new InputException(Code.BadBacktest, "One row does not tell how long a period is.", "Give more rows.")
            );
            Origin[] origins = data.Origins(
                periods.Values.MinBy(period => period.Length)!,
                Math.Max(FewestRows, Math.Min(models.Max(model => model.Parts.Fitted.Count) + 2, data.Sample.Times.Length / 2))
            );
            Truth truth = data.Truth(targets, work);
            (string Column, QuantileForecast Forecast)[] Due(Origin origin) =>
                [
                    .. targets.SelectMany(
                        each => origin.Due(each.Value, periods[each.Key], Horizon ?? UsualHorizon),
                        (each, due) => (each.Key, due)
                    ),
                ];
            Attempt[][] attempts = new FitProgress(
                work.Progress is { } tell ? (stage, done, total) => tell(new Progress(stage, done, total)) : null
            )
                .Map(
                    "Forecasting from each date",
                    origins.Length * models.Length,
                    ThreadCount,
                    () => 0,
                    (_, at) =>
                        Math.DivRem(at, models.Length) is var (origin, model)
                            ? Attempted(models[model], names[model], origins[origin], Due(origins[origin]), work with { Progress = null })
                            : null!
                )
                .GroupBy(each => each.Model, (_, own) => own.ToArray())
                .ToArray();
            if (Array.Find(attempts, own => Array.TrueForAll(own, each => each.Failure is not null)) is { } hopeless)
            {
                throw hopeless[^1].Failure!;
            }

            Dictionary<(string, string, double, double), QuantileForecast> baseline = origins
                .SelectMany(origin => Baselines(origin, Due(origin)))
                .DistinctBy(each => each.Key)
                .ToDictionary(each => each.Key);
            Scorecard Card(string name, IEnumerable<QuantileForecast> forecasts) =>
                Scorecard.Of(name, [.. forecasts], truth, each => baseline.GetValueOrDefault(each.Key));
            List<Scorecard> cards = [.. attempts.Select(own => Card(own[0].Model, own.SelectMany(each => each.Forecasts)))];
            if (cards.Count > 1)
            {
                cards.Add(
                    Card(
                        Median,
                        cards
                            .SelectMany(card => card.Forecasts)
                            .GroupBy(each => each.Key, (_, same) => QuantileForecast.MedianOf([.. same]))
                    )
                );
            }

            return new ScoreAnswer([.. cards], truth, [.. data.Warnings, .. attempts.SelectMany(own => Told(own, truth.IsDated))])
            {
                Title = Printable.Text(Title ?? (models.Length > 1 ? $"The median of {models.Length} models" : Model.Title ?? "Model")),
                Attempts = [.. attempts.SelectMany(own => own)],
            };
        });

    private static string[] Columns(Model[] models, string[] names, Dataset data)
    {
        string[][] columns = Array.ConvertAll(models, model =>
            model.Parts.Observations.Count > 0 ? HubForecasts.Columns(model, data) : throw DataBinding.NothingToFit(model, data)
        );
        return Array.FindIndex(columns, own => !own.ToHashSet().SetEquals(columns[0])) is >= 0 and int other
            ? throw new InputException(
                Code.BadBacktest,
                $"{names[0]} observes {Words.List(columns[0])}, but {names[other]} observes {Words.List(columns[other])}.",
                "Test together only models of the same columns."
            )
            : columns[0];
    }

    // A column that cannot be read has none, and its fit tells why.
    private static IEnumerable<QuantileForecast> Baselines(Origin origin, (string Column, QuantileForecast Forecast)[] due) =>
        due.Where(each => origin.Data.Table.Columns.Any(column => column.Name == each.Column))
            .Select(each => History.Of(origin.Data, each.Column).Baseline(each.Forecast))
            .OfType<QuantileForecast>();

    // Of many failures or warnings of one kind, the first stands for the rest.
    private IEnumerable<Diagnostic> Told(Attempt[] attempts, bool isDated)
    {
        string Name(Attempt each) =>
            $"{(Each is null ? "" : $"{each.Origin.Location} at ")}{TimeTable.Text(each.Origin.Reference, isDated)}";
        string Share(int count) =>
            $"{count} of {Words.Count(attempts.Length, "fit")}{(Rivals.Count > 0 ? $" of {attempts[0].Model}" : "")}";
        foreach (
            Attempt[] failed in attempts
                .Where(each => each.Failure is not null)
                .GroupBy(each => each.Cause!.Code, (_, same) => same.ToArray())
        )
        {
            yield return failed[0].Cause! with
            {
                Code = Code.ForecastFailed,
                IsWarning = true,
                Message =
                    $"{Share(failed.Length)} failed ({failed[0].Cause!.Code}): {Printable.List(failed.Select(Name), most: 20)}. "
                    + $"The baseline's forecast stands in, where the rows give one. For the first: {failed[0].Cause!.MarkedMessage}",
            };
        }

        foreach (
            var kind in attempts
                .SelectMany(each => each.Warnings.DistinctBy(found => found.Code), (each, found) => (Fit: each, Found: found))
                .GroupBy(each => each.Found.Code)
        )
        {
            (Attempt fit, Diagnostic found) = kind.Last();
            yield return found with
            {
                Message = $"In {Share(kind.Count())}, as for {Name(fit)}: {found.MarkedMessage}",
            };
        }
    }

    private Attempt Attempted(Model model, string name, Origin origin, (string Column, QuantileForecast Forecast)[] due, Work work)
    {
        try
        {
            var binding = new DataBinding(Changed(Dated(model, origin.Data)), origin.Data);
            FitOptions options = Fitting(binding.Model, work, Bayes, Starts, null);
            FitResult fit = Fitter.Fit(
                binding.Problem,
                options with
                {
                    Map = !Bayes,
                    IsBrief = !Bayes && Starts is null,
                    Threads = 1,
                    Seed = origin.Seed(options.Seed),
                }
            );
            return new Attempt(name, origin, HubForecasts.Of(fit, due), [.. fit.Warnings, .. fit.PredictionWarnings], null);
        }
        catch (KermackException failure)
        {
            return new Attempt(name, origin, [.. Baselines(origin, due)], [], failure);
        }
    }

    private void Check(string[] names)
    {
        Mention? idle =
            Scenario.Count > 0 ? Mention.Scenario
            : Measure.Count > 0 ? Mention.Measure
            : Until is not null ? Mention.Until
            : Data?.Columns.Count > 0 || Truth?.Columns.Count > 0 ? Mention.Columns
            : null;
        (string Fault, string Mend)? wrong =
            idle is not null ? ($"{idle} does not apply to a backtest, which forecasts what the model observes.", "Leave it out.")
            : Horizon is < 1 or > 1000 ? ($"{Mention.Horizon} takes 1 to 1,000 periods.", $"Leave it out for {UsualHorizon}.")
            : Window < 2 ? ($"{Mention.Of("window")} needs at least 2 rows.", "Leave it out to fit all earlier rows.")
            : Rivals.Count > 0 && names.Contains(Median)
                ? ($"A model is called {Median}, as the median of all is.", "Give it another name.")
            : null;
        if (wrong is var (fault, mend))
        {
            throw new InputException(Code.BadBacktest, fault, mend);
        }
    }
}
