using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Formats.Writing;

/// <summary>
/// A model in the few notions that all targets share: constants, formulas, compartments, values that only events change, and
/// events that go by a condition. Constants and formulas each come after what they use.
/// </summary>
internal sealed class PlainModel
{
    private readonly Export _export;
    private readonly Model _model;
    private readonly HashSet<string> _setByEvents;
    private readonly Dictionary<string, (string Own, string Flag)> _handedOver = [];
    private readonly ExprFold<bool> _changes;
    private readonly ExprFold<Expr> _plain;
    private readonly ExprFold<Expr> _atStart;
    private readonly ExprFold<double> _number;

    public PlainModel(Export export)
    {
        (_export, _model, _number) = (export, export.Model, export.Model.AtStart());
        if (Draws.In(export.Source).FirstOrDefault() is { } draw)
        {
            throw export.Refusal(
                $"the draw {draw.Target} ~ {Printable.Shortened(export.Source.Printer.Print(draw.Value))}",
                draw.Place,
                "Convert it to .epi or LaTeX, or give the event a value with = in place of the draw."
            );
        }

        export.Warnings.AddRange(Export.Unwritten(export.Source, export.Target));
        _setByEvents = [.. _model.Parts.EventTargets()];
        _changes = new ExprFold<bool>(Changes);
        _plain = new ExprFold<Expr>(Plain);
        _atStart = new ExprFold<Expr>(
            (node, atStart) =>
                node.Op switch
                {
                    Op.Time or Op.Initial => atStart[_model.MeaningAtStart(node)!],
                    Op.Symbol when _changes[node] => _model.MeaningAtStart(node) is { } meaning
                        ? atStart[meaning]
                        : throw export.Refusal($"the start of {node.Name}, which has no value", mend: "Give it one."),
                    Op.Symbol => _plain[node],
                    _ => Basic(node.MapArgs(atStart)),
                }
        );

        Array.ForEach([.. _model.Parts.Definitions], definition => _ = _plain[Expr.Symbol(definition.Name)]);
        Expr Named(Flow flow) => flow.Name is { } name && _model.Layout[name].Formula == flow.Rate ? Expr.Symbol(name) : flow.Rate;
        Expr[] rates = ModelLayout.RatesOf(
            _model.Parts with
            {
                Flows = [.. _model.Parts.Flows.Select(flow => flow with { Rate = Named(flow) })],
            }
        );
        Compartments =
        [
            .. _model.Parts.Compartments.Select(
                (each, at) => each with { Equation = _plain[rates[at]], Initial = each.Initial is null ? null : _atStart[each.Initial] }
            ),
        ];
        Events = [.. _model.Parts.Events.SelectMany(Conditional)];
    }

    public List<Definition> Constants { get; } = [];

    public List<Definition> Formulas { get; } = [];

    /// <summary>What only events change, with its value at the start.</summary>
    public List<Definition> Settings { get; } = [];

    public List<Compartment> Compartments { get; }

    public List<ModelEvent> Events { get; }

    public static Trigger.When TriggerOf(ModelEvent change) => (Trigger.When)change.Trigger;

    /// <summary>An expression of the exported model in these notions.</summary>
    public Expr Of(Expr expr) => _plain[expr];

    /// <summary>The same as a model of ours, to ask for its values and its dependences.</summary>
    public Model AsModel() =>
        Model.From(
            new ModelParts
            {
                Start = Expr.Number(_model.Start),
                End = Expr.Number(_model.End),
                Compartments = Compartments,
                Definitions = [.. Constants, .. Settings, .. Formulas],
                Events = Events,
            }
        );

    /// <summary>The events for a target that carries each out at once, in the written order.</summary>
    /// <exception cref="InputException">An event needs more than that.</exception>
    public List<ModelEvent> ImmediateEvents()
    {
        _export.NoteConstraints();
        List<ModelEvent> events = Events.FindAll(change => change.Assignments.Count > 0);
        foreach (ModelEvent change in events)
        {
            string? need =
                change.Delay is not null ? "has a delay"
                : change.Priority is { Literal: null } ? "has a priority that is no plain number"
                : change.UsesTriggerValues || TriggerOf(change).Lapses ? "depends on what other events do at the same moment"
                : TriggerOf(change).Condition.Nodes(node => node.Op is Op.And or Op.Or or Op.Not).Any(IsFleeting)
                    ? "waits for two values to be exactly equal"
                : null;
            if (need is not null)
            {
                throw _export.Refusal($"the event '{change.Label}', which {need}", change.Place);
            }
        }

        return [.. events.OrderByDescending(change => change.Priority?.Literal ?? double.NegativeInfinity)];
    }

    /// <summary>The longest step that cannot pass over a window of time in a rate or a condition, or over two turns of an event.</summary>
    public double LongestStep()
    {
        Model model = AsModel();
        CompiledSwitches switches = CompiledModel.Of(model).Switches;
        double span = Math.Abs(model.End - model.Start),
            last = double.NaN;
        if (span == 0)
        {
            throw _export.Refusal("a run that ends where it starts", mend: $"Give it an end with {Mention.Until}.");
        }

        double shortest = _model
            .Parts.Events.Select(change => change.Trigger)
            .OfType<Trigger.Every>()
            .Select(every => _number[every.Period])
            .Append(span)
            .Min();
        var clock = new TimeSwitches(switches, switches.NewParameters(model), model.Start, model.End, watchesTurns: false);
        clock.MoveTo(model.Start, afresh: true);
        for (int count = 0; count < 10_000 && Math.Abs(clock.Next - model.Start) < span; count++)
        {
            shortest = Math.Abs(clock.Next - last) is var gap && gap > 1e-9 * span ? Math.Min(shortest, gap) : shortest;
            clock.MoveTo(last = clock.Next, afresh: false);
        }

        return shortest / 2;
    }

    private static Expr Basic(Expr node) =>
        node.Op switch
        {
            Op.Log2 => Expr.Apply(Op.Log, node.Args[0]) / Expr.Apply(Op.Log, Expr.Number(2)),
            Op.Round => Expr.Apply(Op.Sign, node.Args[0]) * Expr.Apply(Op.Floor, Expr.Apply(Op.Abs, node.Args[0]) + Expr.Number(0.5)),
            Op.Factorial when node.Args[0].Op is not (Op.Floor or Op.Ceiling) => node.WithArgs([Expr.Apply(Op.Floor, node.Args[0])]),
            _ => node,
        };

    private bool IsFleeting(Expr node) =>
        node.Op == Op.Equal
        && node.Nodes()
            .Any(part => part.Op == Op.Time || (part.Op == Op.Symbol && _model.Layout.Find(part.Name)?.Dependence > Dependence.None));

    private bool Changes(Expr node, ExprFold<bool> changes) =>
        node.Op switch
        {
            Op.Time => true,
            Op.Initial => false,
            Op.Symbol => _setByEvents.Contains(node.Name)
                || _model.Layout.StateOf(node) >= 0
                || (DefinitionOf(node)!.Value is { } value && changes[value]),
            _ => node.Args.Any(arg => changes[arg]),
        };

    private Definition? DefinitionOf(Expr symbol) => _model.Parts.Definitions.ElementAtOrDefault(_model.Layout.DefinitionAt(symbol.Name));

    // A name is filed when it is first met, after all that it uses.
    private Expr Plain(Expr node, ExprFold<Expr> plain)
    {
        if (node.Op == Op.Initial)
        {
            Expr value = _atStart[node];
            Constants.Add(new Definition(_export.NewName($"{node.Args[0].Name}_0"), value));
            return Expr.Symbol(Constants[^1].Name);
        }

        if (node.Op != Op.Symbol || DefinitionOf(node) is not { } definition)
        {
            return Basic(node.MapArgs(plain));
        }

        bool isSet = _setByEvents.Contains(node.Name),
            follows = definition.Value is not null && _changes[definition.Value];
        Expr? meaning = definition.Value is null ? null : plain[definition.Value];
        if (isSet && follows)
        {
            // It follows its definition until an event gives it a value of its own.
            (string own, string flag) = _handedOver[node.Name] = (_export.NewName(node.Name + "_own"), _export.NewName(node.Name + "_set"));
            Settings.AddRange([new Definition(own, Expr.Zero), new Definition(flag, Expr.Zero)]);
            meaning = Expr.If(Expr.Apply(Op.Less, Expr.Zero, Expr.Symbol(flag)), Expr.Symbol(own), meaning!);
        }

        (
            follows ? Formulas
            : isSet ? Settings
            : Constants
        ).Add(definition with { Value = meaning, Initial = null });
        return node;
    }

    private List<ModelEvent> Conditional(ModelEvent change)
    {
        if (change.Trigger.Times.Any(time => _changes[time]))
        {
            throw _export.Refusal(
                $"the event '{change.Label}', whose time other events move",
                change.Place,
                "Write it with a condition on t."
            );
        }

        change = change with
        {
            Assignments =
            [
                .. change
                    .Assignments.Select(each => each with { Value = _plain[each.Value], Factor = _plain[each.Factor] })
                    .SelectMany(each =>
                        _handedOver.TryGetValue(each.Target, out var parts)
                            ? [each with { Target = parts.Own }, new Assignment(parts.Flag, Expr.One)]
                            : new[] { each }
                    ),
            ],
            Delay = change.Delay is null ? null : _plain[change.Delay],
            Priority = change.Priority is null ? null : _plain[change.Priority],
        };
        ModelEvent From(Expr time, bool skipsStart) =>
            change with
            {
                Trigger = new Trigger.When(Expr.Apply(Op.LessOrEqual, _plain[time], Expr.Time))
                {
                    SkipsStart = skipsStart || _number[time] < _model.Start,
                },
            };

        return change.Trigger switch
        {
            Trigger.Every every => [Recurring(change, every)],
            Trigger.When { Condition: { Op: Op.Equal, Args: var sides }, Lapses: false } exact
                when sides.Contains(Expr.Time) && sides.Any(side => !_changes[side]) =>
            [
                From(sides.First(side => !_changes[side]), exact.SkipsStart),
            ],
            Trigger.When trigger => [change with { Trigger = trigger with { Condition = _plain[trigger.Condition] } }],
            _ =>
            [
                .. change
                    .Trigger.Times.DistinctBy(time => double.IsNaN(_number[time]) ? time : Expr.Number(_number[time]))
                    .Select(time => From(time, false)),
            ],
        };
    }

    // Three turns of 0.1 come to just over 0.3, which is after the row, the other events or the end at 0.3.
    // Where the sum drifts from a run's own times in this way, it is rounded to 13 digits.
    private Expr Due(Expr sum, Trigger.Every every)
    {
        const int Turns = 1000;
        (double first, double period) = (every.From is null ? _model.Start : _number[every.From], _number[every.Period]);
        if (!(period > 0 && double.IsFinite(first + (Turns * period))))
        {
            return sum;
        }

        var times = new Grid(first, first + (Turns * period), period);
        double largest = Math.Max(Math.Max(Math.Abs(first), Math.Abs(_model.End)), period);
        Expr scale = Expr.Number(Math.Pow(10, Math.Clamp(Math.Floor(13 - Math.Log10(largest)), 0, 22)));
        return Enumerable.Range(0, Turns).All(turn => times[turn] == first + (turn * period))
            ? sum
            : Expr.Apply(Op.Floor, (sum * scale) + Expr.Number(0.5)) / scale;
    }

    // A count of its turns tells when the next is due. The slack keeps rounding from losing the last one.
    private ModelEvent Recurring(ModelEvent change, Trigger.Every every)
    {
        (Expr period, Expr first) = (_plain[every.Period], _plain[every.From ?? _model.Parts.Start]);
        double missed = every.From is null ? 1 : Math.Ceiling((_model.Start - _number[every.From]) / _number[every.Period]);
        Settings.Add(new Definition(_export.NewName("turns"), Expr.Number(missed > 0 ? missed : 0)));
        Expr turns = Expr.Symbol(Settings[^1].Name),
            condition = Expr.Apply(Op.LessOrEqual, Due(first + (turns * period), every), Expr.Time);
        if (every.Until is not null)
        {
            condition = Expr.Apply(
                Op.And,
                condition,
                Expr.Apply(Op.Less, turns, ((_plain[every.Until] - first) / period) + Expr.Number(1e-9))
            );
        }

        return change with
        {
            Trigger = new Trigger.When(condition),
            Assignments = [.. change.Assignments, new Assignment(turns.Name, turns + Expr.One)],
        };
    }
}
