using Kermack.Algebra;

namespace Kermack.Ensembles.Lanes;

internal enum QuestionKind
{
    Value,

    /// <summary>The highest value, and in the next entry its time.</summary>
    Extreme,
    Onset,
    Integral,

    /// <summary>The plan's columns on its grid.</summary>
    Series,
}

/// <summary>What a probe is to read off a run between two times, unless it rests on an undefined measure.</summary>
internal sealed record ProbeSpec(QuestionKind Kind, Expr Subject, Expr First, Expr Last, Expr IsUndefined);
