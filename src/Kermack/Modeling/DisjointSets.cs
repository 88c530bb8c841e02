namespace Kermack.Modeling;

/// <summary>Numbers from zero, gathered into sets.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] _leaders = [.. Enumerable.Range(0, count)];

    public int Leader(int at)
    {
        while (_leaders[at] != at)
        {
            at = _leaders[at] = _leaders[_leaders[at]];
        }

        return at;
    }

    public void Join(int one, int other) => _leaders[Leader(one)] = Leader(other);
}
