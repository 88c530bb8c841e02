namespace Kermack.Compilation;

/// <summary>The members of <see cref="ILanes{T}"/> that emitted code uses. Those up to Negate need no call on one number.</summary>
internal enum LaneOperation
{
    Broadcast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    MultiplyAdd,
    Select,
    Blend,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Xor,
    Bits,
    Min,
    Max,
    Abs,
    Sqrt,
    Floor,
}
