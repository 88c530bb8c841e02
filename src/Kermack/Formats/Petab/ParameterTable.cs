using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;

namespace Kermack.Formats.Petab;

/// <summary>The parameter table. Each id stands for a number, or for the symbol of an unknown.</summary>
internal sealed class ParameterTable
{
    public const string Id = "parameterId";

    private const string Nominal = "nominalValue";
    private const string LowerBound = "lowerBound";
    private const string UpperBound = "upperBound";

    private static readonly TableKind Kind = new(
        [Id, "parameterScale", "estimate"],
        [
            "parameterName",
            LowerBound,
            UpperBound,
            Nominal,
            "initializationPriorType",
            "initializationPriorParameters",
            "objectivePriorType",
            "objectivePriorParameters",
        ],
        ["priorType", "priorParameters", "priorDistribution"]
    );

    private readonly Dictionary<string, Expr> _meanings = [];
    private readonly HashSet<string> _used = [];
    private readonly PetabAim _request;

    public ParameterTable(NamedFile[] files, PetabAim request, Problems problems)
    {
        (_request, Rows) = (request, PetabRow.ById(PetabRow.Read(files, Kind, problems), Id));
        if (request.Nominal.Keys.FirstOrDefault(id => !Rows.ContainsKey(id)) is { } stranger)
        {
            throw new InputException(
                Code.BadPetabId,
                $"The parameter table has no {stranger} to set.",
                PetabRow.Hint(stranger, Rows.Keys, "Add a row for it.")
            );
        }

        foreach ((string id, PetabRow row) in Rows)
        {
            problems.Try(() => _meanings[id] = Meaning(id, row));
        }
    }

    public Dictionary<string, PetabRow> Rows { get; }

    public List<Unknown> Unknowns { get; } = [];

    /// <summary>The nominal values of what is marked for estimation, where only those are wanted.</summary>
    public Dictionary<string, double> Evaluated { get; } = [];

    public IReadOnlyDictionary<string, Expr> Meanings => _meanings;

    /// <summary>What an id stands for; null if it is not in the table.</summary>
    public Expr? Use(string id)
    {
        _used.Add(id);
        return _meanings.GetValueOrDefault(id);
    }

    /// <summary>What has no effect, once all else is read.</summary>
    public IEnumerable<Diagnostic> Warnings()
    {
        foreach ((string id, PetabRow row) in Rows.Where(pair => !_used.Contains(pair.Key)))
        {
            yield return Diagnostic.Warning(
                Code.IgnoredPetab,
                $"Neither the model nor a table uses the parameter {id}.",
                "Check its spelling, or remove the row.",
                row.Place(Id)
            );
        }

        string[] believed =
        [
            .. Unknowns
                .Select(unknown => unknown.Name)
                .Concat(Evaluated.Keys)
                .Where(id =>
                    Rows[id]["objectivePriorType"] is not ("" or "parameterScaleUniform") || Rows[id]["objectivePriorParameters"].Length > 0
                ),
        ];
        if (believed.Length > 0 && _request.Purpose != PetabPurpose.Sample)
        {
            yield return Diagnostic.Warning(
                Code.IgnoredPetab,
                $"The objective prior of {Printable.List(believed)} is left out: this result is of the likelihood alone.",
                $"Use {Mention.Bayes} for the posterior.",
                Rows[believed[0]].Place("objectivePriorType")
            );
        }
    }

    private static Unknown Bounded(string id, PetabRow row, Scale scale)
    {
        double lower = row.Number(
            LowerBound,
            value => scale == Scale.Linear || value >= 0,
            scale == Scale.Linear ? "a number or -inf" : "a number from 0, for a logarithmic scale"
        );
        double upper = row.Number(UpperBound, value => value > lower, "a number above lowerBound, or set estimate to 0");
        return new Unknown(id, Math.Clamp(1, lower, upper), lower, upper, scale) { Place = row.Place(Id) };
    }

    private Expr Meaning(string id, PetabRow row)
    {
        var scale = (Scale)row.Choice("parameterScale", ["lin", "log", "log10"]);
        bool isEstimated = row.Number("estimate", value => value is 0 or 1, "0 or 1") == 1;
        double? nominal =
            _request.Nominal.TryGetValue(id, out double set) ? set
            : row[Nominal].Length == 0 && isEstimated && _request.Purpose != PetabPurpose.Evaluate ? null
            : row.Number(Nominal, double.IsFinite, isEstimated ? $"a finite number, which {Mention.Evaluate} needs" : "a finite number");
        if (!isEstimated)
        {
            return Expr.Number(nominal!.Value);
        }

        Unknown unknown = Bounded(id, row, scale);
        (PetabPrior? starts, PetabPrior? prior) = (
            PetabPrior.Read(row, "initialization", unknown),
            PetabPrior.Read(row, "objective", unknown)
        );
        if (_request.Purpose == PetabPurpose.Evaluate)
        {
            return Expr.Number(Evaluated[id] = nominal!.Value);
        }

        if (_request.Purpose == PetabPurpose.Sample)
        {
            unknown = prior is not null
                ? unknown with
                {
                    Lower = prior.Lower,
                    Upper = prior.Upper,
                }
                : throw row.Error(
                    "objectivePriorType",
                    Code.NoPrior,
                    $"{Mention.Bayes} needs a prior for {id}, whose scale has no end.",
                    "Give a prior, or bounds that are finite on its scale."
                );
        }

        double guess = nominal ?? starts?.Quantile(0.5) ?? unknown.Guess;
        guess = Math.Clamp(scale != Scale.Linear && guess <= 0 ? unknown.Guess : guess, unknown.Lower, unknown.Upper);

        // A start at zero has no logarithm.
        Unknowns.Add(
            unknown with
            {
                Guess = guess,
                Prior = prior,
                Starts =
                    starts is { Lower: 0 } && scale != Scale.Linear
                        ? starts with
                        {
                            Lower = Math.Min(guess, starts.Upper) * 1e-12,
                        }
                        : starts,
            }
        );
        return Unknown.Symbol(Unknowns.Count - 1);
    }
}
