using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Analysis.Continuation;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Dynamics;

/// <summary>A bifurcation diagram as text, JSON, CSV and a chart.</summary>
internal static class BifurcationReport
{
    private const string FamilyNote = "The disease-free states form a family. The one shown is that at which R0 is taken.";

    public static string Text(BifurcationDiagram diagram)
    {
        string name = diagram.Varied.Name;
        static string Number(double value) => NumberText.Rounded(value, 7);
        bool hasReproduction = diagram.Points.Any(point => double.IsFinite(point.Reproduction));
        string[] Row(params string?[] cells) => [.. cells.Where((_, at) => hasReproduction || at != 3).OfType<string>()];
        string points =
            diagram.Points.Count == 0
                ? Printable.Text($"There is no bifurcation for {name} from {Number(diagram.Low)} to {Number(diagram.High)}.") + "\n"
                : "Bifurcations\n"
                    + TextTable.Format(
                        [
                            Row("", name, diagram.Drawn, "R0"),
                            .. diagram.Points.Select(point =>
                                Row(
                                    Label(point.Kind),
                                    Number(point.At.Value),
                                    Height(point.At, diagram),
                                    NumberText.Rounded(point.Reproduction),
                                    Meaning(point, diagram)
                                )
                            ),
                        ],
                        textColumns: 5
                    );
        string branches = TextTable.Format(
            [
                ["", "", name, diagram.Drawn],
                .. diagram.Branches.Select(branch =>
                    (string[])
                        [
                            branch.Kind == EquilibriumKind.Other ? $"branch {branch.Curve + 1}" : KindWords.Of(branch.Kind)!,
                            KindWords.Of(branch.Stability) ?? "undecided",
                            $"{Number(branch.Points[0].Value)} to {Number(branch.Points[^1].Value)}",
                            Course(branch, diagram),
                        ]
                ),
            ],
            textColumns: 4
        );
        return $"{points}\nEquilibria\n{branches}{(diagram.FollowsFamily ? FamilyNote + "\n" : "")}";
    }

    public static void WriteCsv(BifurcationDiagram diagram, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        bool addsDrawn = !diagram.Compartments.Contains(diagram.Drawn);
        csv.Header([
            "branch",
            "kind",
            "stability",
            diagram.Varied.Name,
            .. diagram.Compartments,
            .. addsDrawn ? [diagram.Drawn] : Array.Empty<string>(),
        ]);
        foreach ((int number, DiagramBranch branch) in diagram.Branches.Index())
        {
            foreach (DiagramPoint point in branch.Points)
            {
                csv.Numbers(number + 1);
                csv.Text(KindWords.Of(branch.Kind)!);
                csv.Text(KindWords.Of(branch.Stability) ?? "");
                csv.Numbers([point.Value, .. point.State]);
                csv.Numbers(addsDrawn ? [point.Height] : []);
                csv.EndRow();
            }
        }
    }

    /// <summary>Solid where stable and dashed where not. A range of more than two decades gets a logarithmic axis.</summary>
    public static Chart Chart(BifurcationDiagram diagram, string title, bool logY)
    {
        double[] heights = [.. diagram.Branches.SelectMany(branch => branch.Points).Select(point => point.Height).Where(double.IsFinite)];
        double cap = 1.5 * diagram.Reach;
        bool escapes = cap > 0 && heights.Any(height => Math.Abs(height) > 3 * cap);
        double present = diagram.Varied.Present;
        return new Chart(
            title,
            Greek.Display(diagram.Varied.Name),
            $"{Greek.Display(diagram.Drawn)} at equilibrium",
            [
                .. present > diagram.Low && present < diagram.High
                    ? [new VerticalRule(present, "present value") { Colour = -1 }]
                    : Array.Empty<Layer>(),
                .. diagram
                    .Branches.GroupBy(branch => branch.Stability)
                    .OrderBy(same => same.Key)
                    .Select(same => new Line(
                        [.. same.SelectMany(branch => branch.Points.Select(point => point.Value).Append(double.NaN))],
                        [.. same.SelectMany(branch => branch.Points.Select(point => point.Height).Append(double.NaN))],
                        same.Key switch
                        {
                            Stability.Stable => Stroke.Solid,
                            Stability.Unstable => Stroke.Dashed,
                            _ => Stroke.Dotted,
                        }
                    )
                    {
                        Label = KindWords.Of(same.Key) ?? "undecided",
                        Colour = same.Key switch
                        {
                            Stability.Stable => 0,
                            Stability.Unstable => 1,
                            _ => 2,
                        },
                    }),
                .. diagram.Points.Select(point => new Markers(
                    [point.At.Value],
                    [point.At.Height],
                    Text: $"{Label(point.Kind)} {NumberText.Rounded(point.At.Value, 4)}"
                )
                {
                    Colour = 6,
                }),
            ]
        )
        {
            XRange = new Interval(diagram.Low, diagram.High),
            YRange =
                logY ? null
                : Array.TrueForAll(heights, height => height == 0) ? new Interval(0, 1)
                : escapes ? new Interval(Math.Max(heights.Min(), -cap), Math.Min(heights.Max(), cap))
                : null,
            LogX = diagram.Low > 0 && diagram.High > 100 * diagram.Low,
            LogY = logY,
            Note = diagram.FollowsFamily ? FamilyNote : null,
        };
    }

    private static string Label(BifurcationKind kind) => kind == BifurcationKind.Hopf ? "Hopf" : KindWords.Of(kind)!;

    private static string Height(DiagramPoint point, BifurcationDiagram diagram) =>
        NumberText.Rounded(Math.Abs(point.Height) < 1e-11 * diagram.Reach ? 0 : point.Height);

    // From one end to the other, by way of the highest point if that lies between.
    private static string Course(DiagramBranch branch, BifurcationDiagram diagram)
    {
        (string first, string last) = (Height(branch.Points[0], diagram), Height(branch.Points[^1], diagram));
        DiagramPoint top = branch.Points.MaxBy(point => point.Height)!;
        return Height(top, diagram) is var highest && highest != first && highest != last
                ? $"{first} to {last}, by way of about {NumberText.Rounded(top.Height, 2)}"
            : first == last ? first
            : $"{first} to {last}";
    }

    private static string Meaning(DiagramEvent point, BifurcationDiagram diagram) =>
        point.Kind switch
        {
            BifurcationKind.Fold => "two equilibria meet and vanish",
            BifurcationKind.Hopf => $"a cycle is born, with period {NumberText.Rounded(point.Period, 4)} {diagram.Varied.Model.TimeUnit}",
            BifurcationKind.Pitchfork => "two branches split off",
            BifurcationKind.Switch => "stability changes at a kink in the rates",
            _ => Math.Abs(point.Reproduction - 1) < 1e-6 ? "the threshold for an outbreak" : "two branches cross",
        };
}
