using Kermack.Algebra;
using Kermack.Analysis;

namespace Kermack.Reports.Analyses;

/// <summary>What becomes of the model, in words: first the run to its end, and then the long run.</summary>
internal static class VerdictText
{
    private const string Escape =
        "In the long run the model does not settle: it grows without bound, or leaves the range where its rates are defined.";

    // R0 and the effective number at the start are both given where one is this many times the other.
    private const double FarApart = 1.25;

    public static void Write(ModelAnalysis analysis, Page page)
    {
        (Invasion? invasion, Course? course) = (analysis.Invasion, analysis.Course);
        string[][] paragraphs = course is null
            ?
            [
                [invasion is null ? "" : Threshold(invasion, page), page.Advice("Give every value to learn what becomes of a run.")],
            ]
            :
            [
                [SeenRunText.Of(analysis.Model, course.Seen, page)],
                invasion is null ? [OfSystem(analysis, course, page)] : [OfEpidemic(analysis, course, page), Losses(course, page)],
                invasion is null ? [] : [BothNumbers(analysis, course, page), .. Traps(analysis, course, page)],
            ];
        string[] said =
        [
            .. paragraphs
                .Select(sentences => string.Join(" ", sentences.Where(sentence => sentence.Length > 0)))
                .Where(paragraph => paragraph.Length > 0),
        ];
        if (said.Length > 0)
        {
            page.Heading("Verdict");
            Array.ForEach(said, page.Say);
        }
    }

    /// <summary>A line for the whole where there is one, and else for each population whose infections end.</summary>
    public static IEnumerable<string> FinalSizes(Course? course, Page page)
    {
        string Line(string whose, double size) =>
            $"The final size{whose} is {page.Figure(size)} new infections in the long run, without those infected at the start.";
        return course is null or { Verdict: Verdict.NeverStarts } ? []
            : !double.IsNaN(course.FinalSize) ? [Line("", course.FinalSize)]
            : course
                .FinalSizes.Where(each => !double.IsNaN(each.Size))
                .Select(each => Line($" in the population of {page.Name(each.Name)}", each.Size));
    }

    private static string Threshold(Invasion invasion, Page page) =>
        invasion.Side switch
        {
            > 0 => $"Since {page.Math(page.R0 + " > 1")}, a few cases would spread in the disease-free population.",
            < 0 => $"Since {page.Math(page.R0 + " < 1")}, a few cases would die out in the disease-free population.",
            0 => $"Since {page.Math(page.R0 + " = 1")}, the model is exactly at the threshold.",
            _ when invasion.Number.Formula is { } formula =>
                $"A few cases spread where {page.Math(page.Print(formula) + " > 1")}, and die out where it is below 1"
                    + string.Concat(invasion.Matrices!.Assumptions.Select(what => $" and {page.Math(page.Print(what) + " > 0")}"))
                    + ".",
            _ => "",
        };

    private static string OfSystem(ModelAnalysis analysis, Course course, Page page) =>
        course.Verdict switch
        {
            Verdict.Settles => $"In the long run the model settles at {Limit(analysis, course, page)}.",
            Verdict.Oscillates => "In the long run the model oscillates, and does not settle.",
            Verdict.Escapes => Escape,
            _ => Unsettled(course, page),
        };

    private static string OfEpidemic(ModelAnalysis analysis, Course course, Page page)
    {
        bool isForced = LongRun.IsForced(analysis.Model);

        // R0 is that of the first moment, which tells nothing of seasons or pulses.
        string threshold = isForced ? "" : Threshold(analysis.Invasion!, page);
        string Afterwards() =>
            course.Run.LimitSet == LimitSet.Equilibrium
                ? $"As time goes to infinity, the state tends to {Limit(analysis, course, page)}."
                : "The uninfected go on rising and falling.";
        return course.Verdict switch
        {
            Verdict.NeverStarts => $"Nobody is infected at the start, so nothing spreads in the long run either. {threshold}".TrimEnd(),
            Verdict.DiesOut =>
                "In the long run the infection dies out: the effective number is never above 1, so cases do not replace themselves.",
            Verdict.BreaksOutOnce => $"In the long run the infection dies out, after one outbreak. {Afterwards()}",
            Verdict.Lingers => "In the long run the infection dies out, but it lingers first, "
                + (course.Waves > 1 ? $"through {NumberText.Count(course.Waves)} clear waves" : "and makes more cases than there are hosts")
                + $". {Afterwards()}",
            Verdict.HostsDieOut => $"In the long run the hosts die out, and the infection with them. {Afterwards()}",
            Verdict.Settles => $"In the long run the infection persists, and settles at {Limit(analysis, course, page)}."
                + (
                    Reached(analysis, course) is { Stability: Stability.Stable, Period: > 0 } spiral
                    && !isForced
                    && (course.Waves > 1 || spiral.Eigenvalues[0].Imaginary != 0)
                    && spiral.Eigenvalues.Any(value => value.Imaginary > -value.Real)
                        ? $" It gets there in damped waves, which come to be {page.Duration(analysis.Model, spiral.Period)} apart."
                        : ""
                ),
            Verdict.Oscillates => isForced
                ? "In the long run the model oscillates as its rates or events drive it, and does not settle."
                : "In the long run the model oscillates: its waves go on, and do not settle.",
            Verdict.Escapes => $"{Escape} {threshold}".TrimEnd(),
            _ => $"{Unsettled(course, page)} {threshold}".TrimEnd(),
        };
    }

    private static string Unsettled(Course course, Page page) =>
        $"What happens in the long run is unknown: the model had not settled by {page.Inline(page.Print(Expr.Time), new Quantity(course.Run.Time))}, as far as it was followed.";

    private static string Losses(Course course, Page page) =>
        course.Lost.Length == 0 || (course.Verdict == Verdict.HostsDieOut && course.Lost.Length == course.FinalSizes.Length)
            ? ""
            : $"The {(course.Lost.Length == 1 ? "population" : "populations")} of {page.Names([.. course.Lost.Select(lost => lost.Name)])} "
                + $"{(course.Lost.Length == 1 ? "dies" : "die")} out.";

    // R0 belongs to the disease-free state and to the rates of the start, and the run may be far from both.
    private static string BothNumbers(ModelAnalysis analysis, Course course, Page page)
    {
        Invasion invasion = analysis.Invasion!;
        (double basic, double first) = (invasion.Number.Value, invasion.AtStart);
        if (!double.IsFinite(basic) || !double.IsFinite(first) || course.Verdict == Verdict.NeverStarts)
        {
            return "";
        }

        string number = page.Inline(page.R0, new Quantity(basic));
        if (LongRun.IsForced(analysis.Model))
        {
            return $"With the rates of the start, {number} in the disease-free state. In the run the effective number starts at {page.Figure(first)}"
                + (
                    course.Seen.Number is var (low, high)
                        ? $", and lies between {page.Figure(low)} and {page.Figure(high)}."
                        : ", and changes with the rates."
                );
        }

        string apart = $"the effective number is {page.Figure(first)} at the start, while {number} in that state.";
        return (invasion.Side > 0, first > 1) switch
        {
            (false, true) =>
                $"The run starts away from the disease-free state: {apart} So the first cases more than replace themselves, though a few could not invade that state.",
            (false, false) when course.Seen.Number is (_, > 1 and var highest) =>
                $"Although {number}, the effective number rises from {page.Figure(first)} to {page.Figure(highest)} in the run, so cases multiply for a time.",
            (true, false) => $"The run starts away from the disease-free state: {apart}",
            _ when Math.Max(basic, first) > FarApart * Math.Min(basic, first) => $"The run starts far from the disease-free state: {apart}",
            _ => "",
        };
    }

    private static IEnumerable<string> Traps(ModelAnalysis analysis, Course course, Page page)
    {
        Invasion invasion = analysis.Invasion!;
        bool isSteady = !LongRun.IsForced(analysis.Model);
        if (isSteady && invasion.AtStart < 1 && invasion.Side > 0 && course.Verdict is Verdict.Settles or Verdict.Oscillates)
        {
            yield return "Do not be misled by the start, where the effective number is below 1: the susceptible are replenished, as people return to them or are born.";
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
