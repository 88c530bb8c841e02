using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// The equations of the infected, written as x' = (F - V) x with rates per infected person: βSI/N is (βS/N) times I, where S
/// and N keep their present values. With nobody infected F and V are the derivatives of van den Driessche and Watmough (2002);
/// in any other state they give the effective number. Entries read the state through <see cref="Inputs.State"/>.
/// </summary>
internal sealed class LinearInfection
{
    private static readonly Expr Variable = Expr.Symbol("#argument");

    private readonly ModelLayout _layout;
    private readonly ExprFold<Expr> _held;
    private readonly ExprFold<Expr> _uninfected;
    private readonly ExprFold<Expr> _linear;
    private readonly bool[] _isInfected;

    /// <param name="model">The model.</param>
    /// <param name="rewriter">Writes formulas out, given what stands for each compartment.</param>
    public LinearInfection(Model model, Func<Func<int, Expr>, ExprFold<Expr>> rewriter)
    {
        _layout = model.Layout;
        int count = _layout.Compartments.Length;
        Infected = [.. model.Infection.Infected.Select(name => _layout[name].Index)];
        _isInfected = new bool[count];
        Array.ForEach(Infected, at => _isInfected[at] = true);
        _held = rewriter(Inputs.State);
        _uninfected = rewriter(at => _isInfected[at] ? Expr.Zero : Inputs.State(at));
        _linear = new ExprFold<Expr>((node, _) => Linear(node));

        var (births, moves) = (new List<Expr>?[count], new List<Expr>?[count]);
        HashSet<Flow> isNew = new(model.Infection.NewInfections, ReferenceEqualityComparer.Instance);
        HashSet<string?> bred = [.. model.Infection.Susceptible.Count > 0 ? [] : isNew.Where(flow => flow.From is null).Select(flow => flow.To)];
        foreach (Flow flow in model.Flows)
        {
            (int from, int to) = (InfectedAt(flow.From), InfectedAt(flow.To));
            if (from >= 0 && flow.To is null && bred.Contains(flow.From) && Crowding(model, flow) is { } crowding)
            {
                (births[from] ??= []).Add(-crowding);
                continue;
            }

            if (from >= 0)
            {
                (moves[from] ??= []).Add(-InProportionTo(flow.Rate, flow.From!));
            }

            if (to >= 0)
            {
                ((isNew.Contains(flow) ? births : moves)[to] ??= []).Add(from >= 0 ? InProportionTo(flow.Rate, flow.From!) : _linear[flow.Rate]);
            }
        }

        // The uninfected get rows of the identity in V, so that it can be solved in the model's own numbering.
        Entries = Array.FindAll(Infected, at => births[at] is not null);
        Births = new Jacobian(_layout, Array.ConvertAll(births, terms => Expr.Sum(terms ?? [])));
        Moves = new Jacobian(_layout, [.. moves.Select((terms, at) => _isInfected[at] ? Expr.Sum(terms ?? []) : -Expr.Symbol(_layout.Compartments[at]))]);
        Arrivals = [.. Infected.Select(at => _uninfected[_layout.Rates[at]]).Where(rate => !rate.IsZero)];
    }

    /// <summary>Positions in the state.</summary>
    public int[] Infected { get; }

    /// <summary>The infected compartments that new infections enter.</summary>
    public int[] Entries { get; }

    /// <summary>F.</summary>
    public Jacobian Births { get; }

    /// <summary>-V.</summary>
    public Jacobian Moves { get; }

    /// <summary>The rates of the infected that may go on when nobody is infected, such as imported cases.</summary>
    public Expr[] Arrivals { get; }

    private int InfectedAt(string? name) => name is not null && _layout[name].Index is var at && _isInfected[at] ? at : -1;

    // In βNI - βI², the second term is no way out of infection: it is contacts that are wasted on those not susceptible.
    private Expr? Crowding(Model model, Flow loss)
    {
        if (PerHead(loss.Rate, loss.From!) is not { } each || _layout.Dependences()[each] != Dependence.State)
        {
            return null;
        }

        string[] others = [.. new Drivers(_layout).Of(each).Select(at => model.Compartments[at])];
        return others.Length == 0 ? null : InProportionTo(loss.Rate, Array.Find(others, name => InfectedAt(name) >= 0) ?? loss.From!);
    }

    private Expr InProportionTo(Expr rate, string name) => PerHead(rate, name) is { } each ? _held[each] * Expr.Symbol(name) : _linear[rate];

    // The rate with a factor taken out; null where it has no such factor.
    private Expr? PerHead(Expr rate, string name, int depth = 12)
    {
        Expr? Inner(Expr node) => depth == 0 ? null : PerHead(node, name, depth - 1);
        switch (rate.Op)
        {
            case Op.Symbol:
                return rate.Name == name ? Expr.One : _layout.FormulaOf(rate) is { } formula ? Inner(formula) : null;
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
                return _layout.FormulaOf(node) is { } formula ? _linear[formula] : _layout.StateOf(node) is >= 0 and int state && _isInfected[state] ? node : Expr.Zero;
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
        Expr isNear = Expr.Apply(Op.LessOrEqual, Expr.Apply(Op.Abs, now - none), floor.IsZero ? Expr.Zero : Expr.Number(1e-8));
        return Expr.If(isNear, function.Differentiate(Variable).Replace(leaf => leaf == Variable ? none : null), (_held[node] - floor) / (now - none));
    }
}
