using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using static Kermack.Formats.NamePool;

namespace Kermack.Formats.Writing;

/// <summary>What a target allows as a name.</summary>
/// <param name="Reserved">Its own words, with blanks between them.</param>
/// <param name="IgnoresCase">Whether <c>R</c> and <c>r</c> are one name there.</param>
/// <param name="Longest">The most letters in a name.</param>
/// <param name="KeepsGroups">Whether <c>S[young]</c> is a name there.</param>
internal sealed record NameRules(string Reserved, bool IgnoresCase = false, int Longest = int.MaxValue, bool KeepsGroups = false);

/// <summary>
/// A model on its way out, in names that the target takes. It needs no file and no notation of ours: series and rates of change
/// have become formulas. What the target cannot hold is refused or noted here.
/// </summary>
internal sealed class Export
{
    private readonly Dictionary<string, string> _names = [];
    private readonly List<Definition> _added = [];
    private readonly NameRules _rules;
    private readonly NamePool _pool;
    private readonly ExprFold<Expr> _mapped;
    private readonly ExprFold<double> _atStart;

    /// <param name="source">The model.</param>
    /// <param name="target">What messages call the format.</param>
    /// <param name="rules">The names that it takes.</param>
    public Export(Model source, string target, NameRules rules)
    {
        (Source, Target, _rules, _atStart, _mapped) = (source, target, rules, source.AtStart(), new ExprFold<Expr>(Mapped));
        _pool = new NamePool(rules.Reserved.Split(' '), rules.IgnoresCase ? StringComparer.OrdinalIgnoreCase : null);
        string[] names = [.. source.Compartments, .. source.Parts.Definitions.Select(definition => definition.Name)];
        foreach (
            string name in names.Where(name =>
                rules.KeepsGroups && name.EndsWith(']') || (name == Spelt(name) && name.Length <= rules.Longest && _pool.TryTake(name))
            )
        )
        {
            _names[name] = name;
        }

        foreach (string name in names.Where(name => !_names.ContainsKey(name)))
        {
            bool isFlow = source.Parts.Definitions.ElementAtOrDefault(source.Layout.DefinitionAt(name))?.Kind == DefinitionKind.Flow;
            _names[name] = NewName(
                name.Length > rules.Longest && isFlow ? "flow"
                : Spelt(name) == name && name.Length <= rules.Longest ? name + "_"
                : name
            );
        }

        Model = Model.From(Renamed(source.Parts, source.Fitted));
        if (
            source.Parts.Species.Values.Any(species =>
                _atStart[species.Size] != 1 || source.Layout.Dependences()[species.Size] != Dependence.None
            )
        )
        {
            Note(
                "The sizes of SBML's compartments are written into the formulas, so amount(X) and concentration(X) no longer use them.",
                "Multiply or divide by the size."
            );
        }
    }

    public Model Source { get; }

    public Model Model { get; }

    public string Target { get; }

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>Lines for a comment that tell what was renamed. Members of groups speak for themselves, unless they were cut short.</summary>
    public IEnumerable<string> Renamings =>
        _names
            .Where(pair =>
                pair.Value != pair.Key
                && Model.Layout.Find(pair.Value) is not null
                && !(pair.Key.EndsWith(']') && pair.Value == Spelt(pair.Key))
            )
            .Select(pair => $"{pair.Value} stands for {pair.Key}");

    /// <summary>Users' words on one line, without what could end a comment or steer a terminal.</summary>
    public static string OneLine(string words) =>
        string.Concat(
                words
                    .EnumerateRunes()
                    .Select(rune =>
                        System.Text.Rune.IsControl(rune) || System.Text.Rune.IsWhiteSpace(rune) || rune.Value is 0xFFFE or 0xFFFF
                            ? " "
                            : rune.ToString()
                    )
            )
            .Trim();

    /// <summary>What a target that holds only equations and events leaves behind.</summary>
    public static List<Diagnostic> Unwritten(Model model, string target)
    {
        List<Diagnostic> notes = [];
        if (model.Scenarios.Count > 0)
        {
            notes.Add(
                Diagnostic.Warning(
                    Code.LeftBehind,
                    $"{target} has no place for the scenarios ({Printable.List(model.Scenarios)}).",
                    $"To write one of them, add {Mention.Scenario.With("NAME")}."
                )
            );
        }

        if (model.Parts.Fitted.Count + model.Parts.Observations.Count > 0)
        {
            notes.Add(
                Diagnostic.Warning(
                    Code.LeftBehind,
                    $"{target} has no place for the fit and observe statements.",
                    "Keep the .epi file for fitting."
                )
            );
        }

        return notes;
    }

    public string NameOf(string original) => _names[original];

    /// <summary>An expression of the source in the target's names.</summary>
    public Expr Renamed(Expr expr) => _mapped[expr];

    public string NewName(string wish) => _pool.Take(Spelt(wish), _rules.Longest);

    public InputException Refusal(string what, Place? place = null, string mend = "Convert it to .epi or SBML.") =>
        new(Code.Inexpressible, $"{Target} cannot express {what}.", mend, place);

    public void Note(string message, string mend) => Warnings.Add(Diagnostic.Warning(Code.LeftBehind, message, mend));

    public void RequireNoLateFactor(ModelEvent change)
    {
        if (change.UsesTriggerValues && change.Assignments.Any(assignment => !assignment.Factor.IsOne))
        {
            throw Refusal("a concentration that is computed before its compartment changes size", change.Place, "Keep the original file.");
        }
    }

    public void NoteConstraints()
    {
        if (Source.Parts.Events.Any(change => change.Complaint is not null))
        {
            Note($"{Target} has no place for the constraints.", "Run the SBML file to have them checked.");
        }
    }

    // A balanced tree of conditions, so that a long series is not nested deeply.
    private static Expr Piecewise(Series series, int first, int last)
    {
        if (first == last)
        {
            (double time, double value, double slope) = series.Piece(first);
            return Expr.Number(value) + (Expr.Number(slope) * (Expr.Time - Expr.Number(time)));
        }

        int middle = first + ((last - first + 1) / 2);
        return Expr.If(
            Expr.Apply(Op.Less, Expr.Time, Expr.Number(series.Times[middle])),
            Piecewise(series, first, middle - 1),
            Piecewise(series, middle, last)
        );
    }

    private Expr Mapped(Expr node, ExprFold<Expr> mapped)
    {
        switch (node.Op)
        {
            case Op.Symbol when !_names.ContainsKey(node.Name) && Source.Layout.Find(node.Name) is { } slot:
                bool isSeries = slot.Role == Role.Series;
                string name = _names[node.Name] = NewName(isSeries ? node.Name.Split('"')[3] : $"d{node.Name[..^1]}_dt");
                Expr value = isSeries
                    ? Piecewise(Source.Layout.Series[slot.Index], -1, Source.Layout.Series[slot.Index].Times.Length - 1)
                    : mapped[slot.Formula!];
                _added.Add(new Definition(name, value));
                return Expr.Symbol(name);
            case Op.Symbol:
                return _names.TryGetValue(node.Name, out string? renamed) ? Expr.Symbol(renamed) : node;
            case Op.Share:
                // Only a group that starts empty needs the guard.
                (Expr above, Expr below) = (mapped[node.Args[0]], mapped[node.Args[1]]);
                return _atStart[node.Args[1]] == 0
                    ? Expr.If(Expr.Apply(Op.Equal, below, Expr.Zero), Expr.Zero, above / below)
                    : above / below;
            default:
                return node.MapArgs(mapped);
        }
    }

    private ModelParts Renamed(ModelParts parts, List<FittedValue> fitted)
    {
        string? Name(string? name) => name is null ? null : _names[name];
        Expr? Value(Expr? value) => value is null ? null : _mapped[value];
        Assignment[] Changes(IEnumerable<Assignment> changes) =>
            [
                .. changes.Select(change =>
                    change with
                    {
                        Target = _names[change.Target],
                        Value = _mapped[change.Value],
                        Factor = _mapped[change.Factor],
                    }
                ),
            ];
        ModelEvent[] Events(IEnumerable<ModelEvent> events) =>
            [
                .. events.Select(change =>
                    change with
                    {
                        Trigger = change.Trigger switch
                        {
                            Trigger.When trigger => trigger with { Condition = _mapped[trigger.Condition] },
                            Trigger.Every every => new Trigger.Every(_mapped[every.Period], Value(every.From), Value(every.Until)),
                            _ => new Trigger.At([.. change.Trigger.Times.Select(time => _mapped[time])]),
                        },
                        Assignments = Changes(change.Assignments),
                        Delay = Value(change.Delay),
                        Priority = Value(change.Priority),
                    }
                ),
            ];

        ModelParts renamed = new()
        {
            Title = parts.Title is null ? null : OneLine(parts.Title),
            TimeUnit = parts.TimeUnit is null ? null : OneLine(parts.TimeUnit),
            Start = _mapped[parts.Start],
            End = Value(parts.End),
            StartDate = parts.StartDate,
            Compartments =
            [
                .. parts.Compartments.Select(each => new Compartment(
                    _names[each.Name],
                    Value(each.Equation),
                    Value(each.Initial),
                    each.Place
                )),
            ],

            // A folded number is in the formulas already.
            Definitions =
            [
                .. parts
                    .Definitions.Where(each =>
                        each is not { Kind: DefinitionKind.Fixed, Value.Literal: not null } || parts.Outputs?.Contains(each.Name) == true
                    )
                    .Select(each => each with { Name = _names[each.Name], Value = Value(each.Value), Initial = Value(each.Initial) }),
            ],
            Flows =
            [
                .. parts.Flows.Select(flow => new Flow(Name(flow.From), Name(flow.To), _mapped[flow.Rate], Name(flow.Name))
                {
                    Tallies = [.. flow.Tallies.Select(NameOf)],
                    Stoichiometry = flow.Stoichiometry?.Select(change => (_names[change.Compartment], _mapped[change.Amount])).ToArray(),
                }),
            ],
            Events = Events(parts.Events),
            Scenarios =
            [
                .. parts.Scenarios.Select(scenario => new Scenario(scenario.Name, Changes(scenario.Changes), Events(scenario.Events))),
            ],
            Fitted =
            [
                .. fitted.Select(value =>
                    value with
                    {
                        Target = _names[value.Target],
                        Written = null,
                        Tie = value.Tie is { } tie
                            ? new Tie(_mapped[tie.Lower], _mapped[tie.Upper], Array.ConvertAll(tie.Arguments, each => _mapped[each]))
                            : null,
                    }
                ),
            ],
            Observations = [.. parts.Observations.Select(each => each with { Centre = _mapped[each.Centre], Spread = Value(each.Spread) })],
            Totals = [.. parts.Totals.Select(total => total with { Sum = _mapped[total.Sum], Value = _mapped[total.Value] })],
            Infected = parts.Infected?.Select(NameOf).ToArray(),
            Infections = parts.Infections?.Select(rate => _mapped[rate]).ToArray(),
            Labels = parts.Labels.ToDictionary(label => _names[label.Key], label => OneLine(label.Value)),
        };
        return renamed with { Definitions = [.. renamed.Definitions, .. _added] };
    }
}
