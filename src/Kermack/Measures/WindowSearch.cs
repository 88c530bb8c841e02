using System.Diagnostics;
using Kermack.Compilation;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>Chooses the finder for an integral, an onset or an extreme between two times, and reads the call's answer off it.</summary>
internal readonly struct WindowSearch(RunSpan run, MeasureCall call, double first, double last)
{
    private readonly bool _wantsTime = call.WantsTime;
    private readonly bool _isTrough = call.IsTrough;

    /// <summary>It must be shown the run before the answer is read.</summary>
    public WindowProbe Finder { get; } =
        call.Kind switch
        {
            MeasureKind.Integral => new IntegralFinder(run, call.Subject, first, last),
            MeasureKind.Onset when SwitchTable.ReadsEffective(call.Subject) => new SampledOnset(run, call.Subject, first, last),
            MeasureKind.Onset => new OnsetFinder(run, call.Subject, first, last),
            MeasureKind.Extreme => new ExtremeFinder(run, call.Height, first, last),
            _ => throw new ArgumentException("The call has no window to search.", nameof(call)),
        };

    /// <summary>An integral is taken from the first time to the last, whichever way round the call has them.</summary>
    public double Answer =>
        Finder switch
        {
            IntegralFinder integral => integral.Value,
            SampledOnset onset => onset.Time,
            OnsetFinder onset => onset.Time,
            ExtremeFinder extreme => _wantsTime ? extreme.Time
            : _isTrough ? -extreme.Value
            : extreme.Value,
            _ => throw new UnreachableException(),
        };
}
