namespace Kermack.Algebra;

/// <summary>What a node of an expression does with its arguments. Conditions are numbers: 1 holds, 0 does not.</summary>
internal enum Op : byte
{
    Number,
    Symbol,
    Time,

    /// <summary>The argument's value at the start of the run: <c>N(0)</c>.</summary>
    Initial,

    /// <summary>Any number of terms, added from the left. A difference is a sum with a negated term.</summary>
    Sum,

    /// <summary>A sum over groups. It adds like <see cref="Sum"/>, but is one term of a flow and is never multiplied out.</summary>
    GroupSum,
    Negate,

    /// <summary>Any number of factors, multiplied from the left.</summary>
    Product,
    Divide,

    /// <summary>A quotient in which 0/0 is 0, so that an empty group adds nothing.</summary>
    Share,
    Power,

    Exp,
    Log,
    Log10,
    Log2,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Sign,
    Floor,
    Ceiling,
    Round,

    /// <summary>The factorial of the argument rounded down.</summary>
    Factorial,
    Min,
    Max,

    /// <summary>The remainder with the divisor's sign, so that <c>mod(t, 7)</c> is periodic through zero.</summary>
    Mod,

    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,

    /// <summary>The second argument where the first is not zero, else the third.</summary>
    If,

    /// <summary>A named operation that its maker resolves before any arithmetic: a measure, or a member of a group.</summary>
    Call,

    /// <summary>A random value from the named distribution. It stands only as the whole of what an event assigns.</summary>
    Draw,
}
