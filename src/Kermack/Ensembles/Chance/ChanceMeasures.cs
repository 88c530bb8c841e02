using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Modeling;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>A plan's measures and columns, compiled for step functions. No path is stored: each answer is gathered as the run goes.</summary>
internal sealed class ChanceMeasures
{
    private readonly ProcessBuilder _builder;
    private readonly Model _model;
    private readonly ExprFold<Expr> _resolved;
    private readonly ExprFold<Expr> _isDefined;
    private readonly ExprFold<int> _pass;
    private readonly ExprFold<Dependence> _dependence;
    private readonly Dictionary<Expr, PathFunctional> _bySlot = [];
    private readonly Dictionary<Expr, Expr> _asked = [];
    private readonly Expr _start,
        _end;

    public ChanceMeasures(ProcessBuilder builder, IReadOnlyList<Expr> measures, IReadOnlyList<Expr> columns)
    {
        if (measures.Concat(columns).SelectMany(asked => asked.Nodes()).Any(node => node is { Op: Op.Call, Name: MeasureNames.Effective }))
        {
            throw new InputException(
                Code.MisplacedEffective,
                "Reff is not computed in stochastic runs.",
                "Write it as a formula of the model, as in R_t = beta*S/(gamma*N), and ask for that."
            );
        }

        (_builder, _model, _dependence) = (builder, builder.Model, builder.Model.Layout.Dependences());
        (StartSlot, EndSlot) = (builder.NewSlot(), builder.NewSlot());
        (_start, _end) = (Inputs.State(StartSlot), Inputs.State(EndSlot));
        _resolved = new ExprFold<Expr>(
            (node, resolved) =>
                !node.Uses(Op.Call) ? node
                : MeasureCall.Of(node) is not null ? Ask(node.MapArgs(resolved))
                : node.MapArgs(resolved)
        );
        _pass = new ExprFold<int>(
            (node, pass) => _bySlot.GetValueOrDefault(node)?.Pass ?? node.Args.Select(arg => pass[arg]).DefaultIfEmpty().Max()
        );
        _isDefined = new ExprFold<Expr>(IsDefined);

        Expr[] values = [.. measures.Select(measure => Constant(_resolved[measure]))],
            series = [.. columns.Select(column => _resolved[column])];
        Functionals = [.. _bySlot.Values];
        Passes = Math.Max(Math.Max(1, _pass[Expr.Apply(Op.Sum, values)]), 1 + _pass[Expr.Apply(Op.Sum, series)]);
        Measures = Compiled(values.Select(Strict), isHot: false);
        Columns = Compiled(series.Select(Strict), isHot: series.Length > 0);
        Windows = Compiled(
            Functionals.SelectMany(each => new[] { Strict(each.From), Strict(each.To), _isDefined[each.Node] }),
            isHot: false
        );
    }

    /// <summary>Inner ones first.</summary>
    public PathFunctional[] Functionals { get; }

    /// <summary>How often each run is made, from the same random numbers.</summary>
    public int Passes { get; }

    public int StartSlot { get; }

    public int EndSlot { get; }

    /// <summary>The measures, from the answers and the parameters at the start.</summary>
    public Routine Measures { get; }

    public Routine Columns { get; }

    /// <summary>For each functional its two times, and whether the answers that it rests on are defined.</summary>
    public Routine Windows { get; }

    /// <summary>The measure that counts the events of some flows, named or not, given by their places among the model's.</summary>
    public static Expr CountOf(IEnumerable<int> flows) => Expr.Call(MeasureNames.Total, FlowCounters.Of(flows));

    /// <summary>An expression with numbers for the answers in it.</summary>
    public Expr WithAnswers(Expr expr, double[] state) =>
        expr.Replace(node => _bySlot.TryGetValue(node, out PathFunctional? inner) ? Expr.Number(state[inner.Slot]) : null);

    /// <summary>Whether a functional's times may differ from run to run.</summary>
    public bool HasChanceWindow(PathFunctional functional) =>
        functional.From.Nodes().Concat(functional.To.Nodes()).Any(_bySlot.ContainsKey);

    private static Expr Both(Expr one, Expr other) =>
        one.IsOne ? other
        : other.IsOne ? one
        : Expr.Apply(Op.And, one, other);

    private static Expr IsNumber(Expr value) => Expr.Apply(Op.Equal, value, value);

    private Routine Compiled(IEnumerable<Expr> outputs, bool isHot) => new(_model.Layout, [.. outputs.Select(_builder.Observed)], isHot);

    // As in a single solution, what rests on an undefined answer is undefined, unless it stands in a branch that is not taken.
    private Expr IsDefined(Expr node, ExprFold<Expr> isDefined) =>
        _bySlot.ContainsKey(node) ? IsNumber(node)
        : node is { Op: Op.If, Args: [var test, var then, var otherwise] } && _dependence[test] == Dependence.None
            ? Both(isDefined[test], Expr.If(test, isDefined[then], isDefined[otherwise]))
        : node.Args.Aggregate(Expr.One, (all, arg) => Both(all, isDefined[arg]));

    private Expr Strict(Expr value) => _isDefined[value].IsOne ? value : Expr.If(_isDefined[value], value, Expr.Number(double.NaN));

    private Expr Constant(Expr value) =>
        _dependence[value] == Dependence.None && !value.Uses(Op.Call) ? value : throw MeasureEvaluator.NotOneNumber(_model, value, value);

    private Expr Ask(Expr node)
    {
        if (!_asked.TryGetValue(node, out Expr? answer))
        {
            MeasureCall call = MeasureCall.Of(node)!.Value;
            _asked[node] = answer = Rephrased(node, call) ?? Add(NewFunctional(node, call));
        }

        return answer;
    }

    private Expr Add(PathFunctional functional)
    {
        _bySlot[Inputs.State(functional.Slot)] = functional;
        return Inputs.State(functional.Slot);
    }

    private Expr? Rephrased(Expr node, MeasureCall call)
    {
        Expr At(Expr subject, Expr time) => Ask(Expr.Call(MeasureNames.At, subject, time));
        if (call.Kind == MeasureKind.Integral && _builder.EventsOf(call.Subject) is { } counter)
        {
            return call.Window is var (from, to) ? At(counter, to) - At(counter, from) : At(counter, _end);
        }

        // A count may jump over a level, so "I = 100" is asked as "I has reached 100". It cannot jump over zero.
        if (
            call is { Kind: MeasureKind.Onset, Subject: { Op: Op.Equal, Args: [var left, var right] } }
            && !(right.IsZero && _builder.IsCount(left))
        )
        {
            Expr gap = left - right,
                side = At(gap, call.Window is var (from, to) ? Expr.Apply(Op.Min, from, to) : _start);
            return Ask(node.WithArgs([Expr.Apply(Op.LessOrEqual, gap * side, Expr.Zero), .. node.Args.AsSpan(1)]));
        }

        return null;
    }

    private PathFunctional NewFunctional(Expr node, MeasureCall call)
    {
        (int slot, int pass) = (_builder.NewSlot(), _pass[node] + 1);
        if (call.Kind == MeasureKind.OfModel)
        {
            return new PathFunctional.OfModel(node, slot, pass == 1 ? 0 : pass, _start);
        }

        if (call.Kind == MeasureKind.Value)
        {
            return new PathFunctional.Reading(
                node,
                slot,
                pass,
                call.Time is { } time ? Constant(time) : _end,
                Compiled([call.Subject], isHot: false)
            );
        }

        (Expr from, Expr to) = call.Window is { } times ? (Constant(times.From), Constant(times.To)) : (_start, _end);
        if (_builder.Observed(call.Subject).Uses(Op.Time))
        {
            return new PathFunctional.Searched(node, slot, pass, from, to);
        }

        (int window, _) = (_builder.NewSlot(), _builder.NewSlot());
        return new PathFunctional.Running(
            node,
            slot,
            pass,
            from,
            to,
            window,
            Accumulate(call, Inputs.State(window), Inputs.State(window + 1))
        );
    }

    // A stretch counts for a window if it begins by the last time and ends after the first.
    private int Accumulate(MeasureCall call, Expr first, Expr last)
    {
        (Expr subject, bool isWindowed) = (_builder.Followed(call.Subject), call.Window is not null);
        Expr since = isWindowed ? Expr.Apply(Op.Max, Expr.Time, first) : Expr.Time;
        Expr isInside = isWindowed
            ? Both(Expr.Apply(Op.LessOrEqual, Expr.Time, last), Expr.Apply(Op.Less, first, _builder.Until))
            : Expr.One;
        switch (call.Kind)
        {
            case MeasureKind.Integral:
                Expr length = Expr.Apply(Op.Min, _builder.Until, last) - since;
                return NewAccumulator(0, sum => Expr.If(Expr.Apply(Op.Less, Expr.Zero, length), sum + (subject * length), sum));
            case MeasureKind.Onset:
                return NewAccumulator(double.NaN, time =>
                    Expr.If(Both(Both(isInside, subject), Expr.Apply(Op.Not, IsNumber(time))), since, time)
                );
        }

        bool isPeak = !call.IsTrough,
            isCount = _builder.IsCount(call.Subject);
        Expr Beats(Expr best) =>
            Both(
                isInside,
                isCount
                    ? Expr.Apply(Op.Less, isPeak ? [best, subject] : [subject, best])
                    : Both(IsNumber(best), Expr.Apply(Op.Not, Expr.Apply(Op.LessOrEqual, isPeak ? [subject, best] : [best, subject])))
            );
        int extreme = NewAccumulator(isPeak ? double.NegativeInfinity : double.PositiveInfinity, best =>
            Expr.If(Beats(best), subject, best)
        );
        return !call.WantsTime
            ? extreme
            : NewAccumulator(double.NaN, time =>
                Expr.If(Beats(Inputs.State(extreme)), isCount ? since : Expr.If(IsNumber(subject), since, subject), time)
            );
    }

    private int NewAccumulator(double start, Func<Expr, Expr> update)
    {
        int slot = _builder.NewSlot();
        _builder.Accumulators.Add(new Accumulator(slot, start, update(Inputs.State(slot))));
        return slot;
    }
}
