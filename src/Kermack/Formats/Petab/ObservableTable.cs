using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Formats.Petab;

/// <summary>How one kind of measurement arises. Placeholders, and names that only conditions define, are still symbols.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Kind">The family of its noise.</param>
/// <param name="Centre">Its formula.</param>
/// <param name="Spread">The width of the noise; for a transformed one, that of the natural logarithm.</param>
internal sealed record Observable(string Id, NoiseKind Kind, Expr Centre, Expr Spread)
{
    /// <summary>The columns of the measurement table that fill placeholders.</summary>
    public static readonly string[] Overrides = ["observableParameters", "noiseParameters"];

    public HashSet<string> Names { get; } = [.. Centre.Symbols(), .. Spread.Symbols()];

    /// <summary>For each of <see cref="Overrides"/>, its placeholders in order.</summary>
    public string[][] Placeholders =>
        field ??= Array.ConvertAll(Overrides, column =>
            Enumerable.Range(1, Names.Count).Select(number => $"{column[..^1]}{number}_{Id}").TakeWhile(Names.Contains).ToArray()
        );
}

internal sealed class ObservableTable
{
    private const string Id = "observableId";
    private const string Formula = "observableFormula";
    private const string NoiseFormula = "noiseFormula";
    private const string Transformation = "observableTransformation";
    private const string Distribution = "noiseDistribution";

    private static readonly TableKind Kind = new(
        [Id, Formula, NoiseFormula],
        ["observableName", Transformation, Distribution],
        ["observablePlaceholders", "noisePlaceholders"]
    );

    private readonly Dictionary<string, PetabRow> _rows;
    private readonly Dictionary<string, Expr?> _formulas = [];
    private readonly PetabModel _model;
    private readonly ParameterTable _parameters;

    private ObservableTable(Dictionary<string, PetabRow> rows, PetabModel model, ParameterTable parameters) =>
        (_rows, _model, _parameters) = (rows, model, parameters);

    public static Dictionary<string, Observable> Read(NamedFile[] files, PetabModel model, ParameterTable parameters, Problems problems)
    {
        var table = new ObservableTable(PetabRow.ById(PetabRow.Read(files, Kind, problems), Id), model, parameters);
        Dictionary<string, Observable> all = table
            ._rows.Keys.Select(id => problems.Try(() => table.Described(id)))
            .OfType<Observable>()
            .ToDictionary(observable => observable.Id);
        foreach ((string column, Place place) in model.Columns.Where(pair => !problems.HasErrors && !model.Has(pair.Key)).ToArray())
        {
            if (!all.Values.Any(observable => observable.Names.Contains(column)))
            {
                problems.Add(
                    new Diagnostic(
                        Code.BadPetabId,
                        $"The condition table sets {Printable.Shortened(column)}, which neither the model nor an observable has.",
                        PetabRow.Hint(column, model.Names, "Remove the column."),
                        place
                    )
                );
            }
        }

        return all;
    }

    private static bool IsPlaceholder(string name) =>
        Observable.Overrides.Any(column =>
            name.StartsWith(column[..^1], StringComparison.Ordinal)
            && name.Length >= column.Length
            && char.IsAsciiDigit(name[column.Length - 1])
        );

    private Observable Described(string id)
    {
        PetabRow row = _rows[id];
        int transformation = row.Choice(Transformation, ["lin", "log", "log10"], "lin");
        NoiseKind kind =
            row.Choice(Distribution, ["normal", "laplace"], "normal") == 0
                ? (transformation == 0 ? NoiseKind.Normal : NoiseKind.LogNormal)
                : (transformation == 0 ? NoiseKind.Laplace : NoiseKind.LogLaplace);

        // A width of σ in log10 is one of σ ln 10 in the natural logarithm, which also gives the density its factor 1/ln 10.
        var observable = new Observable(
            id,
            kind,
            Centre(id),
            Parsed(row, NoiseFormula) * Expr.Number(transformation == 2 ? Math.Log(10) : 1)
        );
        return
            observable.Names.Where(IsPlaceholder).Except(observable.Placeholders.SelectMany(names => names)).FirstOrDefault() is { } stray
            ? throw row.Error(
                observable.Centre.Symbols().Contains(stray) ? Formula : NoiseFormula,
                Code.BadOverrides,
                $"The placeholder {stray} is out of order, or belongs to another observable.",
                $"Number them from 1 without gaps, and end each in _{id}."
            )
            : observable;
    }

    // An observable may be named in a formula, as a noise that grows with it often does.
    private Expr Centre(string id)
    {
        if (!_formulas.TryAdd(id, null))
        {
            return _formulas[id]
                ?? throw _rows[id].Error(Formula, Code.BadPetabFormula, $"{id} is defined through itself.", "Write it out.");
        }

        try
        {
            return _formulas[id] = DeepRecursion.IsNearLimit
                ? DeepRecursion.Continue(row => Parsed(row, Formula), _rows[id])
                : Parsed(_rows[id], Formula);
        }
        catch (InputException)
        {
            _formulas.Remove(id);
            throw;
        }
    }

    private Expr Parsed(PetabRow row, string column) =>
        SympyFormula.Read(
            row,
            column,
            name =>
                IsPlaceholder(name) || _model.Has(name) || _model.Columns.ContainsKey(name)
                    ? Expr.Symbol(name)
                    : _parameters.Use(name) ?? (_rows.ContainsKey(name) ? Centre(name) : null),
            _model.Names
        );
}
