using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Analysis.Phase;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Dynamics;

/// <summary>A phase portrait as text, JSON, CSV and a chart.</summary>
internal static class PhaseReport
{
    private const int OwnColour = 0,
        AskedColour = 5,
        Black = 6,
        Grey = -1;

    public static string Text(PhasePortrait portrait)
    {
        string Place(PlanePoint at) =>
            $"{portrait.X} = {NumberText.Rounded(at.X)}"
            + (portrait.View == PhaseView.Line ? "" : $", {portrait.Y} = {NumberText.Rounded(at.Y)}");
        string equilibria =
            portrait.Equilibria.Count == 0
                ? "There is no equilibrium on these axes.\n"
                : "Equilibria\n"
                    + TextTable.Format(
                        portrait.Equilibria.Select(mark =>
                            (string[])
                                [
                                    Place(mark.At),
                                    mark.Point.Family is not null ? $"{KindWords.Of(mark.Point.Stability)}, one of a family"
                                    : mark.Point.Stability is null ? "the rates have no derivative here"
                                    : $"{KindWords.Of(mark.Point.Stability)} {KindWords.Of(mark.Point.Type)}",
                                    mark.Point.Kind == EquilibriumKind.Other ? "" : KindWords.Of(mark.Point.Kind)!,
                                ]
                        ),
                        textColumns: 3
                    );
        string runs = TextTable.Format(
            portrait
                .Orbits.Where(orbit => orbit.Kind != OrbitKind.Spread)
                .Select(orbit =>
                    (string[])
                        [
                            $"from {Place(orbit.Points[0])}",
                            $"to {Place(orbit.Points[^1])}",
                            $"at {portrait.Model.Parts.TimeName} = {NumberText.Rounded(orbit.Times[^1])}",
                        ]
                ),
            textColumns: 3
        );
        return $"{string.Concat(PhaseNotes.Of(portrait).Select(note => Printable.Text(note) + "\n"))}\n{equilibria}\nTrajectories\n{runs}".TrimStart(
            '\n'
        );
    }

    /// <summary>A row for each point of each curve.</summary>
    public static void WriteCsv(PhasePortrait portrait, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header(["curve", "kind", portrait.Model.Parts.TimeName, portrait.X, portrait.Y]);
        (string Kind, double[]? Times, IReadOnlyList<PlanePoint> Points)[] curves =
        [
            .. portrait.Orbits.Select(orbit => ($"{KindWords.Of(orbit.Kind)} trajectory", orbit.Times, orbit.Points)),
            .. portrait.Nullclines.Select(nullcline => ($"nullcline of {nullcline.Of}", default(double[]), nullcline.Points)),
            .. portrait.Equilibria.Select(mark =>
                ($"{KindWords.Of(mark.Point.Stability)} equilibrium".Trim(), default(double[]), new[] { mark.At })
            ),
            ("rate", null, portrait.Graph),
        ];
        foreach ((int number, var curve) in curves.Index())
        {
            foreach ((int at, PlanePoint point) in curve.Points.Index())
            {
                csv.Numbers(number + 1);
                csv.Text(curve.Kind);
                csv.Numbers(curve.Times?[at] ?? double.NaN, point.X, point.Y);
                csv.EndRow();
            }
        }
    }

    /// <param name="portrait">The portrait.</param>
    /// <param name="title">Its title.</param>
    /// <param name="isSketch">Whether it is for a terminal, which has room only for the main curves.</param>
    public static Chart Chart(PhasePortrait portrait, string title, bool isSketch)
    {
        bool isLine = portrait.View == PhaseView.Line;
        PlanePath[] orbits = [.. portrait.Orbits.Where(orbit => !isLine && (!isSketch || orbit.Kind != OrbitKind.Spread)).Reverse()];
        (PlanePoint At, PlanePoint Rate)[] arrows =
        [
            .. portrait.View == PhaseView.Projection ? orbits.SelectMany(orbit => Headings(orbit, portrait.Window)) : portrait.Arrows,
        ];
        string feasible = "feasible region" + (portrait.IsInFractions ? $", {portrait.X} + {portrait.Y} ≤ 1" : "");
        List<Layer> layers =
        [
            .. portrait.Feasible.Count == 0
                ? Array.Empty<Layer>()
                : [new Region(Xs(portrait.Feasible), Ys(portrait.Feasible)) { Label = feasible, Colour = AskedColour }],
            new DirectionField(
                Xs(arrows.Select(each => each.At)),
                Ys(arrows.Select(each => each.At)),
                Xs(arrows.Select(each => each.Rate)),
                Ys(arrows.Select(each => each.Rate))
            ),
            .. isLine ? [new Line(Xs(portrait.Graph), Ys(portrait.Graph))] : Array.Empty<Layer>(),
            .. portrait
                .Nullclines.GroupBy(nullcline => nullcline.Of)
                .Select(curves =>
                    Joined(curves.Select(curve => curve.Points), Stroke.Dashed) with
                    {
                        Label = $"{portrait.Model.LabelOf(curves.Key)}' = 0",
                        Colour = curves.Key == portrait.X ? 1 : 2,
                    }
                ),
            .. orbits
                .GroupBy(orbit => orbit.Kind)
                .Select(same =>
                    same.Key switch
                    {
                        OrbitKind.Own => Joined(same.Select(orbit => orbit.Points), Stroke.Solid) with
                        {
                            Label = "the model's run",
                            Colour = OwnColour,
                        },
                        OrbitKind.Asked => Joined(same.Select(orbit => orbit.Points), Stroke.Solid) with
                        {
                            Label = "chosen starts",
                            Colour = 4,
                        },
                        _ => Joined(same.Select(orbit => orbit.Points), Stroke.Faint) with { Label = "other starts", Colour = OwnColour },
                    }
                ),
            .. portrait
                .Equilibria.Concat(portrait.FamilyMarks)
                .GroupBy(mark => mark.Point.Stability)
                .Select(same => new Markers(
                    Xs(same.Select(mark => mark.At)),
                    Ys(same.Select(mark => mark.At)),
                    Filled: same.Key == Stability.Stable
                )
                {
                    Label = KindWords.Of(same.Key) ?? "equilibrium",
                    Colour = same.Key is Stability.Stable or Stability.Unstable ? Black : Grey,
                }),
        ];
        return new Chart(title, portrait.Model.LabelOf(portrait.X), portrait.Model.LabelOf(portrait.Y), layers)
        {
            XRange = new Interval(portrait.Window.Left, portrait.Window.Right),
            YRange = new Interval(portrait.Window.Bottom, portrait.Window.Top),
            Note = string.Join(' ', PhaseNotes.Of(portrait)),
        };
    }

    private static double[] Xs(IEnumerable<PlanePoint> points) => [.. points.Select(point => point.X)];

    private static double[] Ys(IEnumerable<PlanePoint> points) => [.. points.Select(point => point.Y)];

    private static Line Joined(IEnumerable<PlanePoint[]> curves, Stroke stroke)
    {
        PlanePoint[] points = [.. curves.SelectMany(curve => curve.Append(new PlanePoint(double.NaN, double.NaN)))];
        return new Line(Xs(points), Ys(points), stroke);
    }

    // A projection has no field, so arrows along its trajectories show which way they run.
    private static IEnumerable<(PlanePoint At, PlanePoint Rate)> Headings(PlanePath orbit, Window window)
    {
        double travelled = 0.1;
        foreach ((PlanePoint from, PlanePoint to) in orbit.Points.Zip(orbit.Points.Skip(1)))
        {
            if ((travelled += window.Distance(from, to)) > 0.25)
            {
                travelled = 0;
                yield return (from, new PlanePoint(to.X - from.X, to.Y - from.Y));
            }
        }
    }
}
