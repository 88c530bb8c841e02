using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Ensembles.Lanes;

/// <summary>
/// Takes measures apart as <see cref="MeasureEvaluator"/> does, but for all runs at once. Each call becomes a probe whose
/// answer has an entry in the run's record. A probe that needs another's answer waits for a later pass over the run.
/// </summary>
internal sealed class LaneMeasures
{
    private static readonly Expr NaN = Expr.Number(double.NaN);

    private readonly RunSpan _run;
    private readonly ModelLayout _layout;
    private readonly RunRecord _record;
    private readonly ExprFold<Expr> _resolved;
    private readonly ExprFold<Expr> _isUndefined;
    private readonly ExprFold<Dependence> _dependence;
    private readonly HashSet<Expr> _answers = [];

    public LaneMeasures(RunSpan run, RunRecord record)
    {
        (_run, _layout, _record, _dependence) = (run, run.Model.Layout, record, run.Model.Layout.Dependences());
        (_resolved, _isUndefined) = (new ExprFold<Expr>(Resolved), new ExprFold<Expr>(Undefined));
    }

    public List<(ProbeSpec Probe, int Entry, int Pass)> Asked { get; } = [];

    /// <summary>The entries that take a compartment's or a parameter's value at the end of the first pass.</summary>
    public List<(Slot Of, int Entry)> Finals { get; } = [];

    /// <summary>The calls that are about the model and not its run, such as <c>R0()</c>.</summary>
    public List<(Expr Call, int Entry)> Analyses { get; } = [];

    /// <summary>False if something that must be one number changes with time, which the scalar engine will explain.</summary>
    public bool AreSound { get; private set; } = true;

    /// <summary>An expression with the answers to its calls as values at the start; NaN if it rests on an undefined one.</summary>
    public Expr Resolve(Expr expr) => Unless(_isUndefined[_resolved[expr]], _resolved[expr]);

    /// <summary>A measure in terms of the record.</summary>
    public Expr Measure(Expr measure) => _record.AtStart(Constant(Resolve(measure)));

    private static Expr Unless(Expr isUndefined, Expr value) => isUndefined.IsZero ? value : Expr.If(isUndefined, NaN, value);

    private static Expr Either(Expr one, Expr other) =>
        one.IsZero ? other
        : other.IsZero ? one
        : Expr.Apply(Op.Or, one, other);

    private Expr Constant(Expr value)
    {
        AreSound &= _dependence[value] == Dependence.None && !value.Uses(Op.Call);
        return AreSound ? value : NaN;
    }

    private Expr Resolved(Expr node, ExprFold<Expr> resolved)
    {
        if (!node.Uses(Op.Call))
        {
            return node;
        }

        if (node.Op != Op.Call || node.Name == MeasureNames.Rate)
        {
            return node.MapArgs(resolved);
        }

        if (MeasureCall.Of(node) is { Kind: not MeasureKind.OfModel })
        {
            Expr inner = node.MapArgs(resolved);
            return AsAnswer(Answer(MeasureCall.Of(inner)!.Value, _isUndefined[inner]));
        }

        Analyses.Add((node, _record.Add(pass: 0)));
        return AsAnswer(Inputs.State(Analyses[^1].Entry));
    }

    // A value at the start is what the rest of the code already takes for a constant of the run.
    private Expr AsAnswer(Expr value)
    {
        Expr answer = Expr.Apply(Op.Initial, value);
        _answers.Add(answer);
        return answer;
    }

    private Expr Undefined(Expr node, ExprFold<Expr> isUndefined)
    {
        if (node.Op == Op.Initial || !node.Uses(Op.Initial))
        {
            return _answers.Contains(node) ? Expr.Apply(Op.Not, Expr.Apply(Op.Equal, node, node)) : Expr.Zero;
        }

        if (node is { Op: Op.If, Args: [var condition, var then, var otherwise] } && _dependence[condition] == Dependence.None)
        {
            return Either(isUndefined[condition], Expr.If(condition, isUndefined[then], isUndefined[otherwise]));
        }

        Expr any = Expr.Zero;
        foreach (Expr arg in node.Args)
        {
            any = Either(any, isUndefined[arg]);
        }

        return any;
    }

    private Expr Answer(MeasureCall call, Expr isUndefined)
    {
        (Expr subject, Expr start, Expr end) = (call.Subject, Expr.Number(_run.Start), Expr.Number(_run.End));
        if (call.Kind == MeasureKind.Value)
        {
            Expr time = call.Time is { } moment ? Constant(moment) : end;
            return time == end && !subject.Uses(Op.Call)
                ? Unless(isUndefined, _layout.Inliner()[subject].Replace(AtEnd))
                : Inputs.State(Ask(new ProbeSpec(QuestionKind.Value, subject, time, time, isUndefined)));
        }

        (Expr from, Expr to) = call.Window is { } window ? (Constant(window.From), Constant(window.To)) : (start, end);
        var probe = new ProbeSpec(QuestionKind.Extreme, subject, Expr.Apply(Op.Min, from, to), Expr.Apply(Op.Max, from, to), isUndefined);
        switch (call.Kind)
        {
            case MeasureKind.Integral:
                Expr total = Inputs.State(Ask(probe with { Kind = QuestionKind.Integral }));
                return Expr.If(Expr.Apply(Op.Less, to, from), -total, total);
            case MeasureKind.Onset:
                Expr condition = subject.Replace(node => AsReaching(node, probe));
                return Inputs.State(Ask(probe with { Kind = QuestionKind.Onset, Subject = condition }));
            default:
                int entry = Ask(probe with { Subject = call.Height });
                return call.WantsTime ? Inputs.State(entry + 1)
                    : call.IsTrough ? -Inputs.State(entry)
                    : Inputs.State(entry);
        }
    }

    // "I = 100" is asked as "I has reached 100", from whichever side it starts on.
    private Expr? AsReaching(Expr node, ProbeSpec window)
    {
        if (node is not { Op: Op.Equal, Args: [var left, var right] } || _dependence[node] == Dependence.None)
        {
            return node.Op is Op.Not or Op.Initial ? node : null;
        }

        Expr gap = AsAnswer(Inputs.State(Ask(window with { Kind = QuestionKind.Value, Subject = left - right, Last = window.First })));
        return Expr.If(
            Expr.Apply(Op.Less, Expr.Zero, gap),
            Expr.Apply(Op.LessOrEqual, left, right),
            Expr.Apply(Op.LessOrEqual, right, left)
        );
    }

    private Expr? AtEnd(Expr node)
    {
        if (node.Op != Op.Symbol)
        {
            return node.Op == Op.Time ? Expr.Number(_run.End)
                : node.Op == Op.Initial ? node
                : null;
        }

        Slot slot = _layout[node.Name];
        if (slot.Role == Role.Series)
        {
            return Expr.Number(_layout.Series[slot.Index].At(_run.End));
        }

        int known = Finals.FindIndex(final => final.Of == slot);
        if (known < 0)
        {
            Finals.Add((slot, _record.Add(pass: 1)));
        }

        return Inputs.State(Finals[known < 0 ? Finals.Count - 1 : known].Entry);
    }

    private int Ask(ProbeSpec probe)
    {
        int known = Asked.FindIndex(asked => asked.Probe == probe);
        if (known >= 0)
        {
            return Asked[known].Entry;
        }

        int pass = 1 + _record.PassesFor(Expr.Apply(Op.Sum, probe.Subject, probe.First, probe.Last, probe.IsUndefined));
        Asked.Add((probe, _record.Add(pass), pass));
        if (probe.Kind == QuestionKind.Extreme)
        {
            _record.Add(pass);
        }

        return Asked[^1].Entry;
    }
}
