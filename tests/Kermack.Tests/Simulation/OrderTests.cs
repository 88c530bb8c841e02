using Kermack.Compilation;
using Kermack.Simulation.Methods;
using MathNet.Numerics.LinearAlgebra;

namespace Kermack.Tests.Simulation;

/// <summary>Each method's order: by Butcher's conditions on its coefficients, and as measured.</summary>
public class OrderTests
{
    // Nonlinear and not autonomous, with the solution y = 1/(2 - sin t).
    private static readonly Model Problem = Model.Parse("y' = y^2 cos(t)\ny(0) = 0.5");

    [Theory]
    [InlineData(Method.Euler, 1)]
    [InlineData(Method.Heun, 2)]
    [InlineData(Method.Rk4, 4)]
    [InlineData(Method.Dop853, 8)]
    public void An_explicit_method_meets_its_order_conditions(Method method, int order)
    {
        Tableau tableau = method == Method.Dop853 ? Dop853Coefficients.Tableau : Tableau.Of(method);
        Matrix<double> a = Square(tableau.Rows);
        Assert.All(tableau.Nodes, (node, stage) => Check.Near(node, a.Row(stage).Sum(), 1e-14, 1e-14));
        Assert.Equal(order, OrderOf(a, a, a.Row(tableau.Result), 1));
    }

    [Fact]
    public void The_estimates_and_the_dense_output_of_dop853_meet_theirs()
    {
        Matrix<double> a = Square(Dop853Coefficients.Tableau.Rows);
        Vector<double> b = a.Row(12),
            first = Row(new Weights(1), 16),
            last = Row(new Weights([.. new double[12], 1]), 16);
        Assert.Equal(5, OrderOf(a, a, b - Row(Dop853Coefficients.FifthOrderError, 16), 1));
        Assert.Equal(3, OrderOf(a, a, b - Row(Dop853Coefficients.ThirdOrderError, 16), 1));

        const double Theta = 0.37;
        Vector<double>[] terms = [b, first - b, (2 * b) - first - last, .. Dop853Coefficients.Dense.Select(row => Row(row, 16))];
        Vector<double> dense = terms
            .Index()
            .Reverse()
            .Aggregate(0 * b, (sum, term) => (term.Index % 2 == 0 ? Theta : 1 - Theta) * (term.Item + sum));
        Assert.Equal(7, OrderOf(a, a, dense, Theta));
    }

    // Back from the implemented form to Hairer and Wanner's (IV.7.4), whose conditions take α + Γ along unbranched edges.
    [Fact]
    public void Rodas_meets_its_order_conditions()
    {
        Matrix<double> gamma = (
            (Matrix<double>.Build.DenseIdentity(8) / RodasCoefficients.Gamma) - Square(RodasCoefficients.Couplings)
        ).Inverse();
        Matrix<double> alpha = Square(RodasCoefficients.Points[..8]) * gamma;
        Vector<double> Solution(Weights weights) => Row(weights, 8) * gamma;
        Assert.All(RodasCoefficients.Nodes, (node, stage) => Check.Near(node, alpha.Row(stage).Sum(), 1e-12, 1e-12));
        Assert.All(RodasCoefficients.TimeWeights, (weight, stage) => Check.Near(weight, gamma.Row(stage).Sum(), 1e-12, 1e-12));
        Assert.Equal(5, OrderOf(alpha, alpha + gamma, Solution(RodasCoefficients.Points[8]), 1));
        Assert.Equal(4, OrderOf(alpha, alpha + gamma, Solution(RodasCoefficients.Points[7]), 1));

        const double Theta = 0.37;
        Vector<double>[] k = [.. RodasCoefficients.Dense.Select(Solution)];
        Vector<double> dense = Theta * (Solution(RodasCoefficients.Points[8]) + ((1 - Theta) * (k[0] + (Theta * (k[1] + (Theta * k[2]))))));
        Assert.Equal(4, OrderOf(alpha, alpha + gamma, dense, Theta));
    }

    [Theory]
    [InlineData(Method.Euler, 1, 400)]
    [InlineData(Method.Heun, 2, 200)]
    [InlineData(Method.Rk4, 4, 100)]
    [InlineData(Method.Rodas, 5, 40)]
    [InlineData(Method.Dop853, 8, 5)]
    public void Halving_the_step_shows_the_order(Method method, int order, int steps)
    {
        double Error(int count) => Math.Abs(Solve(method, count) - (1 / (2 - Math.Sin(2))));
        Assert.InRange(Math.Log2(Error(steps) / Error(2 * steps)), order - 0.3, order + 0.7);
    }

    private static double Solve(Method method, int steps)
    {
        if (method is not (Method.Rodas or Method.Dop853))
        {
            return Problem
                .Simulate(
                    new SimulationOptions
                    {
                        Until = 2,
                        Method = method,
                        Step = 2.0 / steps,
                    }
                )
                .Measure("final(y)");
        }

        var field = new Field(Problem, CompiledModel.Of(Problem), readsConditionsLive: false);
        var tolerance = new Tolerance(field, new SimulationOptions { RelativeTolerance = 0.1 });
        IAdaptiveMethod stepper = method == Method.Rodas ? new Rodas(field, tolerance) : new Dop853(field.Stride, tolerance);
        double[] state = [0.5, 0, 0, 0],
            slope = new double[4],
            next = new double[4];
        for (int step = 0; step < steps; step++, (state, next) = (next, state))
        {
            field.Rates(2.0 * step / steps, state, slope);
            stepper.Attempt(
                2.0 * step / steps,
                2.0 / steps,
                state,
                slope,
                next,
                new OneRun(field, isGuarded: false),
                new Segment(4) { Data = new double[32] }
            );
        }

        return state[0];
    }

    private static Vector<double> Row(Weights weights, int size) =>
        Vector<double>.Build.Dense(size, stage => weights.All.ElementAtOrDefault(stage));

    private static Matrix<double> Square(Weights[] rows) =>
        Matrix<double>.Build.DenseOfRowVectors(rows.Select(row => Row(row, rows.Length)));

    // The highest order up to which b·Φ(tree) = θ^order / density(tree) for every rooted tree.
    private static int OrderOf(Matrix<double> branching, Matrix<double> single, Vector<double> b, double theta)
    {
        List<(int Order, double Density, Vector<double> Phi)> trees = [];
        IEnumerable<int[]> Forests(int order, int from, int known) =>
            order == 0
                ?
                [
                    [],
                ]
                : Enumerable
                    .Range(from, known - from)
                    .Where(first => trees[first].Order <= order)
                    .SelectMany(first => Forests(order - trees[first].Order, first, known).Select(rest => (int[])[first, .. rest]));

        for (int order = 1; ; order++)
        {
            foreach (int[] children in Forests(order - 1, 0, trees.Count).ToList())
            {
                Vector<double> phi = children.Aggregate(Vector<double>.Build.Dense(b.Count, 1), (product, child) =>
                    product.PointwiseMultiply((children.Length == 1 ? single : branching) * trees[child].Phi)
                );
                trees.Add((order, children.Aggregate((double)order, (density, child) => density * trees[child].Density), phi));
                if (Math.Abs((b * phi) - (Math.Pow(theta, order) / trees[^1].Density)) > 1e-12)
                {
                    return order - 1;
                }
            }
        }
    }
}
