using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Simulation;

/// <summary>Columns of values at evenly spaced times.</summary>
public sealed class TimeSeries
{
    private readonly double[] _times;
    private readonly double[][] _columns;

    /// <summary>A table that is filled as <see cref="Filler"/> is shown the run.</summary>
    internal TimeSeries(RunSpan run, Grid grid, IReadOnlyList<(string Name, Expr Value)> columns)
    {
        RequireWithinLimit(grid, columns.Count);
        (Names, _times) = ([.. columns.Select(column => column.Name)], new double[grid.Gaps + 1]);
        _columns = [.. columns.Select(_ => new double[_times.Length])];
        Filler = new Sampler(
            run,
            [.. columns.Select(column => column.Value)],
            _times.Length,
            row => grid[row],
            (row, time, values) =>
            {
                _times[row] = time;
                for (int column = 0; column < values.Length; column++)
                {
                    _columns[column][row] = values[column];
                }
            }
        );
    }

    /// <summary>The times, from the start of the run to its end.</summary>
    public IReadOnlyList<double> Times => _times;

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Names { get; }

    internal Sampler Filler { get; }

    /// <summary>A column's values.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <exception cref="KeyNotFoundException">There is no such column.</exception>
    public IReadOnlyList<double> this[string name] =>
        _columns.Where((_, at) => Names[at] == name).FirstOrDefault() ?? throw new KeyNotFoundException($"There is no column '{name}'.");

    internal double[] Column(int position) => _columns[position];

    /// <summary>The times of a run's rows: every step of a fixed-step method, unless a spacing is given.</summary>
    internal static Grid GridOf(RunSpan run, double? every) =>
        every is null or (> 0 and < double.PositiveInfinity)
            ? new Grid(run.Start, run.End, every ?? run.Options.Step ?? StatedSpacing(run) ?? Grid.DefaultSpacing(run.End - run.Start))
            : throw new InputException(
                Code.BadOption,
                "The spacing of the output must be above zero.",
                $"Give one, as in {Mention.Every.With("1")}."
            );

    /// <summary>Every compartment, each grouped one followed by its total; or what the model's format reports.</summary>
    internal static List<(string Name, Expr Value)> AllColumns(Model model) =>
        model.Parts.Outputs?.Select(name => (name, Expr.Symbol(name))).ToList()
        ??
        [
            .. model
                .Parts.Compartments.GroupBy(compartment => compartment.Stem)
                .SelectMany(family => family.Select(member => member.Name).Append(family.Key).Distinct())
                .Select(name => (name, Expr.Symbol(name))),
        ];

    // XPPAUT files often state a tiny step only for their solver's sake.
    private static double? StatedSpacing(RunSpan run) =>
        run.Model.Parts.Spacing is var spacing && Math.Abs(run.End - run.Start) < 1e5 * spacing ? spacing : null;

    internal static void RequireWithinLimit(Grid grid, int columns)
    {
        if ((grid.Gaps + 1.0) * (columns + 1) > Limits.OutputValues)
        {
            throw Limits.Exceeded(
                $"The output would have {NumberText.Count((grid.Gaps + 1.0) * (columns + 1))} values",
                $"{NumberText.Count(Limits.OutputValues)} output values",
                $"Ask for fewer rows with {Mention.Every}, or fewer columns with {Mention.Columns}."
            );
        }
    }
}
