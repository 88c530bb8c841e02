using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Scoring;
using Kermack.Language.Parsing;
using Kermack.Tables;

namespace Kermack.Questions.Gathering;

/// <summary>Cuts a table into what each past forecast could have seen, and tells what then happened.</summary>
internal sealed class BacktestData
{
    private readonly BacktestRequest _request;
    private readonly List<Diagnostic> _warnings = [];
    private readonly List<(string Location, double? AsOf, Dataset Data)> _versions;

    /// <exception cref="InputException">No part of the table can be read.</exception>
    public BacktestData(BacktestRequest request, Work work) =>
        (_request, _versions) = (request, Read(request.Data ?? new DataRequest(), request.Each, request.AsOf, work));

    /// <summary>The longest of the tables, which shows the columns and their periods.</summary>
    public Dataset Sample => _versions.MaxBy(each => each.Data.Times.Length).Data;

    public IReadOnlyList<Diagnostic> Warnings => _warnings;

    /// <summary>The past dates of each place. Without versions, the first has a least number of rows.</summary>
    /// <exception cref="InputException">There are none.</exception>
    public Origin[] Origins(Period period, int fewestRows)
    {
        Dictionary<double, double> newest = _versions
            .Where(each => each.AsOf is not null)
            .GroupBy(each => each.AsOf!.Value)
            .ToDictionary(same => same.Key, same => same.Max(each => each.Data.Times[^1]));
        Origin Cut(string location, double reference, Dataset data, int rows, double last) =>
            new(location, reference, data.Between(data.Times[Math.Max(rows - (_request.Window ?? rows), 0)], data.Times[rows - 1]), last);
        (double first, double final) = (
            _request.First is null ? double.NegativeInfinity : Time(_request.First, Mention.Of("first"), Sample),
            _request.Last is null ? double.PositiveInfinity : Time(_request.Last, Mention.Of("last"), Sample)
        );
        Origin[] origins =
        [
            .. _versions
                .SelectMany(each =>
                    each.AsOf is double date
                        ? [Cut(each.Location, date, each.Data, each.Data.Times.Length, newest[date])]
                        : each
                            .Data.Times.Select((time, row) => Cut(each.Location, period.After(time, 1), each.Data, row + 1, time))
                            .Skip(fewestRows - 1)
                )
                .Where(origin => origin.Reference >= first && origin.Reference <= final)
                .OrderBy(origin => origin.Reference),
        ];
        if (
            origins.Length > 0
            && _versions.Select(each => each.Location).Except(origins.Select(each => each.Location)).ToArray() is [_, ..] idle
        )
        {
            _warnings.Add(
                Diagnostic.Warning(Code.NotScored, $"There is no date to forecast from for {Words.List(idle)}.", "They have too few rows.")
            );
        }

        return origins.Length > 0
            ? origins
            : throw new InputException(
                Code.BadBacktest,
                $"{Sample.Name} leaves no date to forecast from.",
                $"The first forecast needs {fewestRows} rows, and its date must lie between any {Mention.Of("first")} and {Mention.Of("last")}."
            );
    }

    /// <summary>The table of the truth, or else the newest version of each row.</summary>
    /// <param name="targets">The target of each column.</param>
    /// <param name="work">Opens the file.</param>
    public Truth Truth(Dictionary<string, string> targets, Work work)
    {
        var truth = new Truth(Sample.IsDated);
        foreach (var place in (_request.Truth is { } own ? Read(own, _request.Each, null, work) : _versions).GroupBy(each => each.Location))
        {
            foreach ((string column, string target) in targets)
            {
                try
                {
                    truth[target, _request.Each is null ? _versions[0].Location : place.Key] = History.Newest([
                        .. place.OrderBy(each => each.AsOf).Select(each => History.Of(each.Data, column)),
                    ]);
                }
                catch (InputException) when (_request.Truth is null)
                {
                    // The fits to these rows fail for the same reason, and tell it.
                }
            }
        }

        return truth;
    }

    private static double Time(string text, Mention option, Dataset like) =>
        like.IsDated && Dates.Parse(text) is { } date ? date.DayNumber
        : !like.IsDated && double.TryParse(text, CultureInfo.InvariantCulture, out double time) && double.IsFinite(time) ? time
        : throw new InputException(
            Code.BadBacktest,
            $"{option} needs a time such as those of the rows, but finds {Words.Quoted(text)}.",
            $"Write it as in {like.TimeText(0)}."
        );

    // Rows that cannot be read leave the other places and dates as they are.
    private List<(string Location, double? AsOf, Dataset Data)> Read(DataRequest table, string? each, string? asOf, Work work)
    {
        (List<(string, double?, Dataset)> versions, List<(string Labels, InputException Fault)> unread) = ([], []);
        foreach ((string[] labels, DataRequest rows) in table.Split([.. new[] { each, asOf }.OfType<string>()], work))
        {
            try
            {
                Dataset data = rows.Read(work);
                versions.Add((each is null ? table.Location : labels[0], asOf is null ? null : Time(labels[^1], Mention.AsOf, data), data));
            }
            catch (InputException fault)
            {
                unread.Add((string.Join(' ', labels), fault));
            }
        }

        _warnings.AddRange(
            unread
                .Take(1)
                .Select(first =>
                    first.Fault.Diagnostics[0] with
                    {
                        Code = Code.NotScored,
                        IsWarning = true,
                        Message =
                            $"The backtest leaves out {Words.Count(unread.Count, "part")} of {table.File ?? "the data"}: "
                            + $"{Words.List(unread.Select(part => part.Labels))}. For the first: {first.Fault.Diagnostics[0].MarkedMessage}",
                    }
                )
        );
        return versions.Count > 0 ? versions : throw unread[0].Fault;
    }
}
