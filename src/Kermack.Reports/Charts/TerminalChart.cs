using System.Text;
using Kermack.Diagnostics;

namespace Kermack.Reports.Charts;

/// <summary>The lines of a chart as text.</summary>
internal sealed class TerminalChart
{
    private const string Symbols = "*o+x#@%=&~^$";

    // The nearest of the 256 terminal colours to Okabe and Ito's, without the black that a dark terminal would hide.
    private static readonly int[] Colours = [32, 166, 36, 214, 175, 117, 245, 185];

    private readonly int _columns,
        _rows;
    private readonly bool _colour;
    private readonly (int Dots, int Series)[,] _cells;

    private TerminalChart(int columns, int rows, bool colour) =>
        (_columns, _rows, _colour, _cells) = (columns, rows, colour, new (int, int)[rows, columns]);

    /// <summary>
    /// Lines of text within the given size (at least 30 by 10), each ending in a line feed: braille dots in ANSI colours, or else
    /// a character for each series and no escape codes.
    /// </summary>
    public static string Render(Chart chart, int width, int height, bool colour)
    {
        width = Math.Max(width, 30);
        Line[] lines = [.. chart.Coloured().Layers.OfType<Line>()];

        // A terminal has no shades, so roles keep their colours only where no two curves share one.
        bool byRole = colour && chart.Colours.Count > 0 && lines.All(line => line.Colour is >= 0 and < Palette.Hues);
        lines = byRole ? lines : [.. lines.Select((line, series) => line with { Colour = series })];
        chart = chart with { Layers = lines, Below = null };
        Axis x = Axis.Horizontal(chart),
            y = Axis.Vertical(chart, 0);
        List<string> text = [.. new[] { chart.Title, chart.YLabel }.Where(line => line.Length > 0).Select(line => Fit(line, width))];
        List<string> legend = Legend(lines, width, colour);
        int rows = Math.Max(3, Math.Max(height, 10) - text.Count - legend.Count - 3);
        Tick[] ticks = Ticks.Along(Axis.Vertical(chart, 0.03), Math.Max(2, rows / 2), ascii: true);
        // Rows are too few for a margin, so the axis stretches only to a tick that is just out of reach.
        y = Axis.Covering([y.Low, y.High, .. ticks.Select(tick => tick.Value)], y.Log);
        int gutter = ticks.Select(tick => tick.Text.Length).DefaultIfEmpty().Max() + 1;
        var plot = new TerminalChart(width - gutter - 1, rows, colour);
        foreach (Line line in lines)
        {
            plot.Draw(line, x, y);
        }

        for (int row = 0; row < rows; row++)
        {
            int down = colour ? 4 : 1;
            string? label = ticks.LastOrDefault(tick => Dot(1 - y.Fraction(tick.Value), rows, down) / down == row).Text;
            text.Add((label + " ").PadLeft(gutter) + (colour ? "│┤" : "|+")[label is null ? 0 : 1] + plot.Row(row));
        }

        text.AddRange(plot.Foot(chart, x, gutter));
        return string.Concat(text.Concat(legend).Select(line => line.TrimEnd() + "\n"));
    }

    private static int Dot(double fraction, int cells, int each) => (int)Math.Round(Math.Clamp(fraction, 0, 1) * (cells * each - 1));

    private static string Fit(string text, int width) => Printable.Shortened(Printable.Text(text).Replace('\n', ' '), width);

    private static string Tinted(string text, int series) => $"\e[38;5;{Colours[series % Colours.Length]}m{text}\e[0m";

    // Series past the last colour or symbol repeat them, so the legend only counts those.
    private static List<string> Legend(Line[] lines, int width, bool colour)
    {
        const int MoreWidth = 16;
        Line[] labelled = [.. lines.Where(line => line.Label is not null)];
        List<string> legend = [];
        int used = width,
            shown = 0;
        foreach (Line line in labelled.Take(colour ? Colours.Length : Symbols.Length))
        {
            string label = Fit(line.Label!, Math.Min(40, width - MoreWidth - 5));
            bool full = used + label.Length + 5 > width - (legend.Count == 2 ? MoreWidth : 0);
            if (full && legend.Count == 2)
            {
                break;
            }

            if (full)
            {
                legend.Add("");
                used = 0;
            }

            legend[^1] += $"  {(colour ? Tinted("━━", line.Colour) : Symbols[line.Colour % Symbols.Length])} {label}";
            (used, shown) = (used + label.Length + 5, shown + 1);
        }

        if (shown < labelled.Length)
        {
            string more = $"  and {labelled.Length - shown} more";
            return used + more.Length > width ? [.. legend, more] : [.. legend[..^1], legend[^1] + more];
        }

        return legend;
    }

    private void Draw(Line line, Axis x, Axis y)
    {
        (int across, int down) = _colour ? (2, 4) : (1, 1);
        foreach (List<Spot> part in Trace.Stretches(line, x, y, 4 * _columns).SelectMany(Trace.Visible))
        {
            foreach ((Spot from, Spot to) in part.Zip(part.Skip(1)))
            {
                int steps = 1 + (int)Math.Max(Math.Abs(to.X - from.X) * _columns * across, Math.Abs(to.Y - from.Y) * _rows * down);
                for (int step = 0; step <= steps; step++)
                {
                    Spot spot = from.Toward(to, (double)step / steps);
                    int left = Dot(spot.X, _columns, across),
                        top = Dot(1 - spot.Y, _rows, down);
                    // Unicode numbers a braille cell's dots down the first three rows of each column, then along the fourth row.
                    int bit = top % 4 == 3 ? 6 + left % 2 : top % 4 + 3 * (left % 2);
                    ref (int Dots, int Series) cell = ref _cells[top / down, left / across];
                    cell = (cell.Dots | 1 << bit, line.Colour);
                }
            }
        }
    }

    private string Row(int row)
    {
        var text = new StringBuilder();
        for (int column = 0; column < _columns; column++)
        {
            (int dots, int series) = _cells[row, column];
            text.Append(
                dots == 0 ? " "
                : _colour ? Tinted($"{(char)(0x2800 + dots)}", series)
                : $"{Symbols[series % Symbols.Length]}"
            );
        }

        return text.ToString();
    }

    private string[] Foot(Chart chart, Axis x, int gutter)
    {
        char[] rule = [.. new string(_colour ? '─' : '-', _columns)];
        string labels = "";
        int width = gutter + 1 + _columns;
        foreach (Tick tick in Ticks.Along(x, Math.Max(2, _columns / 8), ascii: true, chart.DayZero))
        {
            int column = Dot(x.Fraction(tick.Value), _columns, 1);
            int start = Math.Clamp(gutter + 1 + column - tick.Text.Length / 2, 0, width - tick.Text.Length);
            if (labels.Length == 0 || start > labels.Length)
            {
                rule[column] = _colour ? '┬' : '+';
                labels = labels.PadRight(start) + tick.Text;
            }
        }

        string name = Fit(chart.XLabel, _columns);
        string corner = (_colour ? "└" : "+").PadLeft(gutter + 1);
        return [corner + new string(rule), labels, name.PadLeft(width - (_columns - name.Length) / 2)];
    }
}
