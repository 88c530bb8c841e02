using Kermack.Modeling;

namespace Kermack.Inference.Gradients;

/// <summary>A random value as a function of its normal score: a draw, or a fitted value whose prior follows others.</summary>
/// <param name="Kind">The family.</param>
/// <param name="Numbers">Its arguments, and after them any lower and upper bound.</param>
internal readonly record struct Scored(PriorKind Kind, double[] Numbers)
{
    // Central differences with this relative step lose about as much to rounding as to curvature.
    private const double Step = 1e-5;

    // Near a centre of any size, this share of it still leaves a difference eight figures.
    private const double OfCentre = 1e-3;

    /// <summary>Whether its values are positive and spread by factors, so that their logarithm is the plainer function.</summary>
    public bool IsMultiplicative => Kind is not (PriorKind.Normal or PriorKind.Student or PriorKind.Uniform or PriorKind.Beta);

    /// <summary>Null where the numbers make no distribution, or one without spread.</summary>
    public Prior? Distribution =>
        Prior.Of(Kind, Numbers.AsSpan(0, Prior.Arity(Kind))) is { IsProper: true } whole
        && (IsBounded ? whole.Within(Numbers[^2], Numbers[^1]) : whole) is var cut
        && cut.Lower < cut.Upper
            ? cut
            : null;

    private bool IsBounded => Numbers.Length > Prior.Arity(Kind);

    /// <summary>NaN where the numbers make no distribution.</summary>
    public double ValueAt(double score) => IsBounded ? Distribution?.AtScore(score) ?? double.NaN : Draws.Value(Kind, Numbers, score);

    /// <summary>The value's derivative by the score.</summary>
    public double SlopeAt(double score, double value) =>
        !IsBounded && Kind == PriorKind.Normal ? Numbers[1]
        : !IsBounded && Kind == PriorKind.LogNormal ? Numbers[1] * value
        : Distribution is { } proper ? RunRecorder.Finite(proper.SlopeAtScore(score, value))
        : 0;

    /// <summary>The derivative of some function of this distribution by one of its numbers.</summary>
    public double SlopeBy(int number, Func<Scored, double> function)
    {
        double own = Numbers[number],
            step = Step * ScaleOf(number);
        double At(Scored moved, double value)
        {
            moved.Numbers[number] = value;
            return function(moved);
        }

        Scored copy = this with { Numbers = [.. Numbers] };
        return RunRecorder.Finite((At(copy, own + step) - At(copy, own - step)) / (own + step - (own - step)));
    }

    // A centre or an end may be zero, and then only the spread tells what a small change is.
    private double ScaleOf(int number)
    {
        (int last, double size) = (Prior.Arity(Kind) - 1, Math.Abs(Numbers[number]));
        return Kind switch
        {
            PriorKind.Uniform => Math.Max(Numbers[1] - Numbers[0], OfCentre * size),
            PriorKind.Normal or PriorKind.Student when number == last - 1 || number > last => Math.Max(Numbers[last], OfCentre * size),
            PriorKind.LogNormal when number == 0 => 1,
            _ => size,
        };
    }
}
