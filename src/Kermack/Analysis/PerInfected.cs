using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>Writes rates as so much for each infected person. It remembers every node, so for a large model it must not be kept.</summary>
internal sealed class PerInfected
{
    // Over less than the root of the rounding error, a secant loses more to cancellation than the tangent is off.
    private const double ShortestSecant = 1e-8;

    private static readonly Expr Variable = Expr.SymbolOf(SymbolKind.Auxiliary, label: "argument");

    private readonly ModelLayout _layout;
    private readonly ExprFold<Expr> _held;
    private readonly ExprFold<Expr> _uninfected;
    private readonly ExprFold<Expr> _linear;
    private readonly bool[] _isInfected;
    private readonly Drivers _drivers;

    /// <param name="layout">The model's names.</param>
    /// <param name="isInfected">For each compartment.</param>
    /// <param name="rewriter">Writes formulas out, given what stands for each compartment.</param>
    public PerInfected(ModelLayout layout, bool[] isInfected, Func<Func<int, Expr>, ExprFold<Expr>> rewriter)
    {
        (_layout, _isInfected, _held, _drivers) = (layout, isInfected, rewriter(Inputs.State), new Drivers(layout));
        _uninfected = rewriter(at => isInfected[at] ? Expr.Zero : Inputs.State(at));
        _linear = new ExprFold<Expr>((node, _) => Linear(node));
    }

    public Expr LinearPart(Expr rate) => _linear[rate];

    public Expr WithNobodyInfected(Expr rate) => _uninfected[rate];

    public Expr InProportionTo(Expr rate, string name) => PerHead(rate, name) is { } each ? _held[each] * Expr.Symbol(name) : _linear[rate];

    /// <summary>The rate with a factor taken out; null where it has no such factor.</summary>
    public Expr? PerHead(Expr rate, string name, int depth = 12)
    {
        Expr? Inner(Expr node) => depth == 0 ? null : PerHead(node, name, depth - 1);
        switch (rate.Op)
        {
            case Op.Symbol:
                return rate.Name == name ? Expr.One
                    : _layout.FormulaOf(rate) is { } formula ? Inner(formula)
                    : null;
            case Op.Negate or Op.Divide or Op.Share:
                return Inner(rate.Args[0]) is { } top ? rate.WithArgs([top, .. rate.Args[1..]]) : null;
            case Op.Power when rate.Args[1].Literal == 2:
                return Inner(rate.Args[0]) is { } once ? once * rate.Args[0] : null;
            case Op.Sum:
                Expr[] terms = [.. rate.Args.Select(Inner).TakeWhile(term => term is not null).OfType<Expr>()];
                return terms.Length == rate.Args.Length ? Expr.Sum(terms) : null;
            case Op.Product:
                for (int at = 0; at < rate.Args.Length; at++)
                {
                    if (Inner(rate.Args[at]) is { } rest)
                    {
                        return Expr.Product([.. rate.Args[..at], rest, .. rate.Args[(at + 1)..]]);
                    }
                }

                return null;
            default:
                return null;
        }
    }

    // The part of a value that is in proportion to the infected.
    private Expr Linear(Expr node)
    {
        Expr[] args = node.Args;
        switch (node.Op)
        {
            case Op.Symbol:
                return _layout.FormulaOf(node) is { } formula ? _linear[formula]
                    : _layout.StateOf(node) is >= 0 and int state && _isInfected[state] ? node
                    : Expr.Zero;
            case Op.Initial or (>= Op.Less and <= Op.Not):
                return Expr.Zero;
            case Op.Sum or Op.GroupSum:
                return Expr.Sum(args.Select(arg => _linear[arg]));
            case Op.Negate:
                return -_linear[args[0]];
            case Op.If:
                return Expr.If(_held[args[0]], _linear[args[1]], _linear[args[2]]);
            case Op.Divide:
                return _linear[args[0]] / _held[args[1]];
            case Op.Share:
                return _linear[args[0]].IsZero ? Expr.Zero : node.WithArgs([_linear[args[0]], _held[args[1]]]);
        }

        int at = Array.FindIndex(args, arg => !_linear[arg].IsZero && _uninfected[arg].IsZero);

        // In (ε + βI)(N - I) no factor vanishes. The infected act through the one that they drive, and the other is the susceptible.
        at =
            at >= 0
                ? at
                : Array.FindLastIndex(args, arg => !_linear[arg].IsZero && Array.Exists(_drivers.Of(arg), each => _isInfected[each]));
        at = at >= 0 ? at : Array.FindLastIndex(args, arg => !_linear[arg].IsZero);
        return at < 0 ? Expr.Zero
            : node.Op == Op.Product ? Expr.Product(args.Select((arg, each) => each == at ? _linear[arg] : _held[arg]))
            : Secant(node, at) * _linear[args[at]];
    }

    // The mean slope of a function between no infection and the present, which tends to its derivative.
    private Expr Secant(Expr node, int at)
    {
        Expr function = node.WithArgs([.. node.Args.Select((arg, each) => each == at ? Variable : _held[arg])]);
        (Expr now, Expr none) = (_held[node.Args[at]], _uninfected[node.Args[at]]);
        Expr floor = function.With(leaf => leaf == Variable ? none : null);
        Expr isNear = Expr.Apply(Op.LessOrEqual, Expr.Apply(Op.Abs, now - none), floor.IsZero ? Expr.Zero : Expr.Number(ShortestSecant));
        return Expr.If(
            isNear,
            function.Differentiate(Variable).Replace(leaf => leaf == Variable ? none : null),
            (_held[node] - floor) / (now - none)
        );
    }
}
