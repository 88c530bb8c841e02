using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Ensembles.Statistics;
using Kermack.Ensembles.Sweeps;
using Kermack.Reports.Charts;

namespace Kermack.Reports.Ensembles;

/// <summary>Gathers a sweep's measures over one or two varied values, in no more cells than a picture can show.</summary>
internal sealed class SweepSurface : IRowSink
{
    private const int MostCurves = 8;
    private const int BucketsInCell = 1024;

    private readonly SweepDesign _design;
    private readonly string[] _measures;
    private readonly Cut[] _cuts;
    private readonly bool _hasSpread;
    private readonly long[,] _counts;
    private readonly double[,] _sums;
    private readonly Tally[]? _tallies;

    /// <param name="design">It varies one value or two.</param>
    /// <param name="measures">The first is drawn; with one value varied, the second too, below it.</param>
    /// <param name="isStochastic">Whether runs with the same values differ.</param>
    public SweepSurface(SweepDesign design, IEnumerable<string> measures, bool isStochastic)
    {
        Variation[] varied = design.Variations;
        (_design, _measures, _hasSpread) = (design, [.. measures.Take(2)], isStochastic);
        int drawn = varied.Count(each => each.Prior is not null);
        double perAxis = drawn == 2 ? Math.Sqrt(design.Repeats / 4.0) : design.Repeats / (isStochastic ? 100.0 : 2);
        int most =
            varied.Length == 2 ? 300
            : isStochastic ? 200
            : 2000;
        _cuts = [.. varied.Select((each, at) => new Cut(design, at, each.Steps is null ? (int)Math.Clamp(perAxis, 2, most / 3) : most))];
        int cells = _cuts.Aggregate(1, (product, cut) => product * cut.Centres.Length);
        (_counts, _sums) = (new long[_measures.Length, cells], new double[_measures.Length, cells]);
        _tallies =
            isStochastic && varied.Length == 1
                ? [.. Enumerable.Range(0, _measures.Length * cells).Select(_ => new Tally(BucketsInCell))]
                : null;
    }

    public void Take(RunBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            ReadOnlySpan<double> inputs = block.InputsOf(row);
            int cell = _cuts[0].CellOf(inputs[0]) + (_cuts.Length == 1 ? 0 : _cuts[0].Centres.Length * _cuts[1].CellOf(inputs[1]));
            for (int measure = 0; measure < _measures.Length; measure++)
            {
                if (block.MeasuresOf(row)[measure] is var value && double.IsFinite(value))
                {
                    _counts[measure, cell]++;
                    _sums[measure, cell] += value;
                    _tallies?[(cell * _measures.Length) + measure].Add(value);
                }
            }
        }
    }

    public Chart Chart(string title)
    {
        bool averages = _hasSpread || Array.Exists(_cuts, cut => cut.Joins);
        long lacking = _design.Runs - Enumerable.Range(0, _counts.GetLength(1)).Sum(cell => _counts[0, cell]);
        string note =
            $"{NumberText.Count(_design.Runs)} runs."
            + (lacking > 0 ? $" {NumberText.Count(lacking)} gave no value for {_measures[0]}, and are left out." : "")
            + (_tallies is not null ? $" {FanChart.Legend}. Dashes mark the mean." : "")
            + (_tallies is null && averages ? " Each point is the mean of the runs nearest to it." : "");

        // Against a short list, a curve for each of its values says more than a map.
        int across = _cuts.Length == 2 && _cuts[0].Centres.Length < _cuts[1].Centres.Length ? 1 : 0;
        bool isMap = _cuts.Length == 2 && (_cuts[1 - across].Centres.Length > MostCurves || _design.Variations[1 - across].Steps is null);
        return isMap
            ? Map(title) with
            {
                Note = note,
            }
            : Curves(title, 0, across) with
            {
                Note = note,
                Below = _measures.Length > 1 ? Curves(title, 1, across) : null,
            };
    }

    private string Label(int input) => Greek.Display(_design.Variations[input].Name);

    private double Mean(int measure, int x, int y)
    {
        int cell = x + (y * _cuts[0].Centres.Length);
        return _sums[measure, cell] / _counts[measure, cell];
    }

    private Chart Curves(string title, int measure, int across)
    {
        double[] x = _cuts[across].Centres;
        Layer Curve(double other, int at) =>
            new Line(x, [.. x.Select((_, i) => across == 0 ? Mean(measure, i, at) : Mean(measure, at, i))], Dots: x.Length <= 25)
            {
                Label = _cuts.Length == 2 && measure == 0 ? $"{Label(1 - across)} = {NumberText.Rounded(other)}" : null,
                Colour = _cuts.Length == 2 ? at : measure,
            };

        Layer[] layers = _tallies is not null
            ?
            [
                .. FanChart.Layers(x, [.. x.Select((_, cell) => _tallies[(cell * _measures.Length) + measure].Summarise())], null, measure),
                new Line(x, [.. x.Select((_, i) => Mean(measure, i, 0))], Stroke.Dashed) { Colour = measure },
            ]
            : [.. (_cuts.Length == 2 ? _cuts[1 - across].Centres : [0]).Select(Curve)];
        return new Chart(title, Label(across), _measures[measure], layers) { LogX = _design.Variations[across].IsLogarithmic };
    }

    private Chart Map(string title)
    {
        (double[] x, double[] y) = (_cuts[0].Centres, _cuts[1].Centres);
        double[,] values = new double[x.Length, y.Length];
        for (int cell = 0; cell < values.Length; cell++)
        {
            (int j, int i) = Math.DivRem(cell, x.Length);
            values[i, j] = Mean(0, i, j);
        }

        return new Chart(title, Label(0), Label(1), [new HeatMap(x, y, values, _measures[0])])
        {
            LogX = _design.Variations[0].IsLogarithmic,
            LogY = _design.Variations[1].IsLogarithmic,
        };
    }

    // One axis in cells: a step or several to each, or equally likely slices of a distribution.
    private sealed class Cut
    {
        private readonly double[] _borders;

        public Cut(SweepDesign design, int input, int most)
        {
            Variation variation = design.Variations[input];
            Joins = variation.Steps is null || variation.Steps.Count > most;
            if (variation.Steps is { } steps)
            {
                int count = (int)Math.Min(steps.Count, most);
                Centres =
                [
                    .. Enumerable
                        .Range(0, count)
                        .Select(at => steps.At(at * (steps.Count - 1) / Math.Max(count - 1, 1)))
                        .Distinct()
                        .Order(),
                ];
                _borders = [.. Centres.Zip(Centres.Skip(1), (low, high) => (low / 2) + (high / 2))];
            }
            else
            {
                Func<double, double> quantile = design.QuantilesOf(input);
                Centres = [.. Enumerable.Range(0, most).Select(at => quantile((at + 0.5) / most))];
                _borders = [.. Enumerable.Range(1, most - 1).Select(at => quantile((double)at / most))];
            }
        }

        public double[] Centres { get; }

        /// <summary>Whether different values share a cell.</summary>
        public bool Joins { get; }

        public int CellOf(double value) => Array.BinarySearch(_borders, value) is var found && found >= 0 ? found : ~found;
    }
}
