using Kermack.Analysis;

namespace Kermack.Reports.Analyses;

/// <summary>What becomes of the model, in words.</summary>
internal static class VerdictText
{
    public static string Of(ModelAnalysis analysis, Page page)
    {
        (Invasion? invasion, Course? course) = (analysis.Invasion, analysis.Course);
        string[] sentences =
            course is null ? [invasion is null ? "" : Threshold(invasion, page), "Give every value to learn what becomes of a run."]
            : invasion is null ? [OfSystem(analysis, course, page)]
            : [OfEpidemic(analysis, course, page), .. Traps(analysis, course, page)];
        return string.Join(" ", sentences.Where(sentence => sentence.Length > 0));
    }

    private static string Threshold(Invasion invasion, Page page) =>
        invasion.Side switch
        {
            > 0 => $"Since {page.Math(page.R0 + " > 1")}, a few cases would spread in the disease-free population.",
            < 0 => $"Since {page.Math(page.R0 + " < 1")}, a few cases would die out in the disease-free population.",
            0 => $"Since {page.Math(page.R0 + " = 1")}, the model is exactly at the threshold.",
            _ when invasion.Number.Formula is { } formula =>
                $"A few cases spread where {page.Math(page.Print(formula) + " > 1")}, and die out where it is below 1.",
            _ => "",
        };

    private static string OfSystem(ModelAnalysis analysis, Course course, Page page) =>
        course.Verdict switch
        {
            Verdict.Settles => $"The run settles at {Limit(analysis, course, page)}.",
            Verdict.Oscillates => "The run oscillates, and does not settle.",
            Verdict.Escapes => "The run does not settle: it grows without bound, or leaves the range where its rates are defined.",
            _ => "The run had not settled as far as it was followed.",
        };

    private static string OfEpidemic(ModelAnalysis analysis, Course course, Page page)
    {
        Invasion invasion = analysis.Invasion!;
        bool isForced = analysis.Held.Length > 0 || analysis.Model.Parts.Events.Count > 0;

        // R0 is that of the first moment, which tells nothing of seasons or pulses.
        string threshold = isForced ? "" : Threshold(invasion, page);
        return course.Verdict switch
        {
            Verdict.NeverStarts => $"Nobody is infected at the start, so nothing spreads. {threshold}".TrimEnd(),
            Verdict.DiesOut => "The infection dies out: the effective number is never above 1, so cases do not replace themselves.",
            Verdict.BreaksOutOnce => (
                isForced || analysis.Model.Infection.Strains.Count > 1
                    ? "The infection breaks out, and in the end dies out."
                    : "The infection breaks out once, and then dies out."
            )
                + (
                    course.Run.Fate == Fate.Rests
                        ? $" The run ends at {Limit(analysis, course, page)}."
                        : " The uninfected go on rising and falling."
                ),
            Verdict.Settles => $"The infection persists, and settles at {Limit(analysis, course, page)}."
                + (
                    Reached(analysis, course) is { Stability: Stability.Stable, Period: > 0 } spiral
                    && !isForced
                    && spiral.Eigenvalues.Any(value => value.Imaginary > -value.Real)
                        ? $" It gets there in damped waves, {page.Duration(analysis.Model, spiral.Period)} apart in the end."
                        : ""
                ),
            Verdict.Oscillates => isForced
                ? "The run oscillates as its rates or events drive it, and does not settle."
                : "The run oscillates: its waves go on, and do not settle.",
            Verdict.Escapes =>
                $"The run does not settle: it grows without bound, or leaves the range where its rates are defined. {threshold}".TrimEnd(),
            _ =>
                $"The run had not settled by {page.Inline(page.Print(Algebra.Expr.Time), new Quantity(course.Run.Time))}, as far as it was followed. {threshold}".TrimEnd(),
        };
    }

    private static IEnumerable<string> Traps(ModelAnalysis analysis, Course course, Page page)
    {
        Invasion invasion = analysis.Invasion!;
        bool isSteady = analysis.Held.Length == 0 && analysis.Model.Parts.Events.Count == 0;
        if (isSteady && invasion.AtStart < 1 && invasion.Side > 0 && course.Verdict is Verdict.Settles or Verdict.Oscillates)
        {
            yield return $"Do not be misled by the start: the effective number is {page.Figure(invasion.AtStart)} there, so infections fall at first. "
                + $"But the susceptible are replenished, as people return to them or are born, and {page.Math(page.R0)} is above 1.";
        }

        if (isSteady && invasion.Side > 0 && course.Verdict == Verdict.DiesOut)
        {
            yield return $"{page.Math(page.R0)} is above 1, but too few are susceptible at the start, and they are not replenished.";
        }

        if (
            invasion.Side <= 0
            && analysis.Worked.Exists(each => each.Point is { Kind: EquilibriumKind.Endemic, Stability: Stability.Stable })
        )
        {
            yield return $"{page.Math(page.R0)} is {(invasion.Side < 0 ? "below" : "not above")} 1, yet there is a stable endemic state. The outcome depends on the start: "
                + $"enough cases keep the infection going, and bringing {page.Math(page.R0)} just below 1 does not end it.";
        }
    }

    private static RestPoint? Reached(ModelAnalysis analysis, Course course) =>
        analysis.Worked.Find(each => Equilibria.AreSame(each.Point.State, course.Run.State))?.Point;

    private static string Limit(ModelAnalysis analysis, Course course, Page page) => page.State(analysis.Model, course.Run.RestingState());
}
