using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>Joins a model's <c>fit</c> and <c>observe</c> statements to a table: columns to formulas, and dates to time.</summary>
internal sealed class DataBinding
{
    private readonly List<Unknown> _unknowns;
    private readonly List<Diagnostic> _warnings;
    private readonly List<DataColumn> _used = [];
    private readonly double _zero;
    private readonly double _unit = 1;

    /// <param name="model">The model.</param>
    /// <param name="data">The table.</param>
    /// <param name="until">The model's time after which rows are left out.</param>
    /// <param name="hasParticles">Whether a particle filter will give the likelihood.</param>
    /// <exception cref="InputException">They do not suit each other.</exception>
    public DataBinding(Model model, Dataset data, double? until = null, bool hasParticles = false)
    {
        model = WithKnots(model, data, until);
        ModelParts parts = model.Parts;
        if (parts.Observations.Count == 0)
        {
            throw NothingToFit(model, data);
        }

        model = ColumnChoice.WithConstants(model, data);
        parts = model.Parts;
        (Data, _warnings) = (data, [.. model.Warnings, .. data.Table.Warnings]);
        _unknowns = FittedUnknowns.Of(model, () => parts.Observations.Max(each => Total(data, each)));
        _warnings.AddRange(FittedUnknowns.Warnings(model));
        Periods = [.. parts.Observations.Select(observation => PeriodOf(data, observation))];
        if (data.IsDated)
        {
            _unit = TimeUnits.InDays(model.TimeUnit)
                ?? throw new InputException(
                    Code.BadDate,
                    $"The data have dates, but the length of the model's unit, {model.TimeUnit}, is not known.",
                    "Use days, weeks, months or years."
                );

            // A count is of a whole period, whenever it is reported.
            if (data.Table.Reading.DroppedHour is { } dropped && !parts.Observations.All(UsesNew))
            {
                _warnings.Add(dropped);
            }

            parts = parts with { StartDate = parts.StartDate ?? DayZero(model, data) };
            _zero = parts.StartDate.Value.DayNumber;
        }
        else if (model.TimeUnit is not null)
        {
            // A column headed "week" counts weeks, also in a model that says it counts days.
            _unit = TimeUnits.InDays(model.TimeUnit) / TimeUnits.OfHeading(data.Table.TimeHeading) ?? 1;
        }

        Data = until is double end ? data.Between(double.NegativeInfinity, DataTime(end + 1e-9)) : data;
        Model = Model.From(parts, model.Layout);
        Model guessed = Guessed();
        ObservedSeries[] series = [.. parts.Observations.Select((observation, at) => Series(guessed, observation, Periods[at]))];
        _warnings.AddRange(DataColumn.Warnings(_used.DistinctBy(column => column.Name)));
        _warnings.AddRange(ColumnChoice.Unobserved(data.Table, _used.Select(column => column.Name)));
        series = FittedUnknowns.WithDeviations(Model, series, _unknowns, hasParticles);
        Last = series.Max(each => each.Times[^1]);
        var reporting = new Reporting(Model, guessed, series);
        series = reporting.Series;
        _warnings.AddRange(reporting.Warnings);
        Model bound = Experiment.Bind(
            reporting.Model,
            _unknowns,
            [.. parts.Fitted.Select((value, k) => new Assignment(value.Target, Unknown.Symbol(k), value.IsInitial))]
        );

        // Measures look at the whole of the data, unless the model names its own end.
        Model asked = parts.End is null && Last > guessed.End ? Model.From(parts with { End = Expr.Number(Last) }, model.Layout) : Model;
        var experiment = new Experiment(bound, series);
        Problem = new FitProblem(_unknowns, [experiment], values => experiment.Drawing(With(asked, values), values))
        {
            Warnings = _warnings,
            Binding = this,
            Floor = reporting.Floor,
        };
    }

    /// <summary>The model, with the date of t = 0 where the data supply it.</summary>
    public Model Model { get; }

    public Dataset Data { get; }

    public FitProblem Problem { get; }

    /// <summary>The spacing of each observation's rows, in the table's time.</summary>
    public Period?[] Periods { get; }

    /// <summary>The model's time of the last number.</summary>
    public double Last { get; }

    public static InputException NothingToFit(Model model, Dataset data) =>
        new(
            Code.NothingToFit,
            model.Parts.Fitted.Count == 0 ? "The model does not say which values to fit." : "The model does not say what the data are.",
            $"{model.Parts.WhereToAdd}It needs lines such as 'fit {model.Layout.Parameters.FirstOrDefault() ?? "beta"}' and "
                + $"'observe \"{data.Columns.FirstOrDefault()?.Name ?? "cases"}\" ~ poisson({model.Stems[Math.Min(1, model.Stems.Count - 1)]})'."
        );

    public static Model With(Model model, double[] values) =>
        model.With([.. model.Parts.Fitted.Select((value, k) => value.Set(values[k]))]);

    /// <summary>The date of t = 0 for a model that names none: the first row's, or one period before it where <c>new</c> is used.</summary>
    public static DateOnly DayZero(Model model, Dataset data) =>
        DateOnly.FromDayNumber(
            (int)(model.Parts.Observations.Where(UsesNew).Min(observation => Opening(data, observation)) ?? data.Times[0])
        );

    public double ModelTime(double dataTime) => (dataTime - _zero) / _unit;

    public double DataTime(double modelTime) => Data.IsDated ? Math.Round(_zero + (modelTime * _unit), 6) : modelTime * _unit;

    /// <summary>Whether the table numbers its rows in a unit other than the model's.</summary>
    public bool ConvertsUnit => !Data.IsDated && _unit != 1;

    /// <summary>Whether an observation is of rises, some of which cover more or less than the usual period.</summary>
    public bool IsUneven(int observation) => Rises.AreUneven(Data, Data.Column(Heading(Data, Model.Parts.Observations[observation])));

    /// <summary>An observation's other columns at times past its last row. Each has the latest number that the rows kept give by then.</summary>
    public (Expr Symbol, double[] Values)[] ColumnsAhead(int observation, double[] times)
    {
        ObservedSeries series = Problem.Experiments[0].Series[observation];
        DataColumn observed = Data.Column(Heading(Data, Model.Parts.Observations[observation]));
        Period? period = Periods[observation];
        double[] Ahead(Expr symbol, double fitted)
        {
            DataColumn column = ColumnChoice.Beside(Data, observed, Observation.HeadingOf(symbol)!);
            int[] later =
            [
                .. Enumerable
                    .Range(0, Data.Times.Length)
                    .Where(row => ModelTime(Data.Times[row]) > series.Times[^1] && column.Values[row] is not null)
                    .Where(row => Rises.IsUsual(column, row, Data.Times[row], period)),
            ];
            bool IsDue(int row, double time) =>
                Data.Times[row] <= DataTime(time) || period?.Follows(period.After(DataTime(time), -1), Data.Times[row]) == true;
            return Array.ConvertAll(times, time =>
                later.Where(row => IsDue(row, time)).Select(row => column.Values[row]).LastOrDefault() ?? fitted
            );
        }

        return [.. series.Columns.Select(column => (column.Symbol, Ahead(column.Symbol, column.Values[^1])))];
    }

    /// <summary>A time of the model, as a date if the table has dates.</summary>
    public string TimeText(double modelTime) => Data.IsDated ? TimeTable.Text(DataTime(modelTime), true) : NumberText.Rounded(modelTime, 8);

    // Knots spread as far as the last row, which only a binding can tell.
    private static Model WithKnots(Model model, Dataset data, double? until) =>
        model.Parts.Splines.Count == 0
            ? model
            : SplineKnots.Over(model, new DataBinding(Model.From(model.Parts with { Splines = [] }, model.Layout), data, until).Last);

    private static IEnumerable<Expr> Nodes(Observation observation) => (observation.Centre + (observation.Spread ?? Expr.Zero)).Nodes();

    private static bool UsesNew(Observation observation) => Nodes(observation).Any(node => node is { Op: Op.Call, Name: Observation.New });

    private static Period? PeriodOf(Dataset data, Observation observation) =>
        data.Table.Column(Heading(data, observation)) is var column && column.IsSummed
            ? data.SummedPeriod
            : Period.Of(data.Table, column) ?? data.SummedPeriod;

    // One period before the first row, or the report from which its rise is counted.
    private static double? Opening(Dataset data, Observation observation) =>
        new[] { PeriodOf(data, observation)?.After(data.Times[0], -1), data.Column(Heading(data, observation)).Since?[0] }
            .Where(time => time is not double.NaN)
            .Min();

    private static double Total(Dataset data, Observation observation) => data.Column(Heading(data, observation)).Values.Sum() ?? 0;

    // Setting the values twice shows whether a fitted initial value would break a total that the model states.
    private Model Guessed()
    {
        Model guessed = With(Model, [.. _unknowns.Select(unknown => unknown.Guess)]);
        guessed.Values.RequireComplete();
        With(Model, [.. _unknowns.Select((unknown, k) => unknown.Guess * (1 + (0.01 * Math.Sqrt(k + 2))))]);
        return guessed;
    }

    private static string Heading(Dataset data, Observation observation) => ColumnChoice.Heading(data.Table, observation.Column);

    private ObservedSeries Series(Model guessed, Observation observation, Period? period)
    {
        DataColumn column = Data.Column(Heading(Data, observation));
        (Expr Symbol, DataColumn Column)[] others =
        [
            .. Nodes(observation)
                .Where(node => Observation.HeadingOf(node) is not null)
                .Select(node => (node, ColumnChoice.Beside(Data, column, Observation.HeadingOf(node)!))),
        ];
        _used.AddRange([column, .. others.Select(other => other.Column)]);
        int[] rows = new RowChoice(Data, column, _warnings).Rows(
            observation.Kind,
            UsesNew(observation),
            period,
            [.. others.Select(other => other.Column)]
        );
        if (rows.Length == 0)
        {
            throw new InputException(
                Code.TooFewRows,
                $"The column {column.Name} of {Data.Name} has no number to fit.",
                "Observe another column, or keep other rows.",
                observation.Place
            );
        }

        Expr? spread = observation.Spread is null ? null : Flows.Resolve(Model, observation.Spread, observation.Place);
        if (observation is { Kind: NoiseKind.NegBin, Spread: null })
        {
            spread = Unknown.Symbol(_unknowns.Count);
            _unknowns.Add(new Unknown($"k({column.Name})", 10, 0, double.PositiveInfinity, Scale.Log) { Place = observation.Place });
        }

        var series = new ObservedSeries(
            column.Name,
            observation.Kind,
            Flows.Resolve(Model, observation.Centre, observation.Place),
            spread,
            Array.ConvertAll(rows, row => ModelTime(Data.Times[row])),
            Array.ConvertAll(rows, row => column.Values[row] ?? column.Censored![row]!.Typical)
        )
        {
            Censored = column.Rows(rows).Censored,
            Since = UsesNew(observation) ? Since(guessed, rows, period, column) : null,
            Columns = [.. others.Select(other => (other.Symbol, Array.ConvertAll(rows, row => other.Column.Values[row]!.Value)))],
            PlaceOf = at => column.PlaceOf(rows[at]),
        };
        RequireWithinRun(guessed, series);
        SeriesChecks.RequireFitting(series, TimeText);
        _warnings.AddRange(
            column.IsSummed
                ? SeriesChecks.SummedAsPresent(series, observation.Place)
                : SeriesChecks.NewAsPresent(guessed, series, Data.Differenced.Contains(column.Name))
        );
        _warnings.AddRange(
            Data.Differenced.Contains(column.Name) || !SeriesChecks.MostlyRises(Data.Table.Column(column.Name).Values)
                ? []
                : SeriesChecks.Rising(guessed, series, observation.Place)
        );
        return series;
    }

    private double[] Since(Model guessed, int[] rows, Period? period, DataColumn column)
    {
        if (period is null)
        {
            throw new InputException(
                Code.TooFewRows,
                "One row does not tell how long the period of new(...) is.",
                "Give more rows, or observe total(...)."
            );
        }

        if (column.Since is null && Data.Table.Reading.Unit is { } unit && period.Length > 1.5 * unit.Length)
        {
            _warnings.Add(
                Diagnostic.Warning(
                    Code.UnevenPeriods,
                    $"Each number of {column.Name} is taken to cover the {NumberText.Rounded(period.Length, 3)} days between its rows, "
                        + $"although its time names a period of {NumberText.Rounded(unit.Length, 3)}.",
                    $"If the periods between had no cases, give {Mention.FillZeros} or write 0. If each number covers them too, all is well.",
                    column.PlaceOf(rows[0])
                )
            );
        }

        double[] since = new double[rows.Length];
        for (int at = 0; at < rows.Length; at++)
        {
            (double time, double? before) = (Data.Times[rows[at]], at == 0 ? null : Data.Times[rows[at - 1]]);
            since[at] = ModelTime(
                column.Since?[rows[at]] ?? (before is double earlier && period.Follows(earlier, time) ? earlier : period.After(time, -1))
            );
            since[at] = Math.Abs(since[at] - guessed.Start) < 1e-3 * period.Length / _unit ? guessed.Start : since[at];
            if (
                before is not null
                && since[at] < ModelTime(before.Value)
                && !_warnings.Exists(warning => warning.Code == Code.UnevenPeriods)
            )
            {
                _warnings.Add(
                    Diagnostic.Warning(
                        Code.UnevenPeriods,
                        $"The row for {Data.TimeText(rows[at])} comes sooner than the usual {NumberText.Rounded(period.Length)} after the one before, so their periods overlap.",
                        $"If each row counts what happened since the last, give their running total with {Mention.Difference}.",
                        column.PlaceOf(rows[at])
                    )
                );
            }
        }

        return since;
    }

    private void RequireWithinRun(Model guessed, ObservedSeries series)
    {
        double first = series.Since?[0] ?? series.Times[0];
        if (first < guessed.Start)
        {
            throw new InputException(
                Code.BeforeStart,
                (
                    series.Since is null
                        ? $"{series.Name} has a row for {TimeText(first)}"
                        : $"The period of {series.Name} that ends at {TimeText(series.Times[0])} begins at {TimeText(first)}"
                ) + $", before the run starts at {TimeText(guessed.Start)}.",
                (
                    Data.IsDated
                        ? $"Start the model earlier (start {TimeText(first - guessed.Start)})"
                        : $"Give the initial values at {TimeText(first)}"
                ) + $", or leave early rows out with {Mention.From}.",
                series.PlaceOf(0)
            );
        }
    }
}
