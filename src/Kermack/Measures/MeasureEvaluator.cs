using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>Answers measures, inner ones first. The model is solved only if a measure needs it.</summary>
/// <param name="model">The model.</param>
/// <param name="solve">Gives its run.</param>
internal sealed class MeasureEvaluator(Model model, Func<Trajectory> solve)
{
    private Trajectory? _trajectory;
    private ExprFold<Expr>? _resolved;

    /// <summary>Answers <c>R0()</c> and <c>equilibrium(x)</c>, given the call with its argument resolved.</summary>
    public Func<Expr, double>? Analyse { get; init; }

    private Trajectory Trajectory => _trajectory ??= solve();

    private RunSpan Run => Trajectory.Run;

    /// <summary>A measure's value; NaN where it has none.</summary>
    public double Evaluate(Expr measure) => Constant(Resolve(measure), measure);

    /// <summary>An expression with each measure in it replaced by its value. One that rests on an undefined measure is undefined.</summary>
    public Expr Resolve(Expr expr) => (_resolved ??= new ExprFold<Expr>(Resolved))[expr];

    /// <summary>The error for a measure that still changes with time once its calls are answered.</summary>
    public static InputException NotOneNumber(Model model, Expr value, Expr asWritten)
    {
        ExprFold<Dependence> dependence = model.Layout.Dependences();
        Expr changing = value.Nodes().FirstOrDefault(node => node.Args.Length == 0 && dependence[node] != Dependence.None) ?? asWritten;
        string name = changing is { Op: Op.Call, Name: MeasureNames.Effective } ? changing.Name : model.Printer.Print(changing);
        return new InputException(
            Code.BadMeasure,
            $"{name} changes with time, and a measure is one number.",
            $"Say which value is meant, as in final({name}), peak({name}) or {name}(20)."
        );
    }

    public static InputException OutsideRun(RunSpan run, double time) =>
        new(
            Code.BadMeasure,
            $"The measure asks for {run.Model.Parts.TimeName} = {NumberText.Rounded(time)}, but the run goes from {NumberText.Rounded(run.Start)} to {NumberText.Rounded(run.End)}.",
            run.IsBefore(time, run.Start)
                ? "Ask for a time in the run. In a measure a product needs its *."
                : $"Run for longer: {Mention.Until.With(NumberText.Rounded(time))}"
        );

    private static bool IsUndefined(Expr value) => value.Op == Op.Number && double.IsNaN(value.Value);

    private Expr Resolved(Expr node, ExprFold<Expr> resolved)
    {
        if (!node.Uses(Op.Call))
        {
            return node;
        }

        Expr inner = node.MapArgs(resolved);
        if (
            node.Op == Op.If
            && !IsUndefined(inner.Args[0])
            && model.Layout.Dependences()[inner.Args[0]] == Dependence.None
            && !inner.Args[0].Uses(Op.Call)
        )
        {
            return inner.Args[Constant(inner.Args[0], node) != 0 ? 1 : 2];
        }

        return Array.Find(inner.Args, IsUndefined) ?? (MeasureCall.Of(inner) is { } call ? Expr.Number(Answer(call)) : inner);
    }

    private double Constant(Expr value, Expr asWritten) =>
        model.Layout.Dependences()[value] == Dependence.None && !value.Uses(Op.Call)
            ? value.Literal ?? model.AtStart()[value]
            : throw NotOneNumber(model, value, asWritten);

    private double Answer(MeasureCall call)
    {
        if (call.Kind == MeasureKind.OfModel)
        {
            return Analyse?.Invoke(call.Subject)
                ?? throw new InputException(
                    Code.BadMeasure,
                    $"{call.Subject.Name}() cannot be used here.",
                    "Ask for it as a measure of its own."
                );
        }

        if (call.Kind == MeasureKind.Value)
        {
            return ValueAt(call.Subject, call.Time is { } time ? TimeIn(time) : Run.End);
        }

        (double from, double to) = call.Window is { } window ? (TimeIn(window.From), TimeIn(window.To)) : (Run.Start, Run.End);
        (double first, double last) = Run.IsBefore(to, from) ? (to, from) : (from, to);
        if (call.Kind == MeasureKind.Onset)
        {
            call = call with { Subject = call.Subject.Replace(node => AsReaching(node, first)) };
        }

        var search = new WindowSearch(Run, call, first, last);
        Trajectory.Scan(search.Finder);
        return call.Kind == MeasureKind.Integral ? search.Answer * (first == from ? 1 : -1) : search.Answer;
    }

    // A curve passes a level between two representable times, so "I = 100" is asked as "I has reached 100".
    private Expr? AsReaching(Expr node, double first) =>
        node is { Op: Op.Equal, Args: [var left, var right] } && (model.Layout.Dependences()[node] != Dependence.None || node.Uses(Op.Call))
            ? ValueAt(left - right, first) > 0
                ? Expr.Apply(Op.LessOrEqual, left, right)
                : Expr.Apply(Op.LessOrEqual, right, left)
            : node.Op == Op.Not
                ? node
                : null;

    private double ValueAt(Expr subject, double time)
    {
        double value = double.NaN;
        Trajectory.Scan(new Sampler(Run, [subject], 1, _ => time, (_, _, values) => value = values[0]));
        return value;
    }

    private double TimeIn(Expr moment)
    {
        double time = Constant(moment, moment);
        return !Run.IsBefore(time, Run.Start) && !Run.IsBefore(Run.End, time) && !double.IsNaN(time) ? time : throw OutsideRun(Run, time);
    }
}
