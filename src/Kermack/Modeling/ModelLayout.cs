using System.Runtime.InteropServices;
using Kermack.Algebra;

namespace Kermack.Modeling;

internal enum Role
{
    Compartment,
    Parameter,
    Formula,
    Series,
}

/// <summary>What a value changes with between events.</summary>
internal enum Dependence
{
    None,

    /// <summary>Time alone.</summary>
    Time,

    /// <summary>Compartments, and perhaps time too.</summary>
    State,
}

/// <summary>What a name is, and its position among its kind.</summary>
internal sealed record Slot(Role Role, int Index, Dependence Dependence, Expr? Formula = null);

/// <summary>
/// The part of a model that its values do not touch: which names are states, parameters and formulas, and the rates.
/// Models that differ only in their values share one layout, and with it their compiled code.
/// </summary>
internal sealed class ModelLayout
{
    private readonly Dictionary<string, Slot> _slots;
    private readonly Dictionary<string, int> _definitionAt;

    /// <summary>The parts must be free of cycles (<see cref="Cycles"/>).</summary>
    public ModelLayout(ModelParts parts)
    {
        (_slots, _definitionAt) = (new(parts.Compartments.Count + parts.Definitions.Count), new(parts.Definitions.Count));
        Compartments = [.. parts.Compartments.Select(compartment => compartment.Name)];
        Rates = RatesOf(parts);
        Series = parts.Series;
        for (int i = 0; i < Compartments.Length; i++)
        {
            _slots[Compartments[i]] = new Slot(Role.Compartment, i, Dependence.State);
            Ops |= Rates[i].Ops;
        }

        for (int i = 0; i < Series.Count; i++)
        {
            _slots[Series[i].Name] = new Slot(Role.Series, i, Dependence.Time);
        }

        for (int i = 0; i < parts.Definitions.Count; i++)
        {
            _definitionAt[parts.Definitions[i].Name] = i;
            Ops |= parts.Definitions[i].Value?.Ops ?? 0;
        }

        ExprFold<Dependence> dependence = Dependences(name =>
            _definitionAt.TryGetValue(name, out int at) ? parts.Definitions[at].Value ?? Expr.Zero : null
        );
        List<string> parameters = [];
        foreach (Definition definition in parts.Definitions)
        {
            Dependence found = definition.Value is null or { Op: Op.Number } ? Dependence.None : dependence[definition.Value];
            if (found == Dependence.None && definition.Kind == DefinitionKind.Written)
            {
                _slots[definition.Name] = new Slot(Role.Parameter, parameters.Count, found);
                parameters.Add(definition.Name);
            }
            else
            {
                _slots[definition.Name] = new Slot(Role.Formula, 0, found, definition.Value);
            }
        }

        Parameters = [.. parameters];
    }

    public string[] Compartments { get; }

    public string[] Parameters { get; }

    /// <summary>Each compartment's rate of change, in terms of formulas.</summary>
    public Expr[] Rates { get; }

    public IReadOnlyList<Series> Series { get; }

    /// <summary>The operations in all rates and definitions, as in <see cref="Expr.Ops"/>.</summary>
    public ulong Ops { get; }

    /// <summary>What a name is. A compartment's name with a prime is a formula: its rate.</summary>
    public Slot this[string name] => Find(name) ?? throw new KeyNotFoundException($"The model has no '{name}'.");

    public static Expr[] RatesOf(ModelParts parts)
    {
        Dictionary<string, List<Expr>> terms = new(parts.Compartments.Count);
        void Add(string? compartment, Expr term)
        {
            if (compartment is not null)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(terms, compartment, out _) ??= new(2)).Add(term);
            }
        }

        foreach (Flow flow in parts.Flows)
        {
            if (flow.Stoichiometry is null && flow.Tallies.Count == 0)
            {
                Add(flow.From, -flow.Rate);
                Add(flow.To, flow.Rate);
                continue;
            }

            foreach ((string compartment, Expr amount) in flow.Changes)
            {
                Add(compartment, amount * flow.Rate);
            }
        }

        return
        [
            .. parts.Compartments.Select(compartment => compartment.Equation ?? Expr.Sum(terms.GetValueOrDefault(compartment.Name, []))),
        ];
    }

    public Slot? Find(string name) =>
        _slots.GetValueOrDefault(name)
        ?? (
            name.EndsWith('\'') && _slots.GetValueOrDefault(name[..^1]) is { Role: Role.Compartment } owner
                ? new Slot(Role.Formula, 0, Dependence.State, Rates[owner.Index])
                : null
        );

    /// <summary>The position of a name in <see cref="ModelParts.Definitions"/>, or -1.</summary>
    public int DefinitionAt(string name) => _definitionAt.GetValueOrDefault(name, -1);

    /// <summary>What a symbol stands for, where it is a formula.</summary>
    public Expr? FormulaOf(Expr node) => node.Op == Op.Symbol ? Find(node.Name)?.Formula : null;

    /// <summary>The position of a symbol in the state, or -1.</summary>
    public int StateOf(Expr node) => node.Op == Op.Symbol && Find(node.Name) is { Role: Role.Compartment } slot ? slot.Index : -1;

    /// <summary>Tells what expressions change with. Names that the model does not have count as constant.</summary>
    public ExprFold<Dependence> Dependences() => Dependences(_ => null);

    /// <summary>Writes formulas out, leaving compartments, parameters, series, time and values at the start.</summary>
    public ExprFold<Expr> Inliner() =>
        new(
            (node, inline) =>
                FormulaOf(node) is { } formula ? inline[formula]
                : node.Op == Op.Initial ? node
                : node.MapArgs(inline)
        );

    /// <summary>Differentiates through formulas, given the slope of each compartment (by position) and of time.</summary>
    public ExprFold<Expr> Slopes(Func<int, Expr> ofState, Expr ofTime) =>
        Derivative.Along(
            (leaf, slope) =>
                leaf.Op == Op.Time ? ofTime
                : FormulaOf(leaf) is { } formula ? slope[formula]
                : StateOf(leaf) is >= 0 and int state ? ofState(state)
                : Expr.Zero
        );

    private ExprFold<Dependence> Dependences(Func<string, Expr?> unplaced) =>
        new(
            (node, dependence) =>
            {
                switch (node.Op)
                {
                    case Op.Time:
                        return Dependence.Time;
                    case Op.Initial:
                        return Dependence.None;
                    case Op.Symbol:
                        return Find(node.Name)?.Dependence ?? (unplaced(node.Name) is { } value ? dependence[value] : Dependence.None);
                }

                Dependence most = Dependence.None;
                for (int i = 0; i < node.Args.Length && most != Dependence.State; i++)
                {
                    most = (Dependence)Math.Max((int)most, (int)dependence[node.Args[i]]);
                }

                return most;
            }
        );
}
