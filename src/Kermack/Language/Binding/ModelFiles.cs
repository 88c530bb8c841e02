using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Modeling;
using Kermack.Tables;

namespace Kermack.Language.Binding;

/// <summary>The tables that a model names with <c>labels</c>, <c>read</c> and <c>series</c>. Each file is read once.</summary>
internal sealed class ModelFiles(IFileResolver? resolver, Problems problems)
{
    private readonly Dictionary<(string Path, string? Sheet, DecimalMark? Mark), LabelledTable> _tables = [];
    private readonly Dictionary<string, ReadSeries> _series = [];
    private int _reads;

    /// <param name="arguments">The file, and perhaps flags for reading.</param>
    /// <param name="place">Where the model names it.</param>
    public IReadOnlyList<string> Labels(string[] arguments, Place place) =>
        Flagged("labels", Mention.Sheet.With("Ages"), () => Labelled(arguments[0], arguments[1..], place).Labels());

    /// <summary>A table's numbers as a family without a name of its own.</summary>
    /// <param name="arguments">The file, and perhaps a column and flags for reading.</param>
    /// <param name="sets">The groups of the rows, and perhaps of the columns.</param>
    /// <param name="place">Where the model names it.</param>
    public Family Table(string[] arguments, GroupSet[] sets, Place place) =>
        Flagged("read", Mention.Decimal.With("comma"), () => Numbers(arguments, sets, place));

    private Family Numbers(string[] arguments, GroupSet[] sets, Place place)
    {
        if (sets.Length > 2)
        {
            throw new InputException(
                Code.BadIndex,
                "A table gives values for one index or two.",
                "Read each factor from a table of its own.",
                place
            );
        }

        string? column = arguments is [_, var second, ..] && !TableFlags.IsFlag(second) ? second : null;
        LabelledTable table = Labelled(arguments[0], arguments[(column is null ? 1 : 2)..], place);
        var family = new Family($"#table {_reads++}", sets) { IsAnonymous = true };
        if (sets.Length == 1)
        {
            foreach ((int row, double value) in table.Vector(sets[0].Labels, column).Index())
            {
                family.Members[row] = Expr.Number(value);
            }

            return family;
        }

        var entries = table.Matrix(sets[0].Labels, sets[1].Labels, column, out bool isList);
        foreach ((int row, int across, double value) in entries)
        {
            family.Members[((long)row * sets[1].Count) + across] = Expr.Number(value);
        }

        family.IsSparse = isList;
        return family;
    }

    /// <summary>The symbol that stands for a column over time.</summary>
    /// <param name="arguments">The file, the column, and perhaps the way to fill the gaps and flags for reading.</param>
    /// <param name="place">Where the model names it.</param>
    public Expr Series(string[] arguments, Place place)
    {
        if (arguments.Skip(2).FirstOrDefault(argument => argument is not ("linear" or "held") && !TableFlags.IsFlag(argument)) is { } way)
        {
            throw new InputException(
                Code.WrongArguments,
                $"A series cannot be \"{way}\".",
                "Write \"linear\", or leave it out to hold each value.",
                place
            );
        }

        string name = $"series({string.Join(", ", arguments.Select(argument => $"\"{argument}\""))})";
        if (!_series.ContainsKey(name))
        {
            TableOptions options = TableFlags.Options(arguments.Skip(2).Where(TableFlags.IsFlag), place);
            TimeTable table = Flagged("series", Mention.Dates.With("dmy"), () =>
                Read(arguments[0], place, stream => TimeTable.Read(stream, arguments[0], options))
            );
            table.Warnings.Select(TableFlags.AsTyped).ToList().ForEach(problems.Add);
            double?[] values = table.Column(arguments[1]).Values;
            int[] rows = [.. Enumerable.Range(0, values.Length).Where(row => values[row] is not null)];
            if (rows.Length == 0)
            {
                throw new InputException(
                    Code.MissingValue,
                    $"The column {arguments[1]} of {arguments[0]} is empty.",
                    "Name another column.",
                    place
                );
            }

            var series = new Series(
                name,
                [.. rows.Select(row => table.Times[row])],
                [.. rows.Select(row => values[row]!.Value)],
                arguments.Skip(2).Contains("linear")
            );
            _series[name] = new ReadSeries(series, table.IsDated, TimeUnits.OfHeading(table.TimeHeading), place);
        }

        return Expr.Symbol(name);
    }

    /// <summary>The parts with the series added, dates having become time. Without a start date, the earliest one is t = 0.</summary>
    public ModelParts WithSeries(ModelParts parts)
    {
        List<ReadSeries> dated = [.. _series.Values.Where(entry => entry.IsDated)];
        DateOnly? zero = parts.StartDate
            ?? (dated.Count == 0 ? null : DateOnly.FromDayNumber((int)dated.Min(entry => entry.Series.Times[0])));
        double? unit = TimeUnits.InDays(parts.TimeUnit);
        Series InModelTime(ReadSeries entry)
        {
            // A column headed "week" counts weeks, also in a model that says it counts days.
            Func<double, double> convert = !entry.IsDated
                ? parts.TimeUnit is not null && entry.UnitInDays is double own && unit is double days && own != days
                    ? time => time * own / days
                    : time => time
                : day =>
                    (day - zero!.Value.DayNumber) / unit
                    ?? throw new InputException(
                        Code.MixedTimes,
                        $"The series has dates, but the length of the model's unit, {parts.TimeUnit}, is not known.",
                        "Use days, weeks, months or years.",
                        entry.Place
                    );
            return entry.Series with { Times = [.. entry.Series.Times.Select(convert)] };
        }

        return parts with
        {
            StartDate = zero,
            Series = [.. _series.Values.Select(InModelTime)],
        };
    }

    // The options of a model's table are set in the model's text, and not by the front end.
    private static T Flagged<T>(string function, Mention example, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (error.Diagnostics is [{ Options.Count: > 0 } only])
        {
            Diagnostic told =
                MarkedText.HasMentions(only.MarkedMend) && only.Code is not (Code.WrongArguments or Code.LimitExceeded)
                    ? only with
                    {
                        Mend = $"{only.MarkedMend} In a model, a flag is a further argument, as in {function}(..., \"{example}\").",
                    }
                    : only;
            throw new InputException([TableFlags.AsTyped(told)]);
        }
    }

    private LabelledTable Labelled(string path, string[] flags, Place place)
    {
        TableOptions options = TableFlags.ByGroup(flags, place);
        var key = (path, options.Sheet, options.DecimalMark);
        return _tables.GetValueOrDefault(key) ?? (_tables[key] = Read(path, place, stream => LabelledTable.Read(stream, path, options)));
    }

    private T Read<T>(string path, Place place, Func<Stream, T> read)
    {
        if (resolver is null)
        {
            throw new InputException(
                Code.CannotRead,
                $"The model names the file {path}, but may open none.",
                "Pass a resolver to Model.Parse.",
                place
            );
        }

        try
        {
            using Stream stream = resolver.Open(path);
            return read(stream);
        }
        catch (IOException exception)
        {
            string cause = exception is FileNotFoundException or DirectoryNotFoundException ? "there is no such file." : exception.Message;
            throw new InputException(
                Code.CannotRead,
                $"Cannot read {path}: {cause}",
                "A path is taken from the folder of the model's file.",
                place
            );
        }
    }

    private sealed record ReadSeries(Series Series, bool IsDated, double? UnitInDays, Place Place);
}
