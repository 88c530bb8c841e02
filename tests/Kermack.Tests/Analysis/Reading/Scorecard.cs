namespace Kermack.Tests.Analysis.Reading;

/// <summary>Collects every wrong form, since the pattern of the failures says more than the first of them.</summary>
internal sealed class Scorecard
{
    private const int MostShown = 8;

    private readonly List<(Writing Writing, string? Fault)> _marks = [];

    /// <summary>Null stands for a form without a fault.</summary>
    public void Add(Writing writing, string? fault) => _marks.Add((writing, fault));

    public void AssertClean()
    {
        (Writing Writing, string? Fault)[] wrong = [.. _marks.Where(mark => mark.Fault is not null)];
        if (wrong.Length == 0)
        {
            return;
        }

        static int Models(IEnumerable<(Writing Writing, string? Fault)> marks) => marks.DistinctBy(mark => mark.Writing.Seed).Count();
        string[] lines =
        [
            $"{wrong.Length} of {_marks.Count} forms are wrong, in {Models(wrong)} of {Models(_marks)} models.",
            "\nBy form:",
            .. Table(writing => [writing.Form.ToString()]),
            "\nBy part:",
            .. Table(writing => writing.Parts),
            .. wrong
                .OrderBy(mark => mark.Writing.Text.Length)
                .DistinctBy(mark => mark.Writing.Seed)
                .Take(MostShown)
                .Select(mark => $"\nSeed {mark.Writing.Seed}, {mark.Writing.Form}: {mark.Fault}\n{mark.Writing.Text}"),
        ];
        Assert.Fail(string.Join('\n', lines));
    }

    private IEnumerable<string> Table(Func<Writing, string[]> labels) =>
        from mark in _marks
        from label in labels(mark.Writing)
        group mark.Fault by label into faults
        let wrong = faults.Count(fault => fault is not null)
        orderby (double)wrong / faults.Count() descending
        select $"{wrong,6} of {faults.Count(),-6} {faults.Key}";
}
