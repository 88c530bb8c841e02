using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;
using Kermack.Modeling;
using Kermack.Scheduling;
using Kermack.Simulation;

namespace Kermack.Inference;

/// <summary>
/// The negative log-likelihood of the data, the cost, given the unknowns and any draws, with its gradient and Fisher's information.
/// It belongs to one thread; <see cref="ForThread"/> gives another that shares its code.
/// </summary>
internal sealed class Likelihood
{
    // Up to this many unknowns in the run, the sensitivity equations compile to one small kernel, which is faster than a recorded run.
    private const int FewDrivers = 8;

    // A search ends within 1e-9 of its least cost, so its runs must be as close. Laplace's method is far rougher than either.
    private const double Tolerance = 1e-9;
    private const double DrawTolerance = 1e-7;

    // Three for each experiment, in the order of Wanted.
    private readonly Once<CompiledExperiment>[] _code;
    private readonly Once<LinearisedExperiment?> _linearised;
    private readonly ExperimentSolver?[] _solvers;
    private readonly Once<long[]> _mostSteps;

    public Likelihood(FitProblem problem, SimulationOptions options)
    {
        (Problem, Rows) = (problem, new RowCosts(problem));

        // Without some floor, a compartment that dies away in a hopeless start is followed down to 1e-300.
        Options = options.IsFixedStep
            ? options
            : (problem.HasDraws ? RecordedSolver.Explicit(options) : options) with
            {
                RelativeTolerance = options.RelativeTolerance ?? (problem.HasDraws ? DrawTolerance : Tolerance),
                AbsoluteTolerance = options.AbsoluteTolerance ?? problem.Floor ?? 1e-30,
            };
        _code =
        [
            .. Enumerable
                .Range(0, 3 * problem.Experiments.Count)
                .Select(at => new Once<CompiledExperiment>(() => new(problem.Experiments[at / 3], (Wanted)(at % 3)))),
        ];
        _solvers = new ExperimentSolver?[_code.Length];
        _linearised = new(() => IsRecorded() ? new LinearisedExperiment(CodeOf(0, Wanted.None)) : null);
        _mostSteps = new(() =>
            [.. problem.Experiments.Select((_, at) => StepBudget(CodeOf(at, _linearised.Value is null ? Wanted.All : Wanted.None)))]
        );
    }

    private Likelihood(Likelihood other)
    {
        (Problem, Options, Rows, _linearised) = (other.Problem, other.Options, new RowCosts(other.Problem), other._linearised);
        (_code, _solvers, _mostSteps) = (other._code, new ExperimentSolver?[other._code.Length], other._mostSteps);
    }

    public FitProblem Problem { get; }

    public SimulationOptions Options { get; }

    public RowCosts Rows { get; }

    /// <summary>Why the solver last failed.</summary>
    public Diagnostic? Failure { get; private set; }

    /// <summary>The unknowns on which some run depends. A change in the others needs no new run.</summary>
    public int[] Drivers => [.. Problem.Experiments.SelectMany((_, at) => CodeOf(at, Wanted.None).System.Drivers).Distinct()];

    /// <summary>Holds the run of the last <see cref="Record"/>. Only a problem with draws or many unknowns has it.</summary>
    public RecordedSolver Recorded => field ??= new RecordedSolver(_linearised.Value!, Options, _mostSteps.Value[0]);

    public Likelihood ForThread() => new(this);

    public CompiledExperiment CodeOf(int experiment, Wanted wanted) => _code[(3 * experiment) + (int)wanted].Value;

    public ExperimentSolver Solver(int experiment, Wanted wanted) =>
        _solvers[(3 * experiment) + (int)wanted] ??= new(CodeOf(experiment, wanted), Options) { MostSteps = _mostSteps.Value[experiment] };

    /// <summary>The cost alone; infinite where the model cannot be solved or cannot give the data.</summary>
    public double Cost(double[] values) => Guarded(() => Rows.Sum(Solved(values, Wanted.None), 1));

    /// <summary>The cost, from a run that can then be differentiated. It is also infinite where that run cannot.</summary>
    /// <param name="values">The unknowns.</param>
    /// <param name="choice">Gives the draws.</param>
    public double Record(double[] values, ScoreChoice? choice) =>
        Guarded(() =>
        {
            Recorded.Solve(values, choice);
            return Recorded.Solver.SlopesHold
                ? Rows.Sum([Recorded.Solver.Results], 1)
                : throw new ComputationException(
                    Code.NoLikelihood,
                    "The run slides along a condition, or holds a compartment at zero, and a fit with draws cannot follow that."
                );
        });

    /// <summary>The cost and its gradient, in a problem without draws. With many unknowns it takes a few solves, however many they are.</summary>
    public Point Gradient(double[] values) =>
        RecordedCost(values) is double cost
            ? Checked(values, cost, new(Recorded.Gradient(Rows.Terms[0]), []))
            : Forward(values, Wanted.All);

    /// <summary>The cost, its gradient and its curvature, in a problem without draws.</summary>
    public Point At(double[] values, Wanted wanted = Wanted.All)
    {
        if (wanted != Wanted.All || RecordedCost(values) is not double cost)
        {
            return Forward(values, wanted);
        }

        (Tangents slopes, Quadratic sum) = (Recorded.RowSlopes(), new(values.Length));
        Add(sum, Rows.Terms[0], slopes.Rows, slopes.Width, first: 0);
        return Checked(values, cost, sum);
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
                            [.. series.Times.Select((_, row) => series.IsPooled ? Rows.Deviations[(int)series.Kind] : rows[(2 * row) + 1])]
                        )
                    )
            ),
        ];
    }

    private static void Add(Quadratic sum, NoiseTerm[][] terms, double[][] slopes, int width, int first)
    {
        for (int series = 0; series < terms.Length; series++)
        {
            for (int row = 0, at = first; row < terms[series].Length; row++, at += 2 * width)
            {
                sum.Add(terms[series][row], slopes[series].AsSpan(at, sum.Size), slopes[series].AsSpan(at + width, sum.Size));
            }
        }
    }

    private static Point Checked(double[] values, double cost, Quadratic sum) =>
        new(values, sum.Gradient, sum.Curvature)
        {
            Cost = Vectors.AreFinite(sum.Gradient) && Vectors.AreFinite(sum.Curvature) ? cost : double.PositiveInfinity,
        };

    private bool IsRecorded() =>
        Problem.HasDraws
        || (
            Problem is { Experiments.Count: 1, Unknowns.Count: > FewDrivers }
            && Drivers.Length > FewDrivers
            && RecordedSolver.Obstacle(CodeOf(0, Wanted.None), Options) is null
        );

    // A stiff run overruns its budget of explicit steps. It is left to the sensitivity equations, as slides are.
    private double? RecordedCost(double[] values) =>
        _linearised.Value is not null && Record(values, null) is var cost && double.IsFinite(cost) ? cost : null;

    private double Guarded(Func<double> cost)
    {
        try
        {
            return cost();
        }
        catch (KermackException failure)
        {
            Failure = failure.Diagnostics[0];
            return double.PositiveInfinity;
        }
    }

    private Point Forward(double[] values, Wanted wanted)
    {
        (Quadratic sum, double[][][] results) = (new(wanted == Wanted.None ? 0 : values.Length), []);

        // With many unknowns the sensitivity equations take long to compile, which a hopeless point does not repay.
        double cost =
            _linearised.Value is not null && wanted == Wanted.All && double.IsInfinity(Cost(values))
                ? double.PositiveInfinity
                : Guarded(() => Rows.Sum(results = Solved(values, wanted), sum.Size + 1));
        for (int at = 0; at < results.Length; at++)
        {
            Add(sum, Rows.Terms[at], results[at], sum.Size + 1, first: 1);
        }

        return Checked(values, cost, sum);
    }

    private double[][][] Solved(double[] values, Wanted wanted)
    {
        double[][][] results = new double[Problem.Experiments.Count][][];
        for (int at = 0; at < results.Length; at++)
        {
            ExperimentSolver solver = Solver(at, wanted);
            solver.Solve(values);
            results[at] = solver.Results;
            if (wanted == Wanted.All && !solver.SlopesHold)
            {
                Difference(at, values, solver.Results);
            }
        }

        return results;
    }

    private double[][] Plain(int experiment, double[] values)
    {
        ExperimentSolver solver = Solver(experiment, Wanted.None);
        solver.Solve(values);
        return solver.Results;
    }

    // Values far from any fit can make a run crawl, and are not worth waiting for. The guess shows what a run should take.
    private long StepBudget(CompiledExperiment code)
    {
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
