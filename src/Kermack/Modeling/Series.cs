namespace Kermack.Modeling;

/// <summary>A function of time given by rows. Outside them it keeps the nearest row's value.</summary>
/// <param name="Name">The symbol that stands for it: the call as the model writes it.</param>
/// <param name="Times">Rising times.</param>
/// <param name="Values">A value for each time.</param>
/// <param name="IsLinear">Whether rows are joined by straight lines; otherwise each is held until the next.</param>
internal sealed record Series(string Name, double[] Times, double[] Values, bool IsLinear)
{
    /// <summary>The last row at or before a time; -1 before the first.</summary>
    public int RowAt(double time) => Array.BinarySearch(Times, time) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>The straight piece that follows a row.</summary>
    public (double Time, double Value, double Slope) Piece(int row) =>
        row < 0
            ? (Times[0], Values[0], 0)
            : (
                Times[row],
                Values[row],
                IsLinear && row + 1 < Times.Length ? (Values[row + 1] - Values[row]) / (Times[row + 1] - Times[row]) : 0
            );

    public double At(double time)
    {
        (double from, double value, double slope) = Piece(RowAt(time));
        return value + (slope * (time - from));
    }
}
