namespace Kermack.Inference;

/// <summary>
/// Gives slots to the totals that a run must put by at the start of each reporting period. A slot serves again once its period has ended,
/// so regular rows need one for each total, however long the series is.
/// </summary>
internal sealed class OpenPeriods
{
    private readonly Dictionary<(int Stop, int Total), int> _slots = [];

    /// <param name="periods">Each total that a row needs, with the stops at which its period begins and ends.</param>
    /// <param name="first">The first slot to give.</param>
    public OpenPeriods(IEnumerable<(int Total, int Begin, int End)> periods, int first)
    {
        foreach (var ofTotal in periods.GroupBy(period => period.Total))
        {
            PriorityQueue<int, int> taken = new();
            foreach (var together in ofTotal.GroupBy(period => period.Begin).OrderBy(group => group.Key))
            {
                int slot = taken.TryPeek(out _, out int until) && until <= together.Key ? taken.Dequeue() : first + Count++;
                taken.Enqueue(_slots[(together.Key, ofTotal.Key)] = slot, together.Max(period => period.End));
            }
        }

        KeptAt = _slots.ToLookup(pair => pair.Key.Stop, pair => (pair.Value, pair.Key.Total));
    }

    public int Count { get; }

    /// <summary>For each stop, the totals that are put by there, after its rows have been read.</summary>
    public ILookup<int, (int Slot, int Total)> KeptAt { get; }

    public int SlotOf(int begin, int total) => _slots[(begin, total)];
}
