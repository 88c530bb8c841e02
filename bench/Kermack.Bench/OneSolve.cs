using System.Diagnostics;
using Kermack.Algebra;
using Kermack.Simulation;

namespace Kermack.Bench;

/// <summary>SIRS for 365 days, by each solver at the loosest tolerance from which on it reaches a given error.</summary>
internal static class OneSolve
{
    private static readonly double[] Errors = [1e-6, 1e-8];
    private static readonly double[] Tolerances = [.. Enumerable.Range(0, 19).Select(step => Math.Pow(10, -4 - (step / 2.0)))];

    // Given a tolerance and the seconds to spend: the microseconds of one solve, then S, I and R at the end.
    private delegate double[] Solver(double tolerance, double seconds);

    public static void Run()
    {
        Model model = Model.Parse(File.ReadAllText("examples/sirs.epi"));
        static Solver Peer(string[] command, params string[] after) =>
            (tolerance, seconds) => Harness.Execute([.. command, NumberText.Exact(tolerance), NumberText.Exact(seconds), .. after]).Numbers;

        (string Name, Solver Solve)[] solvers =
        [
            ("Kermack", (tolerance, seconds) => Own(model, tolerance, seconds)),
            ("Boost.odeint dopri5", Peer([Harness.Build("sirs_odeint.cpp")])),
            (
                "CVODE Adams",
                Peer([
                    Harness.Build("sirs_cvode.c", "-lsundials_cvode", "-lsundials_nvecserial", "-lsundials_sunnonlinsolfixedpoint", "-lm"),
                ])
            ),
            ("SciPy odeint", Peer([Harness.Python, "bench/peers/sirs_scipy.py"])),
            ("deSolve lsoda", Peer(["Rscript", "bench/peers/sirs_desolve.R"])),
        ];

        double[] truth = solvers[1].Solve(1e-14, 0)[1..];
        double ErrorOf(double[] result) => truth.Select((exact, at) => Math.Abs((result[at + 1] / exact) - 1)).Max();
        double[][] reached = [.. solvers.Select(solver => Tolerances.Select(tolerance => ErrorOf(solver.Solve(tolerance, 0))).ToArray())];
        foreach (double error in Errors)
        {
            // A lucky loose tolerance does not count: every tighter one must reach the error too.
            double[] chosen =
            [
                .. reached.Select(errors => Tolerances[Math.Min(Array.FindLastIndex(errors, each => each > error) + 1, errors.Length - 1)]),
            ];

            // They take turns, so that a slow spell of the machine falls on all alike.
            double[][][] rounds =
            [
                .. Enumerable.Range(0, 5).Select(_ => solvers.Select((solver, at) => solver.Solve(chosen[at], 0.4)).ToArray()),
            ];
            double[][] timed = [.. solvers.Select((_, at) => rounds.Select(round => round[at]).OrderBy(result => result[0]).ElementAt(2))];
            Harness.Table([
                [$"Error at most {Harness.Figure(error)}", "Tolerance", "Error", "µs a solve", "Time ÷ Kermack's"],
                .. solvers.Select(
                    (solver, at) =>
                        (string[])
                            [
                                solver.Name,
                                .. new[] { chosen[at], ErrorOf(timed[at]), timed[at][0], timed[at][0] / timed[0][0] }.Select(
                                    Harness.Figure
                                ),
                            ]
                ),
            ]);
        }
    }

    // The whole public call is timed, the continuous solution and its storage included.
    private static double[] Own(Model model, double tolerance, double seconds)
    {
        const int Batch = 200;
        var options = new SimulationOptions { RelativeTolerance = tolerance };
        Trajectory run = model.Simulate(options);
        List<double> times = [0];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2 * seconds;)
        {
            long began = Stopwatch.GetTimestamp();
            for (int i = 0; i < Batch; i++)
            {
                run = model.Simulate(options);
            }

            // The first half is the warm-up.
            times.AddRange(clock.Elapsed.TotalSeconds > seconds ? [Stopwatch.GetElapsedTime(began).TotalMicroseconds / Batch] : []);
        }

        return [times.Order().ElementAt(times.Count / 2), .. model.Compartments.Select(name => run.Measure($"final({name})"))];
    }
}
