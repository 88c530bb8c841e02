namespace Kermack.Tables;

/// <summary>A count of the calendar that starts again, as the weeks do at New Year.</summary>
/// <param name="Unit">What is counted.</param>
/// <param name="Within">The period in which it is counted.</param>
/// <param name="Late">The numbers that a series may have last before it starts again.</param>
/// <param name="Early">Those that it may have first afterwards.</param>
internal sealed record Cycle(TimeWord Unit, string Within, (int Least, int Most) Late, (int Least, int Most) Early)
{
    public static Cycle DaysOfYear { get; } = new(TimeWord.Day, "year", (335, 366), (1, 31));

    private static Cycle[] All =>
        [
            new(TimeWord.Month, "year", (10, 12), (1, 3)),
            new(TimeWord.Week, "year", (50, 53), (0, 3)),
            DaysOfYear,
            new(TimeWord.Day, "month", (28, 31), (1, 3)),
        ];

    /// <summary>The cycle that starts again between two numbers, if any.</summary>
    public static Cycle? Between(double before, double after, TimeWord unit) =>
        Array.Find(All, cycle => cycle.Unit == unit && cycle.IsLate(before) && cycle.IsEarly(after));

    public bool IsLate(double number) => number >= Late.Least && number <= Late.Most;

    public bool IsEarly(double number) => number >= Early.Least && number <= Early.Most;
}
