using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Gathers equations, values and flows, written out for each group. The particular overrides the general.</summary>
internal sealed class ModelBuilder(Scope scope, SourceText source, Problems problems)
{
    private readonly Dictionary<string, Given>[] _given =
    [
        [],
        [],
        [],
    ];
    private readonly Dictionary<string, List<Expr>> _flowRates = [];
    private readonly Dictionary<string, Place?> _flowEnds = [];

    public List<Flow> Flows { get; } = [];

    public static InputException TooManyCompartments(double count, Place? place) =>
        Limits.Exceeded(
            $"The model has {NumberText.Count(count)} compartments",
            NumberText.Count(Limits.Compartments),
            "Use fewer groups or stages.",
            place
        );

    /// <summary>Gives a name, or each member that a template stands for, a value or a rate.</summary>
    /// <param name="target">A symbol or a member's template.</param>
    /// <param name="aspect">What it is given.</param>
    /// <param name="value">A template; null for a parameter without a value.</param>
    /// <param name="place">Where the target is written.</param>
    public void Give(Expr target, Aspect aspect, Expr? value, Place place)
    {
        if (target.Op == Op.Symbol)
        {
            Set(aspect, target.Name, new Given(value is null ? null : Expansion.Single(value, scope, place), 0, place));
            return;
        }

        var expansion = new Expansion(scope, place);
        (var member, Pattern? pattern) = ((MemberPattern)expansion[target], value is null ? null : expansion[value]);
        expansion.RequireOnly(pattern ?? member, member.Slots);
        Family family = member.Family;
        bool isSparse = aspect == Aspect.Value && family.IsSparse;
        expansion.ForEach(member.Slots, isSparse ? pattern : null, () =>
        {
            long key = member.Key();
            bool applies = key >= 0 && (aspect != Aspect.Initial || member.Slots.Length == 0 || family.Members.ContainsKey(key));
            if (applies && pattern?.Build() is var built && (built is not null || pattern is null))
            {
                Expr symbol = aspect == Aspect.Initial ? member.Build()! : Enrol(expansion, family, key);
                Set(aspect, symbol.Name, new Given(built, member.Slots.Length, place));
            }
        });
    }

    /// <summary>Adds a flow for each value of its free indices that stays in range. Each argument is a template or null.</summary>
    public void AddFlows(Expr? name, Expr? from, Expr? to, Expr rate, Place place)
    {
        var expansion = new Expansion(scope, place);
        Pattern?[] ends = [.. new[] { from, to, name }.Select(end => end is null ? null : expansion[end])];
        Pattern pattern = expansion[rate];
        if (SuspectConstants.In(rate, place) is { } suspect)
        {
            problems.Add(suspect);
        }

        int[] slots = [.. ends.OfType<Pattern>().Append(pattern).SelectMany(part => part.Slots).Distinct()];
        string? NameOf(Pattern? end) =>
            end is MemberPattern member ? Enrol(expansion, member.Family, member.Key()).Name : end?.Build()!.Name;

        expansion.ForEach(slots, pattern, () =>
        {
            if (Array.Exists(ends, end => end is MemberPattern member && member.Key() < 0) || pattern.Build() is not { } built)
            {
                return;
            }

            var flow = new Flow(NameOf(ends[0]), NameOf(ends[1]), built, NameOf(ends[2]));
            if (flow.From == flow.To && slots.Length == 0)
            {
                throw new InputException(
                    Code.Syntax,
                    $"The flow leads from {flow.From} to itself.",
                    "Name another compartment, or none.",
                    place
                );
            }

            _flowEnds.TryAdd(flow.From ?? flow.To!, place);
            _flowEnds.TryAdd(flow.To ?? flow.From!, place);
            if (flow.From != flow.To)
            {
                Flows.Add(flow);
            }

            if (flow.Name is not null)
            {
                _flowRates.TryAdd(flow.Name, []);
                _flowRates[flow.Name].Add(flow.From == flow.To ? Expr.Zero : built);
            }
        });

        // A region that a sparse table links to no other still has its compartment.
        foreach (MemberPattern end in pattern.Guards.Any() ? ends.Take(2).OfType<MemberPattern>() : [])
        {
            expansion.ForEach(end.Slots, null, () => _ = end.Key() >= 0 && _flowEnds.TryAdd(NameOf(end)!, place));
        }
    }

    /// <summary>Adds a flow by what it takes from each compartment and gives to each. <see cref="Reactions"/> finds its ends.</summary>
    public void AddReaction(string? name, List<(string Compartment, Expr Amount)> terms, Expr rate, Place place)
    {
        (string Compartment, Expr Amount)[] changes =
        [
            .. terms
                .GroupBy(term => term.Compartment, term => term.Amount)
                .Select(same => (same.Key, Reactions.Net([.. same])))
                .Where(change => !change.Item2.IsZero),
        ];
        Flows.Add(
            changes.Length > 0
                ? new Flow(null, null, rate, name) { Stoichiometry = changes }
                : throw new InputException(Code.Syntax, "The flow gives back all that it takes.", "Change one of its sides.", place)
        );
        Array.ForEach(changes, change => _flowEnds.TryAdd(change.Compartment, place));
        if (name is not null && !_flowRates.TryAdd(name, [rate]))
        {
            _flowRates[name].Add(rate);
        }
    }

    public List<Compartment> Compartments(List<Target> stems)
    {
        List<Compartment> compartments = [];
        foreach (Target stem in stems)
        {
            Family? family = scope.Families.GetValueOrDefault(stem.Name);
            foreach (string name in family?.Keys().Select(key => family.Members[key].Name) ?? [stem.Name])
            {
                (Given? equation, Given? initial) = (
                    _given[(int)Aspect.Rate].GetValueOrDefault(name),
                    _given[(int)Aspect.Initial].GetValueOrDefault(name)
                );
                if (equation is not null && _flowEnds.ContainsKey(name))
                {
                    problems.Add(
                        new Diagnostic(
                            Code.DefinedTwice,
                            $"{name} has an equation, and appears in a flow too.",
                            "Describe each compartment in one of the two ways.",
                            equation.Place
                        )
                    );
                }

                compartments.Add(
                    new Compartment(
                        name,
                        equation?.Value,
                        initial?.Value,
                        initial?.Place ?? equation?.Place ?? _flowEnds.GetValueOrDefault(name)
                    )
                    {
                        Stem = stem.Name,
                    }
                );
            }
        }

        return compartments.Count <= Limits.Compartments
            ? compartments
            : throw TooManyCompartments(compartments.Count, source.PlaceOf(stems[^1].Span));
    }

    public List<Definition> Definitions()
    {
        List<Definition> definitions = [];
        foreach ((string name, Given given) in _given[(int)Aspect.Value])
        {
            Given? initial = _given[(int)Aspect.Initial].GetValueOrDefault(name);
            definitions.Add(
                given.Value is null && initial is not null
                    ? new Definition(name, initial.Value, initial.Place)
                    : new Definition(name, given.Value, given.Place) { Initial = initial?.Value }
            );
            if (_flowRates.Remove(name))
            {
                problems.Add(
                    new Diagnostic(
                        Code.DefinedTwice,
                        $"{name} is also the name of a flow.",
                        "Give one of the two another name.",
                        given.Place
                    )
                );
            }
        }

        foreach ((string name, List<Expr> rates) in _flowRates)
        {
            definitions.Add(new Definition(name, Expr.Sum(rates), null, DefinitionKind.Flow));
        }

        foreach (Family family in scope.Families.Values.Where(family => family.HasTotal))
        {
            Expr[] members = [.. family.Keys().Select(key => family.Members[key])];
            definitions.Add(
                new Definition(
                    family.Name,
                    members.Length < 2 ? Expr.Sum(members) : Expr.Apply(Op.GroupSum, members),
                    null,
                    DefinitionKind.GroupTotal
                )
            );
        }

        return definitions;
    }

    /// <summary>Reports members that were used but that no statement defines.</summary>
    public void CheckPromises()
    {
        foreach (
            (Family family, Dictionary<long, Promise> promises) in scope.Promised.Where(entry =>
                entry.Value.Count > entry.Key.Members.Count
            )
        )
        {
            Promise[] broken = [.. promises.Keys.Where(key => !family.Members.ContainsKey(key)).Select(key => promises[key])];
            string[] names = [.. broken.Select(promise => promise.Symbol.Name)];
            problems.Add(
                new Diagnostic(
                    Code.UnknownName,
                    $"{Printable.List(names, most: 3)} {(names.Length == 1 ? "is" : "are")} used but not defined.",
                    "A statement leaves out the groups for which an index runs out of range. Add one for them.",
                    broken[0].Place
                )
            );
        }
    }

    private static Expr Enrol(Expansion expansion, Family family, long key) =>
        family.Members.TryGetValue(key, out Expr? member) ? member : (family.Members[key] = expansion.Promise(family, key));

    private void Set(Aspect aspect, string name, Given given)
    {
        Dictionary<string, Given> table = _given[(int)aspect];
        Given? earlier = table.GetValueOrDefault(name);
        if (earlier?.Value is null || (given.Value is not null && given.FreeIndices < earlier.FreeIndices))
        {
            table[name] = given;
        }
        else if (given.Value is not null && given.FreeIndices == earlier.FreeIndices && given.Value != earlier.Value)
        {
            string shown =
                aspect == Aspect.Rate ? name + "'"
                : aspect == Aspect.Initial ? $"{name}({scope.Start})"
                : name;
            throw new InputException(
                Code.DefinedTwice,
                $"{shown} is already given on line {earlier.Place.Line}.",
                "Remove one of the two.",
                given.Place
            );
        }
    }

    private sealed record Given(Expr? Value, int FreeIndices, Place Place);
}
