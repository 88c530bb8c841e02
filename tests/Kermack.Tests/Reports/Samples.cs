using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;

namespace Kermack.Tests.Reports;

/// <summary>One of each kind of picture. Set KERMACK_GALLERY to a folder and the tests save them there to be looked at.</summary>
internal static class Samples
{
    private static readonly double[] Days = Grid(0, 100, 201);

    public static Dictionary<string, Chart> Charts { get; } =
        new()
        {
            ["lines"] = Over(
                "Measles in a town: β = 0.5, γ = 1/7",
                Curve(t => 6e7 / (1 + Math.Exp((t - 40) / 6)), 0, "S"),
                Curve(t => 2e7 * Wave(t, 45), 1, "I"),
                Curve(t => 6e7 / (1 + Math.Exp((52 - t) / 7)), 2, "R"),
                new VerticalRule(30, "lockdown"),
                new VerticalRule(33, "schools close"),
                new HorizontalRule(1e7, "hospital beds")
            ) with
            {
                Note = "Solved with the default method. R₀ = 3.5.",
            },
            ["log"] = Over("Between waves", Curve(t => t is > 80 and < 85 ? -1 : Math.Pow(10, 4 - 59 * Wave(t, 50)), 0, "I")) with
            {
                LogY = true,
            },
            ["sixteen"] = Over(
                "Ages",
                [.. Enumerable.Range(0, 16).Select(i => Curve(t => 0.001 * Wave(t, 20 + 3 * i) / (3 + i), i, $"I[{5 * i}]"))]
            ),
            ["hundred"] = Over("Patches", [.. Enumerable.Range(0, 100).Select(i => Curve(t => i * Wave(t, 20 + 0.6 * i), i, $"I[{i}]"))]),
            ["backward"] = Over(
                "Fixed steps, backward, with many events",
                [
                    new Line([0, -1, -2, -3], [1e-55, 3e-55, 4e-55, 4.4e-55], Dots: true) { Label = "Euler" },
                    new Line([0, -3], [1e-55, 4e-55], Stroke.Dashed) { Label = "exact", Colour = -1 },
                    .. Grid(-3, 0, 40).Select(t => new VerticalRule(t, "pulse") { IsMark = true }),
                ]
            ),
            ["point"] = Over("<b> & \"quotes\" 麻疹 \e[31m\uFFFF\uD800", new Line([3], [5])),
            ["constant"] = Over("Constant", Curve(t => 1000 + 1e-12 * Math.Sin(t), 0, "N")),
            ["empty"] = Over("", Curve(_ => double.NaN, 0, "x")) with { LogY = true },
            ["huge"] = Over("Blow-up", Curve(t => (t - 50) * 3.5e306, 0, "x"), Curve(t => 1 / (t - 50), 1, "y")),
            ["phase"] = Phase(),
            ["fit"] = Over(
                "Fit",
                Spread(0.4, "95%"),
                Spread(0.15, "50%"),
                Curve(t => 900 * Wave(t, 45), 0, "fit"),
                new Markers(Grid(0, 100, 34), [.. Grid(0, 100, 34).Select(t => 900 * Wave(t, 45) * (1 + 0.2 * Math.Sin(t * t)))])
                {
                    Label = "cases",
                    Colour = 6,
                }
            ) with
            {
                DayZero = new DateOnly(2020, 11, 20),
                XLabel = "Date",
                Below = new("", "", "Residual", [new HorizontalRule(0), new Markers(Days[..190], [.. Days.Select(t => Math.Sin(t * t))])]),
            },
            ["histogram"] = new(
                "Final size",
                "People infected",
                "Runs",
                [new Histogram(Grid(0, 1000, 41), [.. Grid(0, 100, 40).Select(t => t == 0 ? 300 : 120 * Wave(t, 70))])]
            ),
            ["bars"] = new(
                "Sensitivity",
                "Elasticity",
                "Parameter",
                [new RankedBars([new("μ", 0.05), new("β", 1, new(0.8, 1.1)), new("γ", -0.7, new(-0.9, -0.6))])]
            ),
            ["heat"] = Heat(),
        };

    public static Dictionary<string, FlowDiagram> Diagrams { get; } =
        new()
        {
            ["sis"] = Diagram("S I", "S>I:β·S·I/N I>S:γ·I"),
            ["seirs"] = Diagram("S E I R", ">S:μ·N S>E:β·S·I/N E>I:σ·E I>R:γ·I R>S:ω·R S>:μ·S E>:μ·E I>:μ·I I>:α·I R>:μ·R"),
            ["seair"] = Diagram("S E A I R D", "S>E:β·S·(I+θ·A)/N E>A:p·σ·E E>I:(1−p)·σ·E A>R:γ·A I>R:γ·I I>D:α·I R>S:ω·R"),
            ["vaccination"] = Diagram(
                "S V I R",
                ">S:(1−p)·μ·N >V:p·μ·N S>V:ν·S V>S:ω·V S>I:β·S·I V>I:ε·β·V·I I>R:γ·I S>:μ·S V>:μ·V I>:μ·I R>:μ·R"
            ),
            ["vector"] = Diagram(
                "Sh Ih Rh Sv Iv",
                "Sh>Ih:a·b·Sh·Iv/N Ih>Rh:γ·Ih >Sv:Λ Sv>Iv:a·c·Sv·Ih/N Sv>:μ·Sv Iv>:μ·Iv Iv>Sh:~ Ih>Sv:~"
            ),
            ["strains"] = Diagram(
                "S I1 I2 R1 R2 I12 I21 R",
                ">S:μ·N S>I1:β1·S·(I1+I21)/N S>I2:β2·S·(I2+I12)/N I1>R1:γ·I1 I2>R2:γ·I2 R1>I12:σ·β2·R1·(I2+I12)/N R2>I21:σ·β1·R2·(I1+I21)/N "
                    + "I12>R:γ·I12 I21>R:γ·I21 R>S:ω·R S>:μ·S I1>:μ·I1 I2>:μ·I2 R1>:μ·R1 R2>:μ·R2 I12>:μ·I12 I21>:μ·I21 R>:μ·R"
            ),
            ["odd"] = Diagram("X Y Alone", "X>X:r·X X>Y:a·X X>Y:b·X Y>:" + string.Concat(Enumerable.Repeat("k·Y+", 30)) + "1"),
            ["stages"] = Diagram(Each(60, i => $"E{i}"), Each(59, i => $"E{i}>E{i + 1}:σ·E{i} E{i}>:μ·E{i}") + " E59>E0:ω"),
            ["ages"] = Diagram(
                Each(4, i => $"S{i} I{i} R{i}"),
                Each(4, i => $"S{i}>I{i}:λ·S{i} I{i}>R{i}:γ·I{i}")
                    + " "
                    + Each(3, i => $"S{i}>S{i + 1}:a·S{i} I{i}>I{i + 1}:a·I{i} R{i}>R{i + 1}:a·R{i}")
            ),
        };

    public static double[] Grid(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(i => from + (to - from) * i / (count - 1))];

    public static Chart Over(string title, params Layer[] layers) => new(title, "Time (days)", "People", layers);

    public static string Each(int count, Func<int, string> text) => string.Join(' ', Enumerable.Range(0, count).Select(text));

    /// <summary>Arrows are written from>to:label, with ~ as the label of a dashed one.</summary>
    public static FlowDiagram Diagram(string boxes, string arrows)
    {
        string[] names = boxes.Split(' ');
        int? Index(string name) => name.Length == 0 ? null : Array.IndexOf(names, name);
        return new(
            "Flows",
            [.. names.Select(name => "EAI".Contains(name[0]) ? new Box(name, true, Role.Infectious) : new Box(name))],
            [
                .. arrows
                    .Split(' ')
                    .Select(arrow => arrow.Split('>', ':'))
                    .Select(p => new Arrow(Index(p[0]), Index(p[1]), p[2].Trim('~'), p[2] == "~")),
            ]
        );
    }

    public static void Keep(string name, byte[] picture)
    {
        if (Environment.GetEnvironmentVariable("KERMACK_GALLERY") is { } folder)
        {
            File.WriteAllBytes(Path.Combine(folder, name), picture);
        }
    }

    private static double Wave(double t, double peak) => Math.Exp(-(t - peak) * (t - peak) / 250);

    private static Line Curve(Func<double, double> y, int colour, string label) =>
        new(Days, [.. Days.Select(y)]) { Colour = colour, Label = label };

    private static Band Spread(double share, string label) =>
        new(Days, [.. Days.Select(t => 900 * Wave(t, 45) * (1 - share))], [.. Days.Select(t => 900 * Wave(t, 45) * (1 + share))])
        {
            Label = label,
        };

    private static Chart Phase()
    {
        double[] s = [.. Grid(0.03, 0.97, 22).SelectMany(x => Enumerable.Repeat(x, 15))];
        double[] i = [.. Enumerable.Repeat(Grid(0.03, 0.97, 15), 22).SelectMany(y => y)];
        return new(
            "Phase plane",
            "S",
            "I",
            [
                new Region([0, 1, 0], [0, 0, 1]) { Label = "feasible" },
                new DirectionField(s, i, [.. s.Zip(i, (x, y) => 1 - x - 5 * x * y)], [.. s.Zip(i, (x, y) => 5 * x * y - 2 * y)]),
                new Line([0.4, 0.4], [-1, 3], Stroke.Dotted) { Label = "I′ = 0", Colour = 1 },
                new Markers([0.4], [0.3], Text: "endemic") { Colour = 6, Label = "stable" },
                new Markers([1], [0], Filled: false, "disease-free") { Colour = 6, Label = "unstable" },
            ]
        )
        {
            XRange = new(0, 1),
            YRange = new(0, 1),
        };
    }

    private static Chart Heat()
    {
        double[] x = Grid(0.1, 1, 40),
            y = Grid(0.1, 0.5, 30);
        var values = new double[x.Length, y.Length];
        for (int cell = 0; cell < values.Length; cell++)
        {
            (int i, int j) = Math.DivRem(cell, y.Length);
            values[i, j] = x[i] / y[j];
        }

        return new("Two parameters", "β (per day)", "γ (per day)", [new HeatMap(x, y, values, "R₀")]);
    }
}
