using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Modeling;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>A plan's measures and columns, compiled for step functions. No path is stored: each answer is gathered as the run goes.</summary>
internal sealed class Questions
{
    private const string EventsOfFlows = "events";

    private readonly ProcessBuilder _builder;
    private readonly Model _model;
    private readonly ExprFold<Expr> _resolved;
    private readonly ExprFold<Expr> _isDefined;
    private readonly ExprFold<int> _pass;
    private readonly ExprFold<Dependence> _dependence;
    private readonly Dictionary<Expr, Question> _bySlot = [];
    private readonly Dictionary<Expr, Expr> _asked = [];
    private readonly Expr _start,
        _end;

    public Questions(ProcessBuilder builder, IReadOnlyList<Expr> measures, IReadOnlyList<Expr> columns)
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
                : node.Op == Op.Call && node.Name is not (MeasureNames.Rate or EventsOfFlows) ? Ask(node.MapArgs(resolved))
                : node.MapArgs(resolved)
        );
        _pass = new ExprFold<int>(
            (node, pass) => _bySlot.GetValueOrDefault(node)?.Pass ?? node.Args.Select(arg => pass[arg]).DefaultIfEmpty().Max()
        );
        _isDefined = new ExprFold<Expr>(IsDefined);

        Expr[] values = [.. measures.Select(measure => Constant(_resolved[measure]))],
            series = [.. columns.Select(column => _resolved[column])];
        All = [.. _bySlot.Values];
        Passes = Math.Max(Math.Max(1, _pass[Expr.Apply(Op.Sum, values)]), 1 + _pass[Expr.Apply(Op.Sum, series)]);
        Measures = Compiled(values.Select(Strict), isHot: false);
        Columns = Compiled(series.Select(Strict), isHot: series.Length > 0);
        Windows = Compiled(All.SelectMany(each => new[] { Strict(each.From), Strict(each.To), _isDefined[each.Call] }), isHot: false);
    }

    /// <summary>Inner ones first.</summary>
    public Question[] All { get; }

    /// <summary>How often each run is made, from the same random numbers.</summary>
    public int Passes { get; }

    public int StartSlot { get; }

    public int EndSlot { get; }

    /// <summary>The measures, from the answers and the parameters at the start.</summary>
    public Routine Measures { get; }

    public Routine Columns { get; }

    /// <summary>For each question its two times, and whether the answers that it rests on are defined.</summary>
    public Routine Windows { get; }

    /// <summary>The measure that counts the events of some flows, named or not, given by their places among the model's.</summary>
    public static Expr CountOf(IEnumerable<int> flows) =>
        Expr.Call(MeasureNames.Total, Expr.Call(EventsOfFlows, [.. flows.Select(flow => Expr.Number(flow))]));

    /// <summary>An expression with numbers for the answers in it.</summary>
    public Expr WithAnswers(Expr expr, double[] state) =>
        expr.Replace(node => _bySlot.TryGetValue(node, out Question? inner) ? Expr.Number(state[inner.Slot]) : null);

    /// <summary>Whether a question's times may differ from run to run.</summary>
    public bool HasChanceWindow(Question question) => question.From.Nodes().Concat(question.To.Nodes()).Any(_bySlot.ContainsKey);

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

    private Expr Ask(Expr call)
    {
        if (!_asked.TryGetValue(call, out Expr? answer))
        {
            _asked[call] = answer = Rephrased(call) ?? Add(NewQuestion(call));
        }

        return answer;
    }

    private Expr Add(Question question)
    {
        _bySlot[Inputs.State(question.Slot)] = question;
        return Inputs.State(question.Slot);
    }

    private Expr? Rephrased(Expr call)
    {
        Expr At(Expr subject, Expr time) => Ask(Expr.Call(MeasureNames.At, subject, time));
        if (call.Name == MeasureNames.Total && Counter(call.Args[0]) is { } counter)
        {
            return call.Args is [_, var from, var to] ? At(counter, to) - At(counter, from) : At(counter, _end);
        }

        // A count may jump over a level, so "I = 100" is asked as "I has reached 100". It cannot jump over zero.
        if (
            call is { Name: MeasureNames.When, Args: [{ Op: Op.Equal, Args: [var left, var right] }, .. var window] }
            && !(right.IsZero && _builder.IsCount(left))
        )
        {
            Expr gap = left - right,
                side = At(gap, window is [var from, var to] ? Expr.Apply(Op.Min, from, to) : _start);
            return Ask(call.WithArgs([Expr.Apply(Op.LessOrEqual, gap * side, Expr.Zero), .. window]));
        }

        return null;
    }

    // The events so far of a flow, or of a sum or difference of flows; null for anything else.
    private Expr? Counter(Expr subject)
    {
        if (FlowsIn(subject) is { } flows)
        {
            return _builder.Counter(flows);
        }

        Expr?[] terms = subject.Op is Op.Sum or Op.Negate ? Array.ConvertAll(subject.Args, Counter) : [null];
        return Array.Exists(terms, term => term is null) ? null : subject.WithArgs(terms!);
    }

    private int[]? FlowsIn(Expr subject)
    {
        if (subject is { Op: Op.Call, Name: EventsOfFlows })
        {
            return Array.ConvertAll(subject.Args, flow => (int)flow.Value);
        }

        if (
            subject.Op == Op.Symbol
            && _model.Layout.DefinitionAt(subject.Name) is >= 0 and int at
            && _model.Parts.Definitions[at] is { Value: { } value } named
        )
        {
            return named.Kind != DefinitionKind.Flow ? FlowsIn(value)
                : Enumerable.Range(0, _model.Flows.Count).Where(flow => _model.Flows[flow].Name == named.Name).ToArray() is [_, ..] flows
                    ? flows
                : null;
        }

        int[]?[] terms = subject.Op is Op.Sum or Op.GroupSum ? Array.ConvertAll(subject.Args, FlowsIn) : [null];
        return Array.Exists(terms, term => term is null) ? null : [.. terms.SelectMany(term => term!)];
    }

    private Question NewQuestion(Expr call)
    {
        (int slot, int pass) = (_builder.NewSlot(), _pass[call] + 1);
        if (call.Name is MeasureNames.R0 or MeasureNames.Equilibrium)
        {
            return new Question.OfModel(call, slot, pass == 1 ? 0 : pass, _start);
        }

        Expr subject = call.Args[0];
        if (call.Name is MeasureNames.At or MeasureNames.Final)
        {
            return new Question.Reading(
                call,
                slot,
                pass,
                call.Name == MeasureNames.At ? Constant(call.Args[1]) : _end,
                Compiled([subject], isHot: false)
            );
        }

        (Expr from, Expr to) = call.Args.Length == 3 ? (Constant(call.Args[1]), Constant(call.Args[2])) : (_start, _end);
        if (_builder.Observed(subject).Uses(Op.Time))
        {
            return new Question.Searched(call, slot, pass, from, to);
        }

        (int window, _) = (_builder.NewSlot(), _builder.NewSlot());
        return new Question.Running(call, slot, pass, from, to, window, Accumulate(call, Inputs.State(window), Inputs.State(window + 1)));
    }

    // A stretch counts for a window if it begins by the last time and ends after the first.
    private int Accumulate(Expr call, Expr first, Expr last)
    {
        (Expr subject, bool isWindowed) = (_builder.Followed(call.Args[0]), call.Args.Length == 3);
        Expr since = isWindowed ? Expr.Apply(Op.Max, Expr.Time, first) : Expr.Time;
        Expr isInside = isWindowed
            ? Both(Expr.Apply(Op.LessOrEqual, Expr.Time, last), Expr.Apply(Op.Less, first, _builder.Until))
            : Expr.One;
        switch (call.Name)
        {
            case MeasureNames.Total:
                Expr length = Expr.Apply(Op.Min, _builder.Until, last) - since;
                return NewAccumulator(0, sum => Expr.If(Expr.Apply(Op.Less, Expr.Zero, length), sum + (subject * length), sum));
            case MeasureNames.When:
                return NewAccumulator(double.NaN, time =>
                    Expr.If(Both(Both(isInside, subject), Expr.Apply(Op.Not, IsNumber(time))), since, time)
                );
        }

        bool isPeak = call.Name is MeasureNames.Peak or MeasureNames.PeakTime,
            isCount = _builder.IsCount(call.Args[0]);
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
        return call.Name is MeasureNames.Peak or MeasureNames.Trough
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
