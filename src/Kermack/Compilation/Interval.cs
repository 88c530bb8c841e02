using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>
/// Bounds on a value (Moore's interval arithmetic). Rounding is monotonic, so bounds computed without directed rounding
/// still enclose what the same operations give in floating point. On single points it is ordinary arithmetic.
/// </summary>
internal readonly record struct Interval(double Low, double High)
{
    private static readonly Interval Everything = new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsPoint => Low == High || double.IsNaN(Low);

    private bool HoldsZero => Low <= 0 && High >= 0;

    public static Interval Point(double value) => new(value, value);

    /// <summary>Bounds on the first output of a tape that reads no compartment, over a stretch of time.</summary>
    public static Interval Enclose(Tape tape, Interval time, double[] parameters, Span<Interval> values)
    {
        for (int i = 0; i < tape.Code.Length; i++)
        {
            Instruction next = tape.Code[i];
            values[i] = next.Opcode switch
            {
                Opcode.Constant => Point(next.Value),
                Opcode.Time => time,
                Opcode.Parameter => Point(parameters[next.A]),
                _ => Operate(tape, next, values),
            };
        }

        return values[tape.Outputs[0]];
    }

    /// <summary>Bounds on an instruction that is no input, given those on the earlier ones.</summary>
    public static Interval Operate(Tape tape, Instruction next, Span<Interval> values) =>
        next.Opcode switch
        {
            Opcode.Add => Binary(Op.Sum, values[next.A], values[next.B]),
            Opcode.Subtract => Binary(Op.Sum, values[next.A], Unary(Op.Negate, values[next.B])),
            Opcode.Multiply when next.A == next.B => Binary(Op.Power, values[next.A], Point(2)),
            Opcode.Multiply => Binary(Op.Product, values[next.A], values[next.B]),
            Opcode.Divide => Binary(Op.Divide, values[next.A], values[next.B]),
            Opcode.Negate => Unary(Op.Negate, values[next.A]),
            Opcode.Unary => Unary(next.Function, values[next.A]),
            Opcode.Binary => Binary(next.Function, values[next.A], values[next.B]),
            Opcode.Select => values[next.A].IsPoint
                ? values[values[next.A].Low != 0 ? next.B : next.C]
                : Either(values[next.B], values[next.C]),
            _ => Dot(tape.Pairs.AsSpan(next.A, 2 * next.B), values),
        };

    public static Interval Unary(Op op, Interval x)
    {
        if (x.IsPoint)
        {
            return Point(Arithmetic.Unary(op, x.Low));
        }

        Interval ends = Hull(Arithmetic.Unary(op, x.Low), Arithmetic.Unary(op, x.High));
        return op switch
        {
            Op.Sin or Op.Cos => new(
                x.Reaches(op == Op.Sin ? -Math.PI / 2 : Math.PI, Math.Tau) ? -1 : ends.Low,
                x.Reaches(op == Op.Sin ? Math.PI / 2 : 0, Math.Tau) ? 1 : ends.High
            ),
            Op.Tan => x.Reaches(Math.PI / 2, Math.PI) ? Everything : ends,
            Op.Abs or Op.Cosh when x.HoldsZero => ends with { Low = Arithmetic.Unary(op, 0) },
            Op.Not => new(0, 1),
            _ => ends,
        };
    }

    private static Interval Binary(Op op, Interval x, Interval y)
    {
        if ((x.IsPoint && y.IsPoint) || double.IsNaN(x.Low) || double.IsNaN(y.Low))
        {
            return Point(Arithmetic.Binary(op, x.Low, y.Low));
        }

        // These are monotonic in each argument away from zero, so their extremes are at the corners.
        (Interval low, Interval high) = (Edge(op, x.Low, y), Edge(op, x.High, y));
        Interval corners = new(Math.Min(low.Low, high.Low), Math.Max(low.High, high.High));
        return op switch
        {
            Op.Sum or Op.Product or Op.Min or Op.Max or Op.Less or Op.LessOrEqual => corners,
            Op.Equal => new(0, x.Low <= y.High && y.Low <= x.High ? 1 : 0),
            Op.And or Op.Or => x.Low >= 0 && y.Low >= 0 ? corners : new(0, 1),
            Op.Mod when y.Low > 0 => new(0, y.High),
            Op.Divide or Op.Share when !y.HoldsZero => corners,
            Op.Power when x.Low >= 0 || (y.IsPoint && !x.HoldsZero) => corners,
            Op.Power when y.IsPoint && y.Low > 0 => corners with { Low = Math.Min(corners.Low, 0) },
            _ => Everything,
        };
    }

    private static Interval Edge(Op op, double x, Interval y) => Hull(Arithmetic.Binary(op, x, y.Low), Arithmetic.Binary(op, x, y.High));

    private static Interval Either(Interval one, Interval other) =>
        double.IsNaN(one.Low) || double.IsNaN(other.Low) ? Everything : new(Math.Min(one.Low, other.Low), Math.Max(one.High, other.High));

    private static Interval Hull(double one, double other) =>
        double.IsNaN(one) || double.IsNaN(other) ? Everything : new(Math.Min(one, other), Math.Max(one, other));

    private static Interval Dot(ReadOnlySpan<int> pairs, Span<Interval> values)
    {
        Interval sum = Point(0);
        for (int i = 0; i < pairs.Length; i += 2)
        {
            sum = Binary(Op.Sum, sum, Binary(Op.Product, values[pairs[i]], values[pairs[i + 1]]));
        }

        return sum;
    }

    // Whether it holds phase + k * period for some whole k.
    private bool Reaches(double phase, double period) => !(Math.Ceiling((Low - phase) / period) > (High - phase) / period);
}
