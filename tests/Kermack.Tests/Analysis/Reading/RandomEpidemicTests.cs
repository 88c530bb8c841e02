namespace Kermack.Tests.Analysis.Reading;

/// <summary>Checks the answers of the random models by a second way, so that a failure of the reading is the product's fault.</summary>
public class RandomEpidemicTests
{
    private const int Sample = 60;

    // These are rates per day. They lie far below the slowest rate of any model, and above the error of finite differences.
    private const double RestTolerance = 1e-12;
    private const double GrowthTolerance = 1e-8;

    // A conserved total has an eigenvalue of zero, which the error of the finite differences moves to either side.
    private const double NeutralTolerance = 1e-7;

    [Fact]
    public void The_printed_text_rests_in_the_claimed_state_and_grows_at_the_claimed_rate()
    {
        var scorecard = new Scorecard();
        foreach (Writing[] forms in Enumerable.Range(1, Sample).Select(Writing.AllOf))
        {
            Array.ForEach(forms, writing => scorecard.Add(writing, Fault(writing, days: writing.Sheet.Growth / forms[0].Sheet.Growth)));
        }

        scorecard.AssertClean();
    }

    private static string? Fault(Writing writing, double days)
    {
        var system = new PrintedSystem(writing);
        var critical = new PrintedSystem(Writing.Of(writing.Seed, writing.Form, transmission: 1 / writing.Sheet.R0));
        string? Above(double tolerance, double rate, string what) =>
            rate / days <= tolerance ? null : FormattableString.Invariant($"{what} {rate:G3}.");
        return writing.Sheet.Compartments.Any(each => each.Start < 0 || each.Free < 0)
            ? "A compartment is negative."
            : Above(RestTolerance, system.Drift, "The disease-free state drifts at")
                ?? Above(NeutralTolerance, system.Growth(ofInfected: false), "The uninfected leave their state at")
                ?? Above(GrowthTolerance, Math.Abs(system.Growth(ofInfected: true) - writing.Sheet.Growth), "The growth rate is off by")
                ?? Above(GrowthTolerance, Math.Abs(critical.Growth(ofInfected: true)), "With transmission divided by R0, cases change at");
    }
}
