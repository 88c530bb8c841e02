using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Modeling;

namespace Kermack.Formats.Petab;

/// <summary>A row of the measurement table.</summary>
/// <param name="Row">As it is written.</param>
/// <param name="Observable">What was measured.</param>
/// <param name="Time">When; infinite for the steady state.</param>
/// <param name="Value">The number.</param>
/// <param name="Overrides">The value of each of the observable's placeholders.</param>
internal sealed record Measurement(PetabRow Row, Observable Observable, double Time, double Value, Expr[] Overrides)
{
    public string Condition => Row[MeasurementTable.Condition];

    /// <summary>The condition of the pre-equilibration; empty where there is none.</summary>
    public string Before => Row[MeasurementTable.Before];
}

/// <summary>Reads measurements, and gathers those that share a formula into series.</summary>
internal static class MeasurementTable
{
    public const string Condition = "simulationConditionId";
    public const string Before = "preequilibrationConditionId";
    public const string Value = "measurement";

    private static readonly TableKind Kind = new(
        ["observableId", Condition, Value, "time"],
        [Before, .. Observable.Overrides],
        ["observableTransformation", "noiseDistribution", "experimentId"]
    );

    public static Measurement[] Read(NamedFile[] files, PetabModel model, Dictionary<string, Observable> observables, Problems problems) =>
        [.. PetabRow.Read(files, Kind, problems).Select(row => problems.Try(() => Read(row, model, observables))).OfType<Measurement>()];

    /// <summary>The rows of one run that can share a formula, by time. Their overrides differ in numbers alone.</summary>
    public static Measurement[][] Gathered(IEnumerable<Measurement> run) =>
        [
            .. run.GroupBy(each =>
                    (each.Observable.Id, Expr.Call("", [.. each.Overrides.Select(value => value.Literal is null ? value : Expr.Zero)]))
                )
                .Select(same => same.OrderBy(each => each.Time).ToArray()),
        ];

    public static ObservedSeries Series(string name, Measurement[] rows, PetabModel model)
    {
        (Measurement first, Observable observable) = (rows[0], rows[0].Observable);
        Dictionary<string, Expr> meanings = [];
        foreach (string id in observable.Names.Where(id => model.Columns.ContainsKey(id) && !model.Has(id)))
        {
            meanings[id] = model.Settings(first.Condition).GetValueOrDefault(id)
                ?? throw model.Conditions[first.Condition].Wrong(id, $"a value, since {observable.Id} needs one and the model has none");
        }

        List<(Expr, double[])> columns = [];
        foreach ((int at, string placeholder) in observable.Placeholders.SelectMany(names => names).Index())
        {
            bool varies = Array.Exists(rows, row => row.Overrides[at] != first.Overrides[at]);
            meanings[placeholder] = varies ? Observation.ColumnSymbol(placeholder) : first.Overrides[at];
            columns.AddRange(varies ? [(meanings[placeholder], Array.ConvertAll(rows, row => row.Overrides[at].Literal!.Value))] : []);
        }

        (Expr centre, Expr spread) = (observable.Centre.Substitute(meanings), observable.Spread.Substitute(meanings));
        return new ObservedSeries(
            name,
            observable.Kind,
            centre,
            spread,
            Array.ConvertAll(rows, row => row.Time),
            Array.ConvertAll(rows, row => row.Value)
        )
        {
            Columns = columns,
            PlaceOf = at => rows[at].Row.Place(Value),
        };
    }

    private static Measurement Read(PetabRow row, PetabModel model, Dictionary<string, Observable> observables)
    {
        Observable observable = row.Referred("observableId", observables, "observable");
        row.Referred(Condition, model.Conditions, "condition");
        if (row[Before].Length > 0)
        {
            row.Referred(Before, model.Conditions, "condition");
        }

        IEnumerable<Expr> Overrides(string column, string[] placeholders) =>
            row.List(column) is var given && given.Length == placeholders.Length
                ? given.Select(text => model.Value(row, column, text))
                : throw row.Error(
                    column,
                    Code.BadOverrides,
                    $"{observable.Id} needs {placeholders.Length} of these, but the row gives {given.Length}.",
                    placeholders.Length == 0
                        ? $"Empty the cell, or use {column[..^1]}1_{observable.Id} in the formula."
                        : $"Give {string.Join(';', placeholders)}."
                );

        return new Measurement(
            row,
            observable,
            row.Number("time", time => time >= 0, "a time from 0, or inf for the steady state"),
            observable.Kind is NoiseKind.Normal or NoiseKind.Laplace
                ? row.Number(Value, double.IsFinite, "a finite number, or remove the row")
                : row.Number(Value, value => value > 0 && double.IsFinite(value), "a number above 0, since its logarithm is taken"),
            [.. Observable.Overrides.Zip(observable.Placeholders, Overrides).SelectMany(values => values)]
        );
    }
}
