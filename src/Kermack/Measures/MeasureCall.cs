using Kermack.Algebra;
using Kermack.Language.Binding;

namespace Kermack.Measures;

/// <summary>What must be done to answer a call in a measure.</summary>
internal enum MeasureKind
{
    /// <summary><c>R0()</c> and <c>equilibrium(x)</c>, which need an analysis of the model and no run.</summary>
    OfModel,

    /// <summary><c>I(20)</c> and <c>final(I)</c>.</summary>
    Value,

    /// <summary><c>total(x)</c>.</summary>
    Integral,

    /// <summary><c>when(x)</c>.</summary>
    Onset,

    /// <summary>A peak or a trough, or the time of one.</summary>
    Extreme,
}

/// <summary>One call in a measure, such as <c>peak(I, 0, 30)</c>, with its name and arguments decoded for every engine.</summary>
/// <param name="Kind">What must be done to answer it.</param>
/// <param name="Subject">What it looks at. For a call about the model, that is the whole call.</param>
internal readonly record struct MeasureCall(MeasureKind Kind, Expr Subject)
{
    /// <summary>When a value is read; null for the end of the run.</summary>
    public Expr? Time { get; private init; }

    /// <summary>The two times in the order in which they were written; null for the whole run.</summary>
    public (Expr From, Expr To)? Window { get; private init; }

    /// <summary>Whether the extreme is the lowest value.</summary>
    public bool IsTrough { get; private init; }

    /// <summary>Whether the extreme's time is wanted, and not its value.</summary>
    public bool WantsTime { get; private init; }

    /// <summary>The curve whose highest point is the extreme, so that one search serves peaks and troughs.</summary>
    public Expr Height => IsTrough ? -Subject : Subject;

    /// <summary>Null for a node that is no call, and for calls such as <c>I'</c> and <c>Reff</c>, which are curves and not numbers.</summary>
    public static MeasureCall? Of(Expr node) =>
        node.Op != Op.Call
            ? null
            : node.Name switch
            {
                MeasureNames.R0 or MeasureNames.Equilibrium => new MeasureCall(MeasureKind.OfModel, node),
                MeasureNames.At => new MeasureCall(MeasureKind.Value, node.Args[0]) { Time = node.Args[1] },
                MeasureNames.Final => new MeasureCall(MeasureKind.Value, node.Args[0]),
                MeasureNames.Total => Windowed(MeasureKind.Integral, node),
                MeasureNames.When => Windowed(MeasureKind.Onset, node),
                MeasureNames.Peak => Windowed(MeasureKind.Extreme, node),
                MeasureNames.PeakTime => Windowed(MeasureKind.Extreme, node) with { WantsTime = true },
                MeasureNames.Trough => Windowed(MeasureKind.Extreme, node) with { IsTrough = true },
                MeasureNames.TroughTime => Windowed(MeasureKind.Extreme, node) with { IsTrough = true, WantsTime = true },
                _ => null,
            };

    private static MeasureCall Windowed(MeasureKind kind, Expr node) =>
        new(kind, node.Args[0]) { Window = node.Args is [_, var from, var to] ? (from, to) : null };
}
