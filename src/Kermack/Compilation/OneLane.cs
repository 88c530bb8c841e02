namespace Kermack.Compilation;

internal readonly struct OneLane : ILanes<double>
{
    public static double Broadcast(double value) => value;

    public static double Add(double left, double right) => left + right;

    public static double Subtract(double left, double right) => left - right;

    public static double Multiply(double left, double right) => left * right;

    public static double Divide(double left, double right) => left / right;

    public static double Negate(double value) => -value;

    public static double MultiplyAdd(double left, double right, double addend) => Math.FusedMultiplyAdd(left, right, addend);

    public static double Select(double condition, double then, double otherwise) => condition != 0 ? then : otherwise;

    public static double Blend(double mask, double then, double otherwise) => Raw(mask) != 0 ? then : otherwise;

    public static double Less(double left, double right) => Mask(left < right);

    public static double LessOrEqual(double left, double right) => Mask(left <= right);

    public static double Equal(double left, double right) => Mask(left == right);

    public static double And(double left, double right) => Number(Raw(left) & Raw(right));

    public static double Or(double left, double right) => Number(Raw(left) | Raw(right));

    public static double Xor(double left, double right) => Number(Raw(left) ^ Raw(right));

    public static double AndNot(double left, double right) => Number(Raw(left) & ~Raw(right));

    public static uint Bits(double mask) => (uint)(Raw(mask) >> 63);

    public static double Min(double left, double right) => left < right ? left : right;

    public static double Max(double left, double right) => left > right ? left : right;

    public static double Abs(double value) => Math.Abs(value);

    public static double Sqrt(double value) => Math.Sqrt(value);

    public static double Floor(double value) => Math.Floor(value);

    public static double AddBits(double left, double right) => Number(Raw(left) + Raw(right));

    public static double ShiftLeft(double value, int count) => Number(Raw(value) << count);

    public static double ShiftRight(double value, int count) => Number(Raw(value) >> count);

    public static double Mask(bool holds) => Number(holds ? ulong.MaxValue : 0);

    private static ulong Raw(double value) => BitConverter.DoubleToUInt64Bits(value);

    private static double Number(ulong bits) => BitConverter.UInt64BitsToDouble(bits);
}
