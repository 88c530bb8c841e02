using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>The scale on which an unknown is searched for. The estimate does not depend on it.</summary>
internal enum Scale
{
    Linear,
    Log,
    Log10,
}

/// <summary>A value to estimate. The search moves in its coordinate, in which 1 is a long step.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Guess">Where the first search starts, within the bounds; above zero on a logarithmic scale.</param>
/// <param name="Lower">The least value, perhaps infinite.</param>
/// <param name="Upper">The greatest value, perhaps infinite.</param>
/// <param name="Scale">The scale.</param>
internal sealed record Unknown(string Name, double Guess, double Lower, double Upper, Scale Scale)
{
    // This many times the guess stands in for infinity, and on a logarithmic scale its reciprocal for zero.
    private const double Far = 1e14;

    public IPrior? Prior { get; init; }

    /// <summary>How its bounds or its prior follow other unknowns, in their <see cref="Symbol"/>s. <see cref="Prior"/> then gives only the family.</summary>
    public Tie? Tie { get; init; }

    /// <summary>Where the model states no prior: the usual one, which counts only in a posterior.</summary>
    public IPrior? Vague { get; init; }

    /// <summary>The value that the model itself gives it, if any.</summary>
    public double Own { get; init; } = double.NaN;

    /// <summary>Where searches start, if that is stated.</summary>
    public IPrior? Starts { get; init; }

    public Place? Place { get; init; }

    /// <summary>For a number of people without a guess of its own: how large the data suggest that it may be.</summary>
    public double Size { get; init; }

    public bool HasFloor => Scale == Scale.Linear ? double.IsFinite(Lower) : Lower > 0;

    public bool HasCeiling => double.IsFinite(Upper);

    public double LowestCoordinate =>
        Coordinate(
            HasFloor ? Lower
            : Scale == Scale.Linear ? -Far * Unit
            : Math.Min(Guess, 1) / Far
        );

    public double HighestCoordinate => Coordinate(HasCeiling ? Upper : Far * Math.Max(Math.Abs(Guess), 1));

    private double Unit =>
        double.IsFinite(Upper - Lower) ? (Upper - Lower) / 4
        : Guess == 0 ? 1
        : Math.Abs(Guess);

    /// <summary>How experiments name the unknown at a position. No name in a model can start so.</summary>
    public static Expr Symbol(int position) => Expr.SymbolOf(SymbolKind.Fitted, position);

    /// <summary>How many unknowns a model was bound to (<see cref="Experiment.Bind"/>).</summary>
    public static int CountIn(Model bound) => Enumerable.Range(0, int.MaxValue).First(k => bound.Layout.Find(Symbol(k).Name) is null);

    public double Coordinate(double value) =>
        Scale switch
        {
            Scale.Linear => value / Unit,
            Scale.Log => Math.Log(value),
            _ => Math.Log10(value),
        };

    public double ValueAt(double coordinate) =>
        Math.Clamp(
            Scale switch
            {
                Scale.Linear => coordinate * Unit,
                Scale.Log => Math.Exp(coordinate),
                _ => Math.Pow(10, coordinate),
            },
            Lower,
            Upper
        );

    /// <summary>The value's derivative by the coordinate.</summary>
    public double Stretch(double value) =>
        Scale switch
        {
            Scale.Linear => Unit,
            Scale.Log => value,
            _ => value * Math.Log(10),
        };

    /// <summary>Turns a share from 0 to 1 into a value to start from: anywhere between bounds, else within some factors of ten of the guess.</summary>
    public double Scattered(double share, double decades)
    {
        if (Starts is not null)
        {
            return Starts.Quantile(share);
        }

        double reach = Math.Pow(10, decades);
        if (Scale == Scale.Linear)
        {
            (double from, double to) = (HasFloor ? Lower : Guess - (decades * Unit), HasCeiling ? Upper : Guess + (decades * Unit));
            return from + (share * (to - from));
        }

        if (HasCeiling && !HasFloor)
        {
            // "0..1" may hold a share or a tiny rate, so half are spread evenly and half by their logarithm.
            return share > 0.5 ? Upper * ((2 * share) - 1) : Upper * Math.Pow(Math.Min(Guess, Upper / 10) / reach / Upper, 2 * share);
        }

        double least = Math.Max(Guess / reach, Math.Min(Guess / 2, Size * 1e-9));
        (double low, double high) = (HasFloor ? Lower : least, HasCeiling ? Upper : Math.Max(Guess * reach, Size));
        return low * Math.Pow(high / low, share);
    }
}
