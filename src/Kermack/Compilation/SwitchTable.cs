using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Compilation;

internal enum SwitchKind
{
    /// <summary>The mode is the argument's sign: -1, 0 or 1.</summary>
    Sign,

    /// <summary>The mode is the argument rounded down.</summary>
    Floor,

    /// <summary>The mode is the row of a series. The next three slots hold that row's time, value and slope.</summary>
    Row,

    /// <summary>A sign that marks the top of a smooth pulse or the middle of a ramp. Nothing reads it; stopping there keeps them from being missed.</summary>
    Turn,
}

/// <summary>A value that changes only in jumps. Its present value, the mode, has a slot among the parameters.</summary>
/// <param name="Kind">How the mode follows from the argument.</param>
/// <param name="Key">Equal for the same switch in any table of one model.</param>
/// <param name="Argument">In terms of the modes of earlier switches.</param>
/// <param name="Slot">Where the mode is kept.</param>
internal sealed record Switch(SwitchKind Kind, Expr Key, Expr Argument, int Slot)
{
    public Series? Series { get; init; }
}

/// <summary>
/// Takes the jumps and kinks out of expressions. Each comparison, <c>min</c>, <c>max</c>, <c>abs</c>, <c>floor</c>, <c>mod</c>
/// and series is rewritten to read a mode that is held fixed during a step, so the solver sees only smooth functions, and
/// stops where a mode changes.
/// </summary>
internal sealed class SwitchTable
{
    private static readonly Expr Half = Expr.Number(0.5);

    // The operations that can be a switch, hide one, need a slot, or overflow.
    private static readonly ulong Eventful = Mask(
        Op.Time,
        Op.Initial,
        Op.Call,
        Op.Exp,
        Op.Cosh,
        Op.Abs,
        Op.Sign,
        Op.Floor,
        Op.Ceiling,
        Op.Round,
        Op.Factorial,
        Op.Min,
        Op.Max,
        Op.Mod,
        Op.Less,
        Op.LessOrEqual,
        Op.Equal
    );

    private readonly ExprFold<Dependence> _dependence;
    private readonly ExprFold<Expr> _rewrite;
    private readonly ExprFold<bool> _mayPulse = new(
        (node, mayPulse) => node.Op == Op.Time || (node.Uses(Op.Time) && !node.IsGentle && Array.Exists(node.Args, arg => mayPulse[arg]))
    );
    private readonly OverflowGuard _overflow;
    private readonly Dictionary<Expr, Expr> _modes = [];
    private readonly HashSet<Expr> _watched = [];
    private readonly ulong _suspect;

    public SwitchTable(ModelLayout layout)
    {
        (Layout, Size, _dependence) = (layout, layout.Parameters.Length, layout.Dependences());
        _suspect = (layout.Ops & Eventful) != 0 || layout.Series.Count > 0 ? Eventful | Mask(Op.Symbol) : Eventful;
        _rewrite = new ExprFold<Expr>((node, _) => Rewritten(node));
        _overflow = new OverflowGuard(layout, _dependence);
    }

    public ModelLayout Layout { get; }

    /// <summary>The length of the parameter vector: the model's parameters, then the slots made here.</summary>
    public int Size { get; private set; }

    /// <summary>Whether the table's user fills <see cref="EffectiveSlot"/>.</summary>
    public bool TakesEffective { get; init; }

    /// <summary>Where <c>Reff</c> is kept, if it is read. It has no formula, so what reads it is left as written and has no slope.</summary>
    public int? EffectiveSlot { get; private set; }

    /// <summary>The switches that depend on time alone, inner ones first.</summary>
    public List<Switch> OfTime { get; } = [];

    /// <summary>The switches that depend on compartments, inner ones first.</summary>
    public List<Switch> OfState { get; } = [];

    /// <summary>The slots that hold values at the start, with what each is the value of.</summary>
    public List<(int Slot, Expr Of)> Initials { get; } = [];

    public bool HasGivenSlopes { get; private set; }

    /// <summary>The smooth form of an expression. A call is taken as the rate of change of its argument.</summary>
    public Expr Rewrite(Expr expr) => (expr.Ops & _suspect) == 0 ? expr : WatchTurns(expr, _rewrite[expr]);

    /// <summary>The slope of a rewritten expression along a curve, whose own slopes follow the compartments in the state vector.</summary>
    public ExprFold<Expr> SlopesAlongCurve()
    {
        HasGivenSlopes = true;
        return Layout.Slopes(state => Inputs.State(Layout.Compartments.Length + state), Expr.One);
    }

    public static bool ReadsEffective(Expr expr) => expr.Uses(Op.Call) && expr.Nodes().Any(node => node is { Op: Op.Call, Args: [] });

    private static ulong Mask(params ReadOnlySpan<Op> ops)
    {
        ulong mask = 0;
        foreach (Op op in ops)
        {
            mask |= 1UL << (int)op;
        }

        return mask;
    }

    private static Expr IsBelow(Expr left, Expr right) => Expr.Apply(Op.Less, left, right);

    private Expr Smooth(Expr node) => (node.Ops & _suspect) == 0 ? node : _rewrite[node];

    private Expr Rewritten(Expr node)
    {
        switch (node.Op)
        {
            case Op.Initial:
                Initials.Add((Size, node.Args[0]));
                return Inputs.Parameter(Size++);
            case Op.Call when node.Args.Length == 0 ? !TakesEffective : ReadsEffective(node):
                throw new InputException(
                    Code.MisplacedEffective,
                    "Reff cannot be used here.",
                    "Ask for it, not for its rate of change, in a single deterministic run."
                );
            case Op.Call when node.Args.Length == 0:
                return Inputs.Parameter(EffectiveSlot ??= Size++);
            case Op.Call:
                return Layout.Slopes(state => Rewrite(Layout.Rates[state]), Expr.One)[Smooth(node.Args[0])];
            case Op.Symbol:
                Slot slot = Layout[node.Name];
                return slot.Role == Role.Series ? SeriesPiece(node, Layout.Series[slot.Index])
                    : slot.Formula is { } formula
                    && Smooth(formula) is var smooth
                    && (smooth != formula || slot.Dependence == Dependence.Time)
                        ? smooth
                    : node;
        }

        Dependence dependence = _dependence[node];
        if (dependence == Dependence.Time && node.Op is Op.Exp or Op.Tanh or Op.Atan)
        {
            // A logistic ramp is steepest where its argument is zero. Two of them make a window that has no turn of its own.
            Watch(Smooth(node.Args[0]));
        }

        return (dependence == Dependence.None || ReadsEffective(node) ? null : Switched(node))
            ?? _overflow.Guarded(MapArguments(node, watchesTurns: dependence == Dependence.State));
    }

    private Expr MapArguments(Expr node, bool watchesTurns)
    {
        Expr[] args = Array.ConvertAll(node.Args, arg => watchesTurns ? WatchTurns(arg, Smooth(arg)) : Smooth(arg));
        return args.AsSpan().SequenceEqual(node.Args) ? node : node.WithArgs(args);
    }

    private Expr? Switched(Expr node)
    {
        (Expr x, Expr y) = (node.Args.ElementAtOrDefault(0) ?? node, node.Args.ElementAtOrDefault(1) ?? Expr.Zero);
        return node.Op switch
        {
            Op.Less or Op.LessOrEqual or Op.Equal => Expr.Apply(node.Op, Order(x, y), Expr.Zero),
            Op.Sign => Order(x, Expr.Zero),
            Op.Abs => Expr.If(IsBelow(Order(x, Expr.Zero), Expr.Zero), -Smooth(x), Smooth(x)),
            Op.Min => Expr.If(IsBelow(Order(y, x), Expr.Zero), Smooth(y), Smooth(x)),
            Op.Max => Expr.If(IsBelow(Order(x, y), Expr.Zero), Smooth(y), Smooth(x)),
            Op.Floor => Mode(SwitchKind.Floor, x),
            Op.Factorial => Expr.Apply(Op.Factorial, x.Op is Op.Floor or Op.Ceiling ? Smooth(x) : Mode(SwitchKind.Floor, x)),
            Op.Ceiling => -Mode(SwitchKind.Floor, -x),
            Op.Round => Order(x, Expr.Zero) * Mode(SwitchKind.Floor, Expr.Apply(Op.Abs, x) + Half),
            Op.Mod => Smooth(x) - (Smooth(y) * Mode(SwitchKind.Floor, x / y)),
            _ => null,
        };
    }

    // The sign of left - right. Both ways round share one switch, which a slide along it relies on.
    private Expr Order(Expr left, Expr right) =>
        right.IsZero || (!left.IsZero && left.GetHashCode() <= right.GetHashCode())
            ? Mode(SwitchKind.Sign, left - right)
            : -Mode(SwitchKind.Sign, right - left);

    private Expr Mode(SwitchKind kind, Expr argument)
    {
        Expr key = Expr.Apply(kind == SwitchKind.Floor ? Op.Floor : Op.Sign, argument);
        if (!_modes.TryGetValue(key, out Expr? mode))
        {
            Expr smooth = Smooth(argument);
            (_dependence[argument] == Dependence.State ? OfState : OfTime).Add(new Switch(kind, key, smooth, Size));
            _modes[key] = mode = Inputs.Parameter(Size++);
        }

        return mode;
    }

    private Expr SeriesPiece(Expr symbol, Series series)
    {
        OfTime.Add(new Switch(SwitchKind.Row, symbol, Expr.Time, Size) { Series = series });
        (Expr time, Expr value, Expr slope) = (Inputs.Parameter(Size + 1), Inputs.Parameter(Size + 2), Inputs.Parameter(Size + 3));
        Size += 4;
        return series.IsLinear ? value + (slope * (Expr.Time - time)) : value;
    }

    private Expr WatchTurns(Expr original, Expr smooth)
    {
        if (smooth.Uses(Op.Time) && _dependence[original] == Dependence.Time && _mayPulse[smooth])
        {
            Watch(smooth.Differentiate(Expr.Time));
        }

        return smooth;
    }

    private void Watch(Expr sign)
    {
        if (_mayPulse[sign] && WithoutScale(sign) is var shape && _watched.Add(shape))
        {
            OfTime.Add(new Switch(SwitchKind.Turn, shape, shape, Size++));
        }
    }

    // Factors that only events can change move no turn. Without them, runs that differ in an amplitude share their turns.
    private Expr WithoutScale(Expr slope) =>
        slope.Op switch
        {
            Op.Negate => WithoutScale(slope.Args[0]),
            Op.Product => Expr.Product(slope.Args.Where(factor => !IsScale(factor)).Select(WithoutScale)),
            Op.Divide when IsScale(slope.Args[1]) => WithoutScale(slope.Args[0]),
            _ => slope,
        };

    private bool IsScale(Expr factor) =>
        _dependence[factor] == Dependence.None && factor.Symbols().All(name => Layout.Find(name) is not null);
}
