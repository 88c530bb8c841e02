using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis.Search;
using Kermack.Diagnostics;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Dynamics;

/// <summary>The answer of a search for one value.</summary>
internal static class FindReport
{
    public static string Text(FoundValue found)
    {
        (double value, double present) = (found.Answer.Value, found.Varied.Present);
        double ratio = value / present;
        string change =
            !double.IsFinite(present) ? ""
            : Math.Abs(value - present) <= 1e-9 * Math.Abs(present) ? " That is its present value."
            : !(ratio > 0 && present > 0) ? $" At present it is {NumberText.Rounded(present)}."
            : ratio >= 2 ? $" That is {NumberText.Rounded(ratio, 4)} times the present {NumberText.Rounded(present)}."
            : $" That is {NumberText.Rounded(100 * Math.Abs(ratio - 1), 4)}% {(ratio < 1 ? "below" : "above")} the present {NumberText.Rounded(present)}.";
        return $"{Printable.Text(found.Varied.Name)} = {NumberText.Rounded(value, 7)}\n{Printable.Text($"There {found.Equation}.{change}")}\n";
    }

    /// <summary>A row for each value that was tried.</summary>
    public static void WriteCsv(FoundValue found, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header([found.Varied.Name, "left", "right"]);
        foreach (Trial trial in found.Trials)
        {
            csv.Numbers(trial.Value, trial.Left, trial.Right);
            csv.EndRow();
        }
    }

    /// <summary>Both sides against the value, around the answer and the present value.</summary>
    public static Chart Chart(FoundValue found, string title)
    {
        double value = found.Answer.Value,
            present = double.IsFinite(found.Varied.Present) ? found.Varied.Present : value;
        double reach = 2.5 * Math.Max(Math.Abs(value), Math.Abs(present));
        Trial[] near =
        [
            .. found
                .Trials.Where(trial => reach == 0 ? Math.Abs(trial.Value) <= 1 : Math.Abs(trial.Value) <= reach)
                .SkipWhile(trial => !trial.IsDefined)
                .Reverse()
                .SkipWhile(trial => !trial.IsDefined)
                .Reverse(),
        ];
        double[] values = Array.ConvertAll(near, trial => trial.Value);
        string[] sides = found.Equation.Split('=', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            is { Length: 2 } two
            ? two
            : ["left side", "right side"];
        return new Chart(
            title,
            Greek.Display(found.Varied.Name),
            sides[0],
            [
                new Line(values, Array.ConvertAll(near, trial => trial.Left), Dots: true) { Label = sides[0] },
                new Line(values, Array.ConvertAll(near, trial => trial.Right), Stroke.Dashed) { Label = sides[1], Colour = 1 },
                new VerticalRule(present, "present value") { Colour = -1 },
                new Markers([value], [found.Answer.Left], Text: $"{Greek.Display(found.Varied.Name)} = {NumberText.Rounded(value)}")
                {
                    Colour = 6,
                },
            ]
        );
    }
}
