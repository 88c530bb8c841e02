using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Inference.Gradients;

/// <summary>
/// The derivatives of an experiment's rates, events and observations by its <see cref="Slots"/>. Unlike the sensitivity equations they
/// do not multiply with the unknowns. Threads share it.
/// </summary>
internal sealed class LinearisedExperiment
{
    /// <param name="plain">The experiment's code without derivatives.</param>
    public LinearisedExperiment(CompiledExperiment plain)
    {
        (Plain, Model model) = (plain, plain.System.Template);
        (ModelLayout layout, CompiledModel compiled) = (model.Layout, CompiledModel.Of(model));
        Expr[][] observed =
        [
            .. plain.Readers.Select(
                (reader, at) =>
                    plain.Placing(reader.Series) is var placed
                        ? Array.ConvertAll(plain.System.Formulas[(2 * at)..((2 * at) + 2)], each => placed[each])
                        : []
            ),
        ];
        int count = layout.Compartments.Length;
        int RiseOf(Expr leaf) => leaf.Kind == SymbolKind.StateEntry && leaf.Position < 2 * count ? leaf.Position - count : -1;
        IEnumerable<Expr> Leaves(Expr[] formulas) => Expr.Apply(Op.Sum, formulas).Nodes().Where(node => node.Op == Op.Symbol);
        Slots = new Slots(
            model,
            plain.Readers.SelectMany(
                (reader, at) =>
                    Leaves(observed[at])
                        .Select(RiseOf)
                        .Where(state => state >= 0)
                        .SelectMany(state => reader.Ends.Select((end, row) => (state, reader.Begins![row], end)))
            )
        );

        Jacobian = new Jacobian(layout, compiled.SmoothRates, byParameters: true);
        Rates = new Routine(layout, [.. compiled.SmoothRates, .. Jacobian.Entries], isHot: true, isTuned: true);
        Readings =
        [
            .. plain.Readers.Select(
                (reader, at) =>
                {
                    Expr[] inputs = [.. Leaves(observed[at]).Where(leaf => Slots.Of(leaf) >= 0 || RiseOf(leaf) >= 0)];
                    Expr[] slopes = [.. inputs.SelectMany(input => observed[at].Select(formula => formula.Differentiate(input)))];
                    return new Reading(
                        reader with
                        {
                            Routine = new Routine(layout, slopes.Length > 0 ? slopes : [Expr.Zero], isHot: true),
                        },
                        Array.ConvertAll(inputs, input => Math.Max(Slots.Of(input), RiseOf(input))),
                        [
                            .. reader.Ends.Select(
                                (_, row) =>
                                    Array.ConvertAll(inputs, input =>
                                        RiseOf(input) < 0 ? -1 : Slots.Open.SlotOf(reader.Begins![row], RiseOf(input))
                                    )
                            ),
                        ]
                    );
                }
            ),
        ];
        ILookup<int, (int, int)> rows = plain
            .Readers.SelectMany((reader, series) => reader.Ends.Select((stop, row) => (stop, series, row)))
            .ToLookup(each => each.stop, each => (each.series, each.row));
        Stops = [.. plain.Stops.Select((time, stop) => new Stop(time, [.. rows[stop]], [.. Slots.Open.KeptAt[stop]]))];
        StatesRead = [.. Readings.SelectMany(reading => reading.Inputs).Where(slot => slot < count).Distinct()];

        Events = [.. model.Parts.Events.Select(Linearised)];
        Followers = FollowersOf(model);
        Start = StartOf(model);
        Levels = Level.Of(model).FindAll(level => Array.Exists(Slots.Partials(level.Formula), partial => partial.Slot != Slots.Time));
        LevelSlopes = [.. Levels.Select(level => Array.FindAll(Slots.Partials(level.Formula), partial => partial.Slot != Slots.Time))];
        ExprFold<Expr>? pace = Levels.Count > 0 ? compiled.Switches.Table.SlopesAlongCurve() : null;
        LevelValues = pace is null
            ? null
            : new Routine(
                layout,
                [
                    .. Levels.SelectMany(level => new[] { level.Formula, pace[level.Formula] }),
                    .. LevelSlopes.SelectMany(partials => partials.Select(partial => partial.Slope)),
                ],
                isHot: false
            );
    }

    public CompiledExperiment Plain { get; }

    public Slots Slots { get; }

    /// <summary>That of the rates, by compartments and parameters.</summary>
    public Jacobian Jacobian { get; }

    /// <summary>The rates, and then the Jacobian's entries.</summary>
    public Routine Rates { get; }

    public Reading[] Readings { get; }

    public Stop[] Stops { get; }

    /// <summary>The compartments that some observation needs.</summary>
    public int[] StatesRead { get; }

    /// <summary>The initial values and the start time, from the unknowns.</summary>
    public Update Start { get; }

    public Event[] Events { get; }

    /// <summary>The parameters whose definitions name what events assign, each after those that it names.</summary>
    public Update[] Followers { get; }

    /// <summary>What sets off the changes whose time can move.</summary>
    public List<Level> Levels { get; }

    public (int Slot, Expr Slope)[][] LevelSlopes { get; }

    /// <summary>For each of <see cref="Levels"/> its g and dg/dt, and then all their slopes. Null where there is none.</summary>
    public Routine? LevelValues { get; }

    private static Expr DefinitionOf(Model model, int parameter) =>
        model.Parts.Definitions[model.Layout.DefinitionAt(model.Layout.Parameters[parameter])].Value!;

    private Event Linearised(ModelEvent change)
    {
        Assignment[] draws = [.. change.Assignments.Where(each => each.IsDraw)];
        return new Event(
            new Update(
                [.. change.Assignments.Select(each => Slots.Of(Expr.Symbol(each.Target)))],
                [
                    .. change.Assignments.Select(each =>
                        each.IsDraw ? [(Slots.Drawn(Array.IndexOf(draws, each)), each.Factor)] : Slots.Partials(each.Value * each.Factor)
                    ),
                ]
            ),
            Array.ConvertAll(draws, each => new Draw(
                Draws.KindOf(each.Value),
                each.Value.Args,
                Array.ConvertAll(each.Value.Args, Slots.Partials)
            ))
        );
    }

    private Update[] FollowersOf(Model model)
    {
        int firstAssigned = Slots.States + Plain.System.UnknownCount;
        var depth = new ExprFold<int>(
            (node, fold) =>
                node.Op == Op.Symbol && Slots.Of(node) >= firstAssigned
                    ? 1 + fold[DefinitionOf(model, Slots.Of(node) - Slots.States)]
                    : node.Args.Select(arg => fold[arg]).DefaultIfEmpty().Max()
        );
        return
        [
            .. Enumerable
                .Range(firstAssigned, Slots.Time - firstAssigned)
                .Select(slot => (Slot: slot, Definition: DefinitionOf(model, slot - Slots.States)))
                .Where(each => depth[each.Definition] > 0)
                .OrderBy(each => depth[each.Definition])
                .Select(each => new Update([each.Slot], [Slots.Partials(each.Definition)])),
        ];
    }

    private Update StartOf(Model model)
    {
        int firstAssigned = Slots.States + Plain.System.UnknownCount;
        var inUnknowns = new ExprFold<Expr>(
            (node, fold) =>
                node.Op == Op.Symbol && Slots.Of(node) >= firstAssigned
                    ? fold[DefinitionOf(model, Slots.Of(node) - Slots.States)]
                    : node.MapArgs(fold)
        );
        (int Slot, Expr Value)[] values =
        [
            .. model.Parts.Compartments.Select((each, state) => (state, each.Initial!)),
            .. Enumerable.Range(firstAssigned, Slots.Time - firstAssigned).Select(slot => (slot, DefinitionOf(model, slot - Slots.States))),
            (Slots.Time, model.Parts.Start),
        ];
        return new Update(
            Array.ConvertAll(values, each => each.Slot),
            Array.ConvertAll(values, each => Slots.Partials(inUnknowns[each.Value]))
        );
    }

    /// <summary>How a series changes with the slots.</summary>
    /// <param name="Reader">Its routine gives, for each input, the slope of the centre and that of the spread.</param>
    /// <param name="Inputs">The slots that it reads.</param>
    /// <param name="Kept">For each row and input: the slot that is taken off it to give a rise, or -1.</param>
    internal sealed record Reading(CompiledExperiment.Reader Reader, int[] Inputs, int[][] Kept);

    /// <summary>A time at which rows are read, and after them totals are put by for later rows.</summary>
    internal sealed record Stop(double Time, (int Series, int Row)[] Rows, (int Slot, int State)[] Kept);

    /// <summary>An <see cref="UpdateEntry"/> as formulas.</summary>
    internal sealed record Update(int[] Targets, (int Slot, Expr Slope)[][] Partials);

    internal sealed record Event(Update Update, Draw[] Draws);

    internal sealed record Draw(PriorKind Kind, Expr[] Arguments, (int Slot, Expr Slope)[][] Partials);
}
