using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Formats.Sbml;
using Kermack.Inference;
using Kermack.Language.Lexing;
using Kermack.Modeling;
using static Kermack.Formats.Sbml.SbmlDocument;

namespace Kermack.Formats.Petab;

/// <summary>A problem's SBML model with the parameter table in it, and what its conditions make of it.</summary>
internal sealed class PetabModel
{
    public const string Id = "conditionId";

    private static readonly TableKind Kind = new([Id], [], []);

    private readonly ParameterTable _parameters;
    private readonly Dictionary<string, string> _kinds;
    private readonly HashSet<string> _ruled;
    private readonly Dictionary<string, Dictionary<string, Expr>> _settings = [];
    private readonly Model _model;

    public PetabModel(StudyFiles files, ParameterTable parameters, Problems problems)
    {
        SourceText source = files.Model.Text();
        Model model = SbmlReader.Read(source);
        XElement xml = new SbmlDocument(source, new Problems()).Model;
        string[] lists = ["listOfCompartments", "listOfSpecies", "listOfParameters", "listOfReactions"];
        _kinds = lists
            .SelectMany(list => Items(xml, list))
            .Select(each => (Id: Optional(each, "id")!, each.Name.LocalName))
            .Where(each => model.Layout.Find(each.Id) is not null)
            .ToDictionary();
        _ruled =
        [
            .. Items(xml, "listOfRules").Where(rule => rule.Name.LocalName == "assignmentRule").Select(rule => Optional(rule, "variable")!),
        ];
        (_parameters, Conditions) = (parameters, PetabRow.ById(PetabRow.Read(files.Conditions, Kind, problems), Id));
        foreach (PetabRow row in Conditions.Values)
        {
            foreach (string column in row.Columns.Where(column => column is not (Id or "conditionName")))
            {
                Columns.TryAdd(column, row.HeadingPlace(column));
            }
        }

        CheckTargets(model, problems);
        foreach ((string id, PetabRow row) in Conditions)
        {
            _settings[id] = [];
            foreach (string column in Columns.Keys.Where(column => row[column].Length > 0))
            {
                problems.Try(() => _settings[id][column] = Value(row, column, row[column]));
            }
        }

        if (Columns.Keys.Concat(parameters.Rows.Keys).Any(id => _kinds.GetValueOrDefault(id) == "compartment"))
        {
            model = model.Parts.Unfolded!();
        }

        // Measures may name the table's own parameters too.
        IEnumerable<Definition> own = parameters
            .Meanings.Keys.Where(id => model.Layout.Find(id) is null && id != model.Parts.TimeName)
            .Select(id => new Definition(id, Expr.Zero));
        model = Model.From(model.Parts with { Definitions = [.. model.Parts.Definitions, .. own], Unfolded = null });
        Warnings = model.Warnings;
        _model = problems.HasErrors
            ? model
            : Experiment.Bind(
                model,
                parameters.Unknowns,
                [
                    .. parameters
                        .Meanings.Where(pair => model.Layout.Find(pair.Key) is not null)
                        .Select(pair => Setting(model, pair.Key, Has(pair.Key) ? parameters.Use(pair.Key)! : pair.Value)),
                ]
            );
    }

    public Dictionary<string, PetabRow> Conditions { get; }

    /// <summary>What the conditions set, each with the place of its heading.</summary>
    public Dictionary<string, Place> Columns { get; } = [];

    public IReadOnlyList<Diagnostic> Warnings { get; }

    public IEnumerable<string> Names => _kinds.Keys.Concat(_parameters.Rows.Keys);

    public bool Has(string id) => _kinds.ContainsKey(id);

    /// <summary>The values that a condition gives. An empty cell or NaN gives none.</summary>
    public Dictionary<string, Expr> Settings(string condition) => _settings[condition];

    /// <summary>A number, or the id of a parameter, in a cell.</summary>
    public Expr Value(PetabRow row, string column, string text) =>
        PetabRow.Parse(text) is double number
            ? (double.IsFinite(number) ? Expr.Number(number) : throw row.Wrong(column, "a finite number or the id of a parameter"))
            : _parameters.Use(text)
                ?? (
                    _kinds.GetValueOrDefault(text) is "parameter" or "compartment" or "species"
                        ? Expr.Apply(Op.Initial, Expr.Symbol(text))
                        : throw row.Error(
                            column,
                            Code.BadPetabId,
                            $"'{Printable.Shortened(text)}' is neither a number nor a parameter.",
                            PetabRow.Hint(
                                text,
                                Names,
                                "Add it to the parameter table. A formula cannot stand here, and decimals need a point."
                            )
                        )
                );

    /// <summary>The run of a condition, perhaps from the steady state of another.</summary>
    public Experiment Run(string condition, string before, IReadOnlyList<ObservedSeries> series)
    {
        if (before.Length == 0)
        {
            return new Experiment(Under(condition), series);
        }

        Dictionary<string, Expr> settings = _settings[condition];
        foreach (
            (string id, Species species) in _model.Parts.Species.Where(pair =>
                !settings.ContainsKey(pair.Key) && !_ruled.Contains(pair.Key)
            )
        )
        {
            if (
                species.Size is { Op: Op.Symbol, Name: var space }
                && species.Concentration == Expr.Symbol(id)
                && settings.GetValueOrDefault(space) != _settings[before].GetValueOrDefault(space)
            )
            {
                throw Conditions[condition]
                    .Error(
                        space,
                        Code.UnsupportedPetab,
                        $"A change of size after pre-equilibration is not supported: version 1 does not say whether {id} keeps its amount.",
                        $"Give {before} and {condition} the same size, or give {id} a value."
                    );
            }
        }

        HashSet<string> reset =
        [
            .. settings.Keys.Where(Has).Select(id => Species.Redirected(_model.Parts, new Assignment(id, Expr.One)).Target),
        ];
        return new Experiment(Carrying(Under(condition)), series) { Before = new PreEquilibration(Carrying(Under(before)), reset) };
    }

    private static Assignment Setting(Model model, string id, Expr value) =>
        new(
            id,
            value,
            IsInitial: model.Layout[id].Role == Role.Compartment
                || (model.Parts.Species.GetValueOrDefault(id) is { } species && model.Layout.StateOf(species.Amount) >= 0)
        );

    // Only compartments pass from one run to the next, so species that are held and values that events set become compartments.
    private Model Carrying(Model model)
    {
        HashSet<string> carried =
        [
            .. model
                .Parts.Species.Keys.Where(id => !_ruled.Contains(id))
                .Select(id => Species.Redirected(model.Parts, new Assignment(id, Expr.One)).Target),
            .. model.Parts.EventTargets(),
        ];
        ILookup<bool, Definition> isCarried = model.Parts.Definitions.ToLookup(definition => carried.Contains(definition.Name));
        return Model.From(
            model.Parts with
            {
                Definitions = [.. isCarried[false]],
                Compartments =
                [
                    .. model.Parts.Compartments,
                    .. isCarried[true].Select(each => new Compartment(each.Name, Expr.Zero, each.Value, each.Place)),
                ],
            }
        );
    }

    // Species go last, since a concentration becomes an amount by the new size.
    private Model Under(string condition) =>
        _settings[condition]
            .Where(pair => Has(pair.Key))
            .GroupBy(pair => _kinds[pair.Key] == "species")
            .OrderBy(group => group.Key)
            .Aggregate(_model, (model, group) =>
                model.With([
                    .. group.Select(pair => Setting(model, pair.Key, pair.Value) with { Place = Conditions[condition].Place(pair.Key) }),
                ])
            );

    private void CheckTargets(Model model, Problems problems)
    {
        void Refuse(string id, string? reason, Place place)
        {
            reason ??=
                _ruled.Contains(id) ? "an assignment rule gives its value"
                : _kinds.GetValueOrDefault(id) == "reaction" ? "it is a reaction"
                : null;
            if (reason is not null)
            {
                problems.Add(new Diagnostic(Code.BadPetabId, $"{id} cannot be set here: {reason}.", "Remove it from this table.", place));
            }
        }

        foreach ((string id, Place place) in Columns)
        {
            Refuse(id, _parameters.Rows.ContainsKey(id) ? "it is in the parameter table too" : null, place);
        }

        foreach ((string id, PetabRow row) in _parameters.Rows)
        {
            string? reason =
                _kinds.GetValueOrDefault(id) == "species" ? "it is a species, whose initial value belongs in the condition table"
                : !Has(id) && model.Layout.Find(id) is not null ? "it is local to a reaction"
                : null;
            Refuse(id, reason, row.Place(ParameterTable.Id));
        }
    }
}
