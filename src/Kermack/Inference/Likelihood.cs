using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;
using Kermack.Modeling;
using Kermack.Scheduling;
using Kermack.Simulation;

namespace Kermack.Inference;

/// <summary>
/// A problem's negative log-likelihood, the cost, with its gradient and Fisher's information. A deviation that is left to the data
/// takes its best value at each point, so that the cost of n such rows is n/2 ln(sum of squares) and a constant.
/// It belongs to one thread; <see cref="ForThread"/> gives another that shares its code.
/// </summary>
internal sealed class Likelihood
{
    // Three for each experiment, in the order of Wanted.
    private readonly Once<CompiledExperiment>[] _code;
    private readonly ExperimentSolver?[] _solvers;
    private readonly long[] _mostSteps;
    private readonly double _constant;
    private readonly (int Rows, double Floor)[] _pools = new (int, double)[2];

    public Likelihood(FitProblem problem, SimulationOptions options)
    {
        Problem = problem;

        // Without some floor, a compartment that dies away in a hopeless start is followed down to 1e-300.
        Options = options.IsFixedStep
            ? options
            : options with
            {
                RelativeTolerance = options.RelativeTolerance ?? 1e-9,
                AbsoluteTolerance = options.AbsoluteTolerance ?? problem.Floor ?? 1e-30,
            };
        _code =
        [
            .. Enumerable
                .Range(0, 3 * problem.Experiments.Count)
                .Select(at => new Once<CompiledExperiment>(() =>
                    new(problem.Experiments[at / 3], problem.Unknowns.Count, (Wanted)(at % 3))
                )),
        ];
        (_solvers, _mostSteps) = (new ExperimentSolver?[_code.Length], [.. problem.Experiments.Select((_, at) => StepBudget(at))]);
        foreach (ObservedSeries series in problem.Series)
        {
            foreach ((int row, double y) in series.Values.Index())
            {
                _constant += series.Constant(row);
                if (series.IsPooled)
                {
                    // Data without noise would have a deviation of zero. It is kept above the solver's own error.
                    ref (int Rows, double Floor) pool = ref _pools[(int)series.Kind];
                    pool = (pool.Rows + 1, pool.Floor + (1e-14 * (series.Kind == NoiseKind.Normal ? (y * y) + 1e-200 : 1)));
                }
            }
        }
    }

    private Likelihood(Likelihood other)
    {
        (Problem, Options, _constant, _pools) = (other.Problem, other.Options, other._constant, other._pools);
        (_code, _solvers, _mostSteps) = (other._code, new ExperimentSolver?[other._code.Length], other._mostSteps);
    }

    public FitProblem Problem { get; }

    public SimulationOptions Options { get; }

    /// <summary>Why the solver last failed.</summary>
    public Diagnostic? Failure { get; private set; }

    /// <summary>The best deviation of the normal and of the lognormal series that state none, at the last point.</summary>
    public double[] Deviations { get; } = new double[2];

    public Likelihood ForThread() => new(this);

    /// <summary>The unknowns on which some run depends. A change in the others needs no new run.</summary>
    public int[] Drivers => [.. Problem.Experiments.SelectMany((_, at) => CodeOf(at, Wanted.All).System.Drivers).Distinct()];

    public CompiledExperiment CodeOf(int experiment, Wanted wanted) => _code[(3 * experiment) + (int)wanted].Value;

    public ExperimentSolver Solver(int experiment, Wanted wanted) =>
        _solvers[(3 * experiment) + (int)wanted] ??= new(CodeOf(experiment, wanted), Options) { MostSteps = _mostSteps[experiment] };

    public int PooledRows(NoiseKind kind) => _pools[(int)kind].Rows;

    /// <summary>The cost alone; infinite where the model cannot be solved or cannot give the data.</summary>
    public double Cost(double[] values) => Sum(values, Wanted.None).Cost;

    /// <summary>The cost and its derivatives by the values.</summary>
    public Point At(double[] values) => Sum(values, Wanted.All);

    /// <summary>The cost and its derivatives by the unknowns' coordinates.</summary>
    public Point AtCoordinates(double[] coordinates) => AtCoordinates(coordinates, Wanted.All);

    public Point AtCoordinates(double[] coordinates, Wanted wanted)
    {
        double[] values = ValuesAt(coordinates),
            stretches = new double[values.Length];
        for (int k = 0; k < values.Length; k++)
        {
            stretches[k] = Problem.Unknowns[k].Stretch(values[k]);
        }

        return Sum(values, wanted).Stretched(coordinates, stretches);
    }

    public double[] ValuesAt(double[] coordinates)
    {
        double[] values = new double[coordinates.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Problem.Unknowns[k].ValueAt(coordinates[k]);
        }

        return values;
    }

    /// <summary>Each series, with the centre and the spread of each row. A deviation that is left to the data has its best value.</summary>
    /// <exception cref="KermackException">The model cannot be solved for these values.</exception>
    public List<FittedSeries> Fitted(double[] values)
    {
        Cost(values);
        return
        [
            .. Problem.Experiments.SelectMany(
                (experiment, at) =>
                    experiment.Series.Zip(Plain(at, values), (series, rows) =>
                        new FittedSeries(
                            series,
                            [.. series.Times.Select((_, row) => rows[2 * row])],
                            [.. series.Times.Select((_, row) => series.IsPooled ? Deviations[(int)series.Kind] : rows[(2 * row) + 1])]
                        )
                    )
            ),
        ];
    }

    private static void Add(Point sum, NoiseTerm term, ReadOnlySpan<double> centre, ReadOnlySpan<double> spread)
    {
        for (int i = 0; i < centre.Length; i++)
        {
            sum.Gradient[i] += (term.ByCentre * centre[i]) + (term.BySpread * spread[i]);
            double first = (term.CentreInformation * centre[i]) + (term.CrossInformation * spread[i]);
            double second = (term.CrossInformation * centre[i]) + (term.SpreadInformation * spread[i]);
            for (int j = 0; j < centre.Length; j++)
            {
                sum.Curvature[(i * centre.Length) + j] += (first * centre[j]) + (second * spread[j]);
            }
        }
    }

    private Point Sum(double[] values, Wanted wanted)
    {
        int slopes = wanted == Wanted.None ? 0 : values.Length;
        Point Empty() => new(values, new double[slopes], new double[slopes * slopes]);
        Point total = Empty();
        var squares = new Point?[2];
        total.Cost = _constant;
        try
        {
            for (int at = 0; at < _mostSteps.Length; at++)
            {
                double[][] results = Solved(at, values, wanted).Results;
                for (int each = 0; each < results.Length; each++)
                {
                    ObservedSeries series = Problem.Experiments[at].Series[each];
                    Point sum = series.IsPooled ? squares[(int)series.Kind] ??= Empty() : total;
                    for (int row = 0; row < series.Values.Length; row++)
                    {
                        ReadOnlySpan<double> both = results[each].AsSpan(row * 2 * (slopes + 1), 2 * (slopes + 1));
                        NoiseTerm term = series.Term(row, both[0], series.IsPooled ? 1 : both[slopes + 1]);
                        sum.Cost += term.Cost;
                        Add(sum, term, both.Slice(1, slopes), both[(slopes + 2)..]);
                    }
                }
            }
        }
        catch (KermackException failure)
        {
            (Failure, total.Cost) = (failure.Diagnostics[0], double.PositiveInfinity);
        }

        for (int kind = 0; kind < squares.Length; kind++)
        {
            if (squares[kind] is { } pool)
            {
                double variance = ((2 * pool.Cost) + _pools[kind].Floor) / _pools[kind].Rows;
                Deviations[kind] = Math.Sqrt(variance);
                total.Cost += _pools[kind].Rows * (Math.Log(variance) + 1) / 2;
                Vectors.Add(total.Gradient, 1 / variance, pool.Gradient);
                Vectors.Add(total.Curvature, 1 / variance, pool.Curvature);
            }
        }

        bool isFinite =
            double.IsFinite(total.Cost)
            && Array.TrueForAll(total.Gradient, double.IsFinite)
            && Array.TrueForAll(total.Curvature, double.IsFinite);
        total.Cost = isFinite ? total.Cost : double.PositiveInfinity;
        return total;
    }

    private ExperimentSolver Solved(int experiment, double[] values, Wanted wanted)
    {
        ExperimentSolver solver = Solver(experiment, wanted);
        solver.Solve(values);
        if (wanted == Wanted.All && !solver.SlopesHold)
        {
            Difference(experiment, values, solver.Results);
        }

        return solver;
    }

    private double[][] Plain(int experiment, double[] values) => Solved(experiment, values, Wanted.None).Results;

    // Values far from any fit can make a run crawl, and are not worth waiting for. The guess shows what a run should take.
    private long StepBudget(int experiment)
    {
        CompiledExperiment code = CodeOf(experiment, Wanted.All);
        var solver = new ExperimentSolver(code, Options);
        try
        {
            solver.Solve([.. Problem.Unknowns.Select(unknown => unknown.Guess)]);
            return 1000 + (10 * (solver.Steps + code.Stops.Length));
        }
        catch (KermackException)
        {
            return 10_000 + (10 * code.Stops.Length);
        }
    }

    private void Difference(int experiment, double[] values, double[][] results)
    {
        int width = values.Length + 1;
        for (int k = 0; k < values.Length; k++)
        {
            Unknown unknown = Problem.Unknowns[k];
            double[] moved = [.. values];
            double[][] Beside(double step)
            {
                moved[k] = unknown.ValueAt(unknown.Coordinate(values[k]) + step);
                return Array.ConvertAll(Plain(experiment, moved), rows => (double[])[.. rows]);
            }

            (double[][] below, double low, double[][] above, double high) = (Beside(-1e-5), moved[k], Beside(1e-5), moved[k]);
            for (int each = 0; each < results.Length; each++)
            {
                for (int at = 0; at < above[each].Length; at++)
                {
                    results[each][(at * width) + k + 1] = (above[each][at] - below[each][at]) / (high - low);
                }
            }
        }
    }
}

/// <summary>What a model says of each row of a series.</summary>
internal sealed record FittedSeries(ObservedSeries Series, double[] Centres, double[] Spreads)
{
    public double[] Expected => [.. Centres.Select((centre, row) => Noise.Expected(Series.Kind, centre, Spreads[row]))];

    public double[] Residuals => [.. Centres.Select((centre, row) => Series.Residual(row, centre, Spreads[row]))];
}
