using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using Kermack.Reports.Charts;
using SkiaSharp;

namespace Kermack.Tests.Reports;

public class ChartTests
{
    public static TheoryData<string> Names => [.. Samples.Charts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Text_stays_on_the_page_and_clear_of_other_text(string name)
    {
        Figure figure = ChartRenderer.Draw(Samples.Charts[name]);
        byte[] png = figure.Png(),
            svg = figure.Svg();
        Samples.Keep($"{name}.png", png);
        Samples.Keep($"{name}.svg", svg);
        Rect[] bounds = [.. figure.Captions.Select(caption => caption.Bounds())];
        Assert.All(bounds, (text, index) => Assert.True(figure.View.Contains(text) && !bounds[..index].Any(text.IntersectsWith)));
        Assert.Equal(new SKSizeI(1800, 2 * (int)figure.View.Height), SKBitmap.DecodeBounds(png).Size);
        Assert.DoesNotMatch(@"\b(NaN|nan|inf|Infinity)\b", Encoding.UTF8.GetString(svg));
    }

    [Fact]
    public void A_title_stays_text_in_SVG()
    {
        XElement svg = XElement.Load(new MemoryStream(ChartRenderer.Draw(Samples.Charts["point"]).Svg()));
        Assert.Contains(svg.Descendants(svg.Name.Namespace + "text"), text => text.Value == "<b> & \"quotes\" 麻疹 \uFFFD[31m\uFFFD");
    }

    [Fact]
    public void A_line_is_painted_where_its_tick_says()
    {
        Figure figure = ChartRenderer.Draw(
            Samples.Over("", new Line([0, 10], [1e-30, 1e-30])) with
            {
                LogY = true,
                YRange = new(1e-40, 1),
            }
        );
        using SKBitmap picture = SKBitmap.Decode(figure.Png());
        int y = (int)(2 * figure.Captions.Single(caption => caption.Text == "10⁻³⁰").At.Y);
        Assert.Equal(new SKColor(0xFF0072B2), picture.GetPixel(900, y));
    }

    [Fact]
    public void A_region_gets_one_coat_of_its_tint()
    {
        Chart chart = Samples.Over("", new Region([0, 0, 1, 1], [0, 1, 1, 0]));
        using SKBitmap picture = SKBitmap.Decode(ChartRenderer.Draw(chart).Png());
        // Blue has no red, and covers 26 parts in 255 of the white.
        Assert.Equal(255 - 26, Enumerable.Range(400, 20).Max(at => picture.GetPixel(at, at).Red));
    }

    [Theory]
    [InlineData(false, "Inter-Regular.ttf", 1.08)]
    [InlineData(true, "Inter-SemiBold.ttf", 1.16)]
    public void Text_is_as_wide_as_Skia_finds_it(bool bold, string file, double allowance)
    {
        const string Text = "Will β·S₀ − 10⁻³ Жук é…";
        using SKTypeface face = SKTypeface.FromStream(typeof(Figure).Assembly.GetManifestResourceStream(file));
        using var font = new SKFont(face, 20)
        {
            LinearMetrics = true,
            Subpixel = true,
            Hinting = SKFontHinting.None,
        };
        Assert.Equal(allowance * font.MeasureText(Text), Lettering.Width(Text, 20, bold), 0.05);
    }

    [Fact]
    public void A_front_end_is_given_the_display_list_and_its_pixels_become_the_PNG()
    {
        var figure = new Figure("") { View = new(10, 20, 12, 21) };
        figure.Stroke([new(0, 0), new(1.5f, 2)], Palette.Grey.WithAlpha(128), 3, [4, 2]);
        byte[] png = Rasteriser.Png(figure, json =>
        {
            JsonElement list = JsonElement.Parse(json);
            Assert.Equal(
                """[{"path":"M0 0L1.5 2","stroke":"#8c959f80","width":3,"dashes":[4,2]}]""",
                list.GetProperty("shapes").GetRawText()
            );
            return
            [
                .. Enumerable
                    .Range(0, 4 * list.GetProperty("width").GetInt32() * list.GetProperty("height").GetInt32())
                    .Select(at => (byte)at),
            ];
        });
        using SKBitmap picture = SKBitmap.Decode(png);
        Assert.Equal((4, 2, new SKColor(28, 29, 30)), (picture.Width, picture.Height, picture.GetPixel(3, 1)));
    }

    [Theory]
    [InlineData(0, 6e7, false, "0 20,000,000 40,000,000 60,000,000")]
    [InlineData(-0.001, 0.001, false, "−0.0010 −0.0005 0 0.0005 0.0010")]
    [InlineData(0, 3e-55, false, "0 10⁻⁵⁵ 2×10⁻⁵⁵ 3×10⁻⁵⁵")]
    [InlineData(1e-55, 1e3, true, "10⁻⁴⁰ 10⁻²⁰ 10⁰")]
    [InlineData(0.1, 1000, true, "0.1 1 10 100 1,000")]
    [InlineData(3, 60, true, "5 10 20 50")]
    public void Ticks_are_round(double low, double high, bool log, string labels) =>
        Assert.Equal(labels, string.Join(' ', Ticks.Along(new Axis(low, high, log), 5).Select(tick => tick.Text)));

    [Fact]
    public void Date_ticks_fall_on_the_first_of_the_month() =>
        Assert.Equal(
            [new(11, "Dec 2020"), new(42, "Jan 2021"), new Tick(73, "Feb 2021")],
            Ticks.Along(new(0, 100), 5, dayZero: new(2020, 11, 20))
        );

    [Fact]
    public void Thinning_keeps_a_spike_among_a_million_points()
    {
        double[] x = Samples.Grid(0, 1, 1_000_000),
            y = new double[x.Length];
        (y[123_456], y[123_457]) = (1, -1);
        List<Spot> kept = Assert.Single(Trace.Stretches(new Line(x, y), new(0, 1), new(-1, 1), 100));
        Assert.InRange(kept.Count, 100, 404);
        Assert.Equal((0, 1), (kept.Min(spot => spot.Y), kept.Max(spot => spot.Y)));
    }

    [Fact]
    public void What_a_log_axis_cannot_show_is_a_gap()
    {
        var line = new Line([0, 1, 2, 3, 4, 5, 6], [1, 2, 0, -1, 3, double.NaN, 4]);
        Assert.Equal([2, 1, 1], Trace.Stretches(line, new(0, 6), new(1, 4, true), 99).Select(stretch => stretch.Count));
    }

    [Fact]
    public void A_contour_of_a_plane_is_its_level_line()
    {
        var sum = new HeatMap(
            [0, 1, 3],
            [0, 2],
            new double[,]
            {
                { 0, 2 },
                { 1, 3 },
                { 3, 5 },
            },
            ""
        );
        var pieces = HeatMapPainter.Contour(sum, 2.5, (x, y) => new Spot(x, y)).ToArray();
        Assert.Equal(2, pieces.Length);
        Assert.All(pieces.SelectMany(piece => new[] { piece.From, piece.To }), end => Assert.Equal(2.5, end.X + end.Y, 12));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Plain_text_fits_its_size_and_has_no_escape(string name)
    {
        string text = TerminalChart.Render(Samples.Charts[name], 72, 20, colour: false);
        Samples.Keep($"{name}.txt", Encoding.UTF8.GetBytes(text + TerminalChart.Render(Samples.Charts[name], 72, 20, colour: true)));
        Assert.DoesNotContain('\e', text);
        Assert.Equal(20, text.Count('\n'));
        Assert.All(text.Split('\n'), line => Assert.InRange(line.Length, 0, 72));
    }

    [Fact]
    public void A_terminal_draws_a_floor_with_the_lowest_dots()
    {
        Chart chart = Samples.Over("", new Line([0, 1], [0, 0])) with { YRange = new(0, 1) };
        Assert.Contains("0 ┤\e[38;5;32m⣀\e[0m", TerminalChart.Render(chart, 40, 12, colour: true), StringComparison.Ordinal);
        Assert.Contains("0 +*****", TerminalChart.Render(chart, 40, 12, colour: false), StringComparison.Ordinal);
    }
}
