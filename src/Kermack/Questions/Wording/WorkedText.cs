using System.Text;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;
using Kermack.Simulation.Methods;

namespace Kermack.Questions.Wording;

/// <summary>A fixed step written out as a student would: each rate with its numbers filled in, then old value + rate × step.</summary>
internal static class WorkedText
{
    /// <summary>As many figures as a calculator shows, for checking steps done by hand.</summary>
    public const int HandFigures = 10;

    private const int MostCompartments = 12;

    // What a page holds in a fixed-width font.
    private const int LongestLine = 84;

    public static string Of(RunSpan run, WorkedStep step, int number)
    {
        (Model model, Tableau tableau) = (run.Model, Tableau.Of(run.Options.Method));
        string time = Greek.Display(model.Parts.TimeName);
        string[] names = [.. model.Compartments.Take(MostCompartments)];
        var text = new StringBuilder($"Step {number}: {time} = {Number(step.Time)} to {Number(step.End)}\n");
        for (int stage = 0; stage < tableau.Result; stage++)
        {
            (double at, double[] point) = (step.Time + (tableau.Nodes[stage] * step.Length), step.Point(tableau.Rows[stage]));
            if (tableau.Result > 1)
            {
                text.Append("  Rates k")
                    .Append(stage + 1)
                    .Append(", at ")
                    .Append(time)
                    .Append(" = ")
                    .Append(Number(at))
                    .Append(stage > 0 ? " with\n" : "\n");
            }

            for (int i = 0; i < names.Length && stage > 0; i++)
            {
                string move = $"{Factor(step.Slopes[stage - 1][i])} × {Factor(tableau.Nodes[stage] * step.Length)}";
                text.Append("    ")
                    .Append(names[i])
                    .Append(" = ")
                    .Append(Number(step.State[i]))
                    .Append(" + ")
                    .Append(move)
                    .Append(" = ")
                    .Append(Number(point[i]))
                    .Append('\n');
            }

            ExprFold<double> value = Moment.Evaluator(model, at, point, step.Parameters);
            foreach ((int i, string name) in names.Index())
            {
                string start = tableau.Result > 1 ? $"    {name}'" : $"  {name}'({Number(at)})";
                text.Append(Chain(start, RateWithNumbers(model, model.Layout.Rates[i], value, step.Slopes[stage][i])));
            }
        }

        double[] next = step.Point(tableau.Rows[tableau.Result]);
        foreach ((int i, string name) in names.Index())
        {
            string[] k = [.. step.Slopes.Select(slopes => Factor(slopes[i]))];
            string rate =
                k.Length == 1 ? k[0]
                : k.Length == 2 ? $"({k[0]} + {k[1]})/2"
                : $"({k[0]} + 2 × {k[1]} + 2 × {k[2]} + {k[3]})/6";
            text.Append(
                Chain($"  {name}({Number(step.End)})", [$"{Number(step.State[i])} + {rate} × {Factor(step.Length)}", Number(next[i])])
            );
        }

        return Printable.Text(text.ToString());
    }

    // Equal things on one line, or where that would be too long, one below the other.
    private static string Chain(string start, string[] sides) =>
        $"{start} = {string.Join(" = ", sides)}" is { Length: <= LongestLine } line
            ? line + "\n"
            : $"{start} = {string.Join($"\n{new string(' ', start.Length)} = ", sides)}\n";

    private static string Number(double value) => NumberText.Rounded(value, HandFigures);

    private static string Factor(double value) => value < 0 ? $"({Number(value)})" : Number(value);

    private static string[] RateWithNumbers(Model model, Expr rate, ExprFold<double> value, double slope)
    {
        // At the very end of a step that stops at a switch, the solver used the rate from before it.
        if (Math.Abs(value[rate] - slope) > 1e-9 * (Math.Abs(slope) + value[ErrorBound.Of(model.Layout)[rate]]))
        {
            return [$"{Number(slope)} (just before the change)"];
        }

        string filled = new ExprPrinter { Times = " × ", Leaf = leaf => Factor(value[leaf]) }.Print(rate);
        return
        [
            .. new[] { Printable.Shortened(model.Printer.Print(rate), 200), Printable.Shortened(filled, 300), Number(slope) }.Distinct(),
        ];
    }
}
