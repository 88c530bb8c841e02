using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack.Analysis.Search;

/// <summary>Gives up a run that far-fetched values have made endless. It counts steps, so that results do not depend on the machine.</summary>
internal sealed class StepLimit(long most) : ISegmentObserver
{
    private long _steps;

    public bool IsReached => _steps > most;

    public bool Observe(Segment segment) =>
        ++_steps <= most ? true : throw new ComputationException(Code.Stalled, "The run takes too many steps.", "Try a shorter run.");
}
