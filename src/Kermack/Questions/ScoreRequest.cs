using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Scoring;
using Kermack.Questions.Json;
using Kermack.Tables;

namespace Kermack.Questions;

/// <summary>Scores anybody's forecasts, in the format of the forecast hubs, on what then happened.</summary>
public sealed record ScoreRequest : Request
{
    /// <summary>The forecasts.</summary>
    public DataRequest? Forecasts { get; init; }

    /// <summary>What happened.</summary>
    public DataRequest? Truth { get; init; }

    /// <summary>The forecasts to compare with; by default the last value in the truth before each reference date.</summary>
    public DataRequest? Baseline { get; init; }

    /// <summary>The truth's column of places; by default <c>location</c>, if it has one.</summary>
    public string? Each { get; init; }

    /// <summary>The targets to score, each as <c>COLUMN=NAME</c> with its column in the truth, or as <c>NAME</c>. By default all.</summary>
    [TakesNames(NamedList.Pairs)]
    public IReadOnlyList<string> Target
    {
        get;
        init => field = [.. value];
    } = [];

    /// <inheritdoc/>
    public override ScoreAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            if (Forecasts is null || Truth is null || Truth.Columns.Count > 0)
            {
                throw new InputException(
                    Code.BadCall,
                    $"A score needs {Mention.Of("forecasts")} and their {Mention.Truth}, whose columns {Mention.Target} chooses.",
                    $"Give both tables, without {Mention.Columns}."
                );
            }

            (HubFile own, HubFile? rival) = (Forecasts.Forecasts(work), Baseline?.Forecasts(work));
            (string Location, Dataset Data)[] places = Places(Truth, [.. own.Forecasts.Select(each => each.Location).Distinct()], work);
            Dictionary<string, string> targets = Targets([.. own.Forecasts.Select(each => each.Target).Distinct()], places[0].Data);
            var truth = new Truth(own.IsDated);
            foreach ((string location, Dataset data) in places)
            {
                targets.ToList().ForEach(each => truth[each.Value, location] = History.Of(data, each.Key));
            }

            Dictionary<(string, string, double, double), QuantileForecast>? given = rival?.Forecasts.ToDictionary(each => each.Key);
            QuantileForecast? BaselineOf(QuantileForecast forecast) =>
                given is null
                    ? truth[forecast.Target, forecast.Location]!.Before(Math.Min(forecast.Reference, forecast.End)).Baseline(forecast)
                    : given.GetValueOrDefault(forecast.Key);
            string name = Printable.Text(Path.GetFileNameWithoutExtension(Forecasts.File) ?? "Forecasts");
            var card = Scorecard.Of(name, Array.FindAll(own.Forecasts, each => targets.ContainsValue(each.Target)), truth, BaselineOf);
            Diagnostic[] warnings =
            [
                .. own.Warnings,
                .. places
                    .SelectMany(place => place.Data.Table.Warnings.Concat(DataColumn.Warnings(targets.Keys.Select(place.Data.Column))))
                    .Distinct(),
                .. Doubts(card.Scores.Outcomes, truth),
            ];
            return card.Scores.Targets > 0
                ? new ScoreAnswer([card], truth, warnings)
                {
                    Title = name,
                    Rival = Baseline is null ? null : Printable.Text(Path.GetFileNameWithoutExtension(Baseline.File) ?? "the baseline"),
                }
                : throw new InputException(
                    Code.NotScored,
                    $"{places[0].Data.Name} has no number for any of the forecasts, such as that of {truth.Text(card.Forecasts[0])}.",
                    $"Its rows go from {places[0].Data.TimeText(0)} to {places[0].Data.TimeText(places[0].Data.Times.Length - 1)}. "
                        + "Their dates must be the last days of the same periods."
                );
        });

    private static IEnumerable<Diagnostic> Doubts(ScoredForecast[] outcomes, Truth truth)
    {
        if (Array.FindAll(outcomes, each => each.Baseline is null) is [var first, ..] alone)
        {
            yield return Diagnostic.Warning(
                Code.NotScored,
                $"The baseline lacks {Words.Count(alone.Length, "forecast")}, such as that of {truth.Text(first.Forecast)}. The relative scores leave them out.",
                $"Give a {Mention.Baseline} with the same targets, places and dates."
            );
        }

        IEnumerable<QuantileForecast> all = outcomes.SelectMany(each => new[] { each.Forecast, each.Baseline }).OfType<QuantileForecast>();
        if (all.FirstOrDefault(each => !each.Levels.SequenceEqual(QuantileForecast.HubLevels)) is { } other)
        {
            yield return Diagnostic.Warning(
                Code.OtherLevels,
                $"Not every forecast has the hubs' 23 levels: one of {truth.Text(other)} has {Words.Count(other.Levels.Length, "level")}.",
                "Each is scored on the levels that it has, so compare it only with forecasts that have the same."
            );
        }
    }

    // A table without places is the truth of forecasts for one place.
    private (string Location, Dataset Data)[] Places(DataRequest truth, string[] wanted, Work work)
    {
        List<(string[] Labels, DataRequest Rows)> parts;
        try
        {
            parts = truth.Split([Each ?? "location"], work);
        }
        catch (InputException lack) when (Each is null && wanted.Length == 1 && lack.Diagnostics[0].Code == Code.NoSuchColumn)
        {
            parts = [(wanted, truth)];
        }

        HashSet<string> plain = [.. wanted.Select(Words.Plain)];
        return parts.FindAll(part => plain.Contains(Words.Plain(part.Labels[0]))) is [_, ..] shared
            ? [.. shared.Select(part => (part.Labels[0], part.Rows.Read(work)))]
            : throw new InputException(
                Code.NotScored,
                $"The forecasts are for {Words.List(wanted)}, but the truth is for {Words.List(parts.Select(part => part.Labels[0]))}.",
                $"Name the column that has the same labels with {Mention.Each}."
            );
    }

    // The target of each column that is scored.
    private Dictionary<string, string> Targets(string[] forecast, Dataset data)
    {
        string[] columns = [.. data.Columns.Select(column => column.Name)];
        string? Named(string heading) => columns.ElementAtOrDefault(Words.IndexOfColumn(columns, heading));
        string? only = columns is [var single] ? single : Named("value") ?? Named("observation");
        string Paired(string target) =>
            target.Contains('=', StringComparison.Ordinal) ? target
            : (Named(target) ?? ((Target.Count > 0 ? Target.Count : forecast.Length) == 1 ? only : null)) is { } column
                ? $"{column}={target}"
            : throw new InputException(
                Code.WhichTarget,
                $"It is not clear which column of {data.Name} is the truth of {Words.Quoted(target)}. Its numbers are in {Words.List(columns)}.",
                $"Name each target to score with its column, as in: {Mention.Target.With($"{columns.FirstOrDefault()}={target}")}"
            );
        Dictionary<string, string> targets = TargetNames.Read([.. (Target.Count > 0 ? Target : forecast).Select(Paired)], columns, only);
        return targets.Values.Except(forecast).FirstOrDefault() is { } unknown
            ? throw new InputException(
                Code.WhichTarget,
                $"No forecast has the target {Words.Quoted(unknown)}.",
                $"Name {Words.List(forecast, "or")}."
            )
            : targets;
    }
}
