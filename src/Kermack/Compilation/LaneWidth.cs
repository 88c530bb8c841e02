using System.Runtime.Intrinsics;

namespace Kermack.Compilation;

/// <summary>Makes something for a width that is known only at run time.</summary>
internal interface IForLanes<out TResult>
{
    TResult Create<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T>;
}

/// <summary>The choice of how many numbers go side by side.</summary>
internal static class LaneWidth
{
    /// <summary>
    /// A browser interprets .NET, and works a vector of doubles out by a call for each lane. Plain loops, which give the same bits, are
    /// many times faster there.
    /// </summary>
    public static bool AvoidsVectors => OperatingSystem.IsBrowser();

    /// <summary>The most that this processor does at once. <c>Vector&lt;T&gt;</c> would stay at four where there are eight.</summary>
    public static int Best =>
        AvoidsVectors ? 1
        : Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : 2;

    /// <param name="maker">What to make.</param>
    /// <param name="lanes">1, 2, 4 or 8; null for <see cref="Best"/>. A width that the processor lacks works too, slowly.</param>
    public static TResult Create<TResult>(IForLanes<TResult> maker, int? lanes = null) =>
        (lanes ?? Best) switch
        {
            1 => maker.Create<double, OneLane>(),
            2 => maker.Create<Vector128<double>, TwoLanes>(),
            4 => maker.Create<Vector256<double>, FourLanes>(),
            8 => maker.Create<Vector512<double>, EightLanes>(),
            _ => throw new ArgumentOutOfRangeException(nameof(lanes), lanes, "Lanes come in ones, twos, fours and eights."),
        };
}
