using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>Works out the bounds and priors that name other values, and finds which of them follow fitted ones.</summary>
internal sealed class FitStatements
{
    // A formula that moves by less when a value moves by a tenth holds that value only in terms that cancel, as S(0) + I(0) may.
    private const double Rounding = 1e-12;

    // A fitted value without bounds is tried this many times its guess away.
    private const double Far = 1e6;

    private readonly Model _model;
    private readonly IReadOnlyList<FittedValue> _written;
    private readonly Dictionary<string, int> _positions;
    private readonly FittedValue?[] _stated;
    private readonly bool[] _isBegun;
    private readonly double[] _guesses;
    private readonly ExprFold<double> _atStart;
    private readonly ExprFold<Expr> _inFitted;

    private FitStatements(Model model)
    {
        (_model, _written, _atStart) = (model, model.Parts.Fitted, model.AtStart());
        _positions = _written.Index().ToDictionary(each => each.Item.Target, each => each.Index);
        (_stated, _isBegun) = (new FittedValue?[_written.Count], new bool[_written.Count]);
        _guesses = [.. _written.Select(value => _atStart[Expr.Symbol(value.Target)])];
        _inFitted = new ExprFold<Expr>(
            (node, fold) =>
                node.Op == Op.Symbol && _positions.TryGetValue(node.Name, out int k) ? _written[k].Symbol
                : node.Op is Op.Symbol or Op.Time or Op.Initial
                    ? model.MeaningAtStart(node) is { } meaning ? fold[meaning]
                        : Expr.Number(_atStart[node])
                : node.MapArgs(fold)
        );
    }

    /// <exception cref="InputException">The bounds or a prior are impossible at the model's values.</exception>
    public static List<FittedValue> Of(Model model)
    {
        if (model.Parts.Fitted.All(value => value.Written is null))
        {
            return [.. model.Parts.Fitted];
        }

        var statements = new FitStatements(model);
        return [.. model.Parts.Fitted.Select((_, k) => statements.Stated(k))];
    }

    private static Expr Tighter(Op op, Expr one, Expr other) =>
        one.Literal is double.PositiveInfinity or double.NegativeInfinity ? other
        : other.Literal is double.PositiveInfinity or double.NegativeInfinity || one == other ? one
        : Expr.Apply(op, one, other);

    private int PositionOf(Expr leaf) => _positions[(leaf.Op == Op.Initial ? leaf.Args[0] : leaf).Name];

    private double Value(Expr formula, int moved = -1, double to = 0) =>
        formula.Evaluate(leaf => PositionOf(leaf) is var k && k == moved ? to : _guesses[k]);

    private FittedValue Stated(int k)
    {
        if (_stated[k] is null)
        {
            Interruption.Check();
            _isBegun[k] = true;
            _stated[k] = _written[k].Written is { } written ? Worked(k, written) : _written[k];
            _guesses[k] = _stated[k]!.GuessFrom(_guesses[k]);
        }

        return _stated[k]!;
    }

    private FittedValue Worked(int k, FitFormulas written)
    {
        Expr[] formulas = Array.ConvertAll(written.Numbers, number => _inFitted[number]);
        int[] named = [.. formulas.SelectMany(formula => formula.Symbols()).Distinct().Select(name => _positions[name])];

        // Its own name means its first guess, as in "fit b in b/2..2*b". So does any name that would close a circle.
        int[] circular = Array.FindAll(named, other => _isBegun[other] && _stated[other] is null);
        int[] earlier = [.. named.Except(circular)];
        Array.ForEach(earlier, other => Stated(other));
        double[] numbers = Array.ConvertAll(formulas, formula => Value(formula));
        if (Array.Exists(numbers, double.IsNaN) && _model.Parts.Definitions.FirstOrDefault(each => each.Column is not null) is { } awaited)
        {
            throw new InputException([StartValues.Missing(awaited)]);
        }

        bool Moves(int at, int other) =>
            !(Math.Abs(Value(formulas[at], other, (1.1 * _guesses[other]) + 0.1) - numbers[at]) <= Rounding * Math.Abs(numbers[at]))
            && formulas[at].Symbols().Contains(_written[other].Target);
        Expr Followed(Expr formula, int at) =>
            Array.Exists(earlier, other => Moves(at, other))
                ? new ExprFold<Expr>(
                    (node, fold) =>
                        node.Op is not (Op.Symbol or Op.Initial) ? node.MapArgs(fold)
                        : circular.Contains(PositionOf(node)) ? Expr.Number(_guesses[PositionOf(node)])
                        : node
                )[formula]
                : Expr.Number(numbers[at]);
        Expr[] followed = [.. formulas.Select(Followed)];
        Expr[] arguments = followed[(written.HasBounds ? 2 : 0)..];

        // The centre is the last argument but one, in the two families that reach below zero.
        bool CanBeNegative(int other) =>
            new[] { _stated[other]!.Lower, _stated[other]!.Upper }
                .Select(end => double.IsFinite(end) ? end : Math.Sign(end) * Far * (1 + Math.Abs(_guesses[other])))
                .Any(end => Value(arguments[^2], other, end) < 0);
        FittedValue stated = written.With(_model, numbers, arguments.Length > 1 && Array.Exists(earlier, CanBeNegative)) with
        {
            Unfollowed =
            [
                .. circular
                    .Where(other => other != k && Enumerable.Range(0, formulas.Length).Any(at => Moves(at, other)))
                    .Select(other => _written[other].Name),
            ],
        };
        if (!Array.Exists(followed, formula => formula.Uses(Op.Symbol)))
        {
            return stated;
        }

        Prior? family = arguments.Length == 0 ? null : Prior.Of(stated.Prior!.Kind, stated.Prior.Arguments);
        bool endsAtArguments = family?.Kind is PriorKind.Uniform or PriorKind.LogUniform;
        Expr End(int side, double stood, double ofFamily) =>
            written.HasBounds
                ? Tighter(side == 0 ? Op.Max : Op.Min, followed[side], endsAtArguments ? arguments[side] : Expr.Number(ofFamily))
            : endsAtArguments ? arguments[side]
            : Expr.Number(stood);
        Expr Plain(Expr end) => end.Uses(Op.Symbol) ? end : Expr.Number(Value(end));
        return stated with
        {
            Tie = new Tie(
                Plain(End(0, stated.Lower, family?.Lower ?? double.NegativeInfinity)),
                Plain(End(1, stated.Upper, family?.Upper ?? double.PositiveInfinity)),
                arguments
            ),
        };
    }
}
