namespace Kermack.Algebra;

/// <summary>What each operation means on numbers. The interpreter and the compiled code both defer to it.</summary>
internal static class Arithmetic
{
    /// <summary>The value of an expression.</summary>
    /// <param name="root">The expression.</param>
    /// <param name="leaf">Gives the value of a symbol, of time, of a value at the start and of a call.</param>
    public static double Evaluate(this Expr root, Func<Expr, double> leaf) => Evaluator((node, _) => leaf(node))[root];

    /// <summary>An interpreter for many expressions at one point, whose leaves may themselves be expressions.</summary>
    public static ExprFold<double> Evaluator(Func<Expr, ExprFold<double>, double> leaf) =>
        new(
            (node, value) =>
            {
                Expr[] args = node.Args;
                switch (node.Op)
                {
                    case Op.Number:
                        return node.Value;
                    case Op.Symbol or Op.Time or Op.Initial or Op.Call:
                        return leaf(node, value);
                    case Op.If:
                        return value[value[args[0]] != 0 ? args[1] : args[2]];
                    case Op.Sum or Op.GroupSum or Op.Product:
                        double result = value[args[0]];
                        for (int i = 1; i < args.Length; i++)
                        {
                            result = Binary(node.Op, result, value[args[i]]);
                        }

                        return result;
                    default:
                        return args.Length == 1 ? Unary(node.Op, value[args[0]]) : Binary(node.Op, value[args[0]], value[args[1]]);
                }
            }
        );

    public static double Unary(Op op, double x) =>
        op switch
        {
            Op.Negate => -x,
            Op.Exp => Math.Exp(x),
            Op.Log => Math.Log(x),
            Op.Log10 => Math.Log10(x),
            Op.Log2 => Math.Log2(x),
            Op.Sqrt => Math.Sqrt(x),
            Op.Sin => Math.Sin(x),
            Op.Cos => Math.Cos(x),
            Op.Tan => Math.Tan(x),
            Op.Asin => Math.Asin(x),
            Op.Acos => Math.Acos(x),
            Op.Atan => Math.Atan(x),
            Op.Sinh => Math.Sinh(x),
            Op.Cosh => Math.Cosh(x),
            Op.Tanh => Math.Tanh(x),
            Op.Abs => Math.Abs(x),
            Op.Sign => double.IsNaN(x) ? x : Math.Sign(x),
            Op.Floor => Math.Floor(x),
            Op.Ceiling => Math.Ceiling(x),
            Op.Round => Math.Round(x, MidpointRounding.AwayFromZero),
            Op.Factorial => Factorial(x),
            Op.Not => x == 0 ? 1 : 0,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operation on one number."),
        };

    public static double Binary(Op op, double x, double y) =>
        op switch
        {
            Op.Sum or Op.GroupSum => x + y,
            Op.Product => x * y,
            Op.Divide => x / y,
            Op.Share => x == 0 && y == 0 ? 0 : x / y,
            Op.Power => y == 2 ? x * x : Math.Pow(x, y),
            Op.Min => Math.Min(x, y),
            Op.Max => Math.Max(x, y),
            Op.Mod => x - (y * Math.Floor(x / y)),
            Op.Less => x < y ? 1 : 0,
            Op.LessOrEqual => x <= y ? 1 : 0,
            Op.Equal => x == y ? 1 : 0,
            Op.And => x != 0 && y != 0 ? 1 : 0,
            Op.Or => x != 0 || y != 0 ? 1 : 0,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operation on two numbers."),
        };

    // 171! is past the largest number.
    private static double Factorial(double x)
    {
        double product = x >= 0 ? 1 : double.NaN;
        for (int factor = 2; factor <= Math.Min(x, 171); factor++)
        {
            product *= factor;
        }

        return product;
    }
}
