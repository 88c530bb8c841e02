using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>The variables of one calculation. Each is an atom: a name, or a part that is not rational, as is <c>exp(x)</c>.</summary>
internal sealed class Ring
{
    public const int HighestPower = 64;

    private readonly List<Expr> _atoms = [];
    private readonly Dictionary<Expr, int> _indices = [];
    private readonly ExprFold<RationalFunction> _reader;

    public Ring(WorkBudget budget)
    {
        Budget = budget;
        (Zero, One) = (new(this, []), Constant(1));
        _reader = new((node, _) => Convert(node));
        Writer = new(this);
    }

    public WorkBudget Budget { get; }

    public FormulaWriter Writer { get; }

    public Polynomial Zero { get; }

    public Polynomial One { get; }

    public int Count => _atoms.Count;

    public Dictionary<Polynomial, Factored> Factorizations { get; } = [];

    /// <summary>The sums that expressions divide by, which are likely factors of results.</summary>
    public List<Polynomial> Divisors { get; } = [];

    public Expr Atom(int variable) => _atoms[variable];

    public int IndexOf(Expr atom)
    {
        if (_indices.TryAdd(atom, Count))
        {
            Budget.Spend(Count >> 3);
            _atoms.Add(atom);
        }

        return _indices[atom];
    }

    public Polynomial Constant(BigInteger value) => value.IsZero ? Zero : new(this, [new(value, [])]);

    public RationalFunction Constant(Rational value) => RationalFunction.Of(Constant(value.Numerator), Constant(value.Denominator));

    public Polynomial Variable(int variable, int power = 1) => new(this, [One.Terms[0].WithPower(variable, power)]);

    /// <summary>Whether the variable also occurs inside one of the value's atoms, where algebra cannot reach it.</summary>
    public bool Hides(RationalFunction value, int variable)
    {
        foreach (int other in (int[])[.. value.Top.Variables, .. value.Bottom.Variables])
        {
            Expr atom = Atom(other);
            if (atom.Args.Length > 0 && atom.Nodes(node => node.Op != Op.Initial).Contains(Atom(variable)))
            {
                return true;
            }
        }

        return false;
    }

    public RationalFunction Read(Expr expr)
    {
        RationalFunction value = _reader[expr];
        for (int variable = Count - 1; variable >= 0; variable--)
        {
            if (Atom(variable).Op == Op.Sqrt && Math.Max(value.Top.Degree(variable), value.Bottom.Degree(variable)) > 1)
            {
                value = WithoutSquares(value.Top, variable) / WithoutSquares(value.Bottom, variable);
            }
        }

        return value;
    }

    public Expr Write(RationalFunction value) => Writer.Write(value);

    private RationalFunction WithoutSquares(Polynomial value, int root)
    {
        RationalFunction square = _reader[Atom(root).Args[0]],
            sum = Zero;
        for (int power = 0; power <= value.Degree(root); power++)
        {
            sum += square.Pow(power / 2) * (value.Coefficient(root, power) * Variable(root, power % 2));
        }

        return sum;
    }

    private RationalFunction Convert(Expr node)
    {
        Budget.Spend(1);
        Expr[] args = node.Args;
        switch (node.Op)
        {
            case Op.Number when double.IsFinite(node.Value) && node.Value != Math.PI:
                return Constant(Rational.Of(node.Value));
            case Op.Number or Op.Symbol or Op.Time or Op.Initial or Op.Call:
                return Variable(IndexOf(node));
            case Op.Negate:
                return -_reader[args[0]];
            case Op.Sum or Op.GroupSum or Op.Product:
                RationalFunction result = _reader[args[0]];
                for (int i = 1; i < args.Length; i++)
                {
                    result = node.Op == Op.Product ? result * _reader[args[i]] : result + _reader[args[i]];
                }

                return result;
            case Op.Share when _reader[args[0]].IsZero:
                return Zero;
            case Op.Divide or Op.Share:
                Polynomial divisor = _reader[args[1]].Top;
                if (divisor.Terms.Length > 1 && divisor / divisor.CommonTerm() is var sum && !Divisors.Contains(sum))
                {
                    Divisors.Add(sum);
                }

                return _reader[args[0]] / _reader[args[1]];
            case Op.Power when _reader[args[1]] is { IsConstant: true, Bottom.IsOne: true } n && Math.Abs(n.ToDouble()) <= HighestPower:
                return _reader[args[0]].Pow((int)n.Top.Lead);
            case Op.If when _reader[args[0]] is { IsConstant: true } condition:
                return _reader[args[condition.IsZero ? 2 : 1]];
            default:
                return ExactValue(node) ?? Variable(IndexOf(Expr.Apply(node.Op, Array.ConvertAll(args, arg => Write(_reader[arg])))));
        }
    }

    // A function of numbers is worked out only where nothing is rounded: exp(0) but not exp(1).
    private RationalFunction? ExactValue(Expr node)
    {
        RationalFunction[] args = Array.ConvertAll(node.Args, arg => _reader[arg]);
        if (node.Op == Op.If || !Array.TrueForAll(args, arg => arg.IsConstant))
        {
            return null;
        }

        double x = args[0].ToDouble();
        double value = args.Length == 1 ? Arithmetic.Unary(node.Op, x) : Arithmetic.Binary(node.Op, x, args[1].ToDouble());
        return node.Op switch
        {
            Op.Min or Op.Max => args[value == x ? 0 : 1],
            Op.Abs => x < 0 ? -args[0] : args[0],
            Op.Sqrt => (args[0].Top * args[0].Bottom).SquareRoot() is { } root ? RationalFunction.Of(root, args[0].Bottom) : null,
            _ when double.IsInteger(value) && (x is 0 or 1 || node.Op is Op.Sign or Op.Floor or Op.Ceiling or Op.Round or >= Op.Less) =>
                Constant(Rational.Of(value)),
            _ => null,
        };
    }
}
