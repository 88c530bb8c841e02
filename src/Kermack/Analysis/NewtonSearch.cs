using Kermack.Algebra;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Kermack.Analysis;

/// <summary>Looks for equilibria by Newton's method from many starts, where algebra cannot find them all.</summary>
internal sealed class NewtonSearch(ReducedSystem system)
{
    private const int MostIterations = 60;

    // Each step solves a dense system, so a larger one starts only from its hints.
    private const int MostUnknownsForGuesses = 12;
    private const int Guesses = 24;
    private const int ThoroughGuesses = 96;

    // Convergence is quadratic, so after a step this small beside the point only rounding error is left.
    private const double SmallStep = 1e-12;

    // This many times the model's size away, the search is running off to infinity.
    private const double Escaped = 1e12;

    // A value below this share of the model's size is lost in the rounding of any sum, so the step has reached zero.
    private const double Unresolved = 1e-16;

    // A compartment that is pushed across zero shrinks by this factor, and is emptied once it is below Folding.Cancelled of the size.
    private const double Shrinking = 100;

    // Between two isolated equilibria, the way from the middle to either is half their distance. A family passes nearer.
    private const double NearMiddle = 0.4;

    // A multiple root is found to few figures, so points within this share of their size are one.
    private const double MultipleRoot = 1e-4;

    private readonly Model _model = system.Model;

    /// <summary>Whole states with no negative compartment, some of them more than once.</summary>
    /// <param name="hints">Whole states to start from first.</param>
    /// <param name="isThorough">Whether nothing is known yet, so that it is worth more starts.</param>
    public IEnumerable<double[]> Roots(double[][] hints, bool isThorough)
    {
        var random = new Random(1);
        int count = system.Unknowns.Length;
        double scale = hints.Append(_model.Values.State).Max(state => state.Where(double.IsFinite).Sum(Math.Abs)) is > 0 and var sum
            ? sum
            : 1;
        double[] Guess(int attempt) =>
            Array.ConvertAll(system.Unknowns, _ =>
                attempt % 4 == 3 && random.Next(2) == 0
                    ? 0
                    : scale * (attempt % 8 == 0 ? 20 : 1.0 / count) * Math.Pow(random.NextDouble(), 1 + (3 * (attempt % 3)))
            );

        int guesses =
            count > MostUnknownsForGuesses ? 0
            : isThorough ? ThoroughGuesses
            : Guesses;
        IEnumerable<double[]> starts = hints
            .Select(system.UnknownsOf)
            .Append(new double[count])
            .Concat(Enumerable.Range(0, guesses).Select(Guess));
        return starts
            .Select(start => Solve(start, scale))
            .OfType<double[]>()
            .Select(system.FullState)
            .Where(state => !state.Any(value => value < 0));
    }

    /// <summary>Whether two equilibria lie on one family: the shortest steps from their middle come to rest close by.</summary>
    public bool AreJoined(double[] one, double[] other)
    {
        (DenseVector first, DenseVector second) = (
            DenseVector.Build.Dense(system.UnknownsOf(one)),
            DenseVector.Build.Dense(system.UnknownsOf(other))
        );
        (DenseVector middle, double distance) = ((first + second) / 2, (first - second).L2Norm());
        if (distance <= MultipleRoot * middle.L2Norm())
        {
            return true;
        }

        DenseVector point = middle;
        for (int iteration = 0; iteration < MostIterations && (point - middle).L2Norm() <= NearMiddle * distance; iteration++)
        {
            ExprFold<double> value = system.Evaluator([.. point]);
            DenseVector rates = DenseVector.Build.Dense(Array.ConvertAll(system.Rates, rate => value[rate]));
            Dense jacobian = Dense.Build.DenseOfRowArrays(system.JacobianAt([.. point]));
            if (rates.ForAll(rate => rate == 0) || !jacobian.ForAll(double.IsFinite) || !rates.ForAll(double.IsFinite))
            {
                return rates.ForAll(rate => rate == 0);
            }

            // A step also ends where the rates are merely least, and then it leaves them as they were.
            DenseVector step = jacobian.PseudoInverse() * rates;
            if (step.L2Norm() <= SmallStep * point.L2Norm())
            {
                return rates.L2Norm() <= SmallStep * jacobian.FrobeniusNorm() * point.L2Norm();
            }

            point -= step;
        }

        return false;
    }

    private double[]? Solve(double[] point, double scale)
    {
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            system.Algebra.Cancellation.ThrowIfCancellationRequested();
            ExprFold<double> value = system.Evaluator(point);
            double[] rates = Array.ConvertAll(system.Rates, rate => value[rate]);
            if (Array.TrueForAll(rates, rate => rate == 0))
            {
                return point;
            }

            double[] step = [.. Dense.Build.DenseOfRowArrays(system.JacobianAt(point)).Solve(DenseVector.Build.Dense(rates))];
            if (!Array.TrueForAll(step, double.IsFinite) || point.Max() > Escaped * scale)
            {
                return null;
            }

            // A step across zero stops short of it, so that a root on the edge is approached from inside.
            double[] next =
            [
                .. point.Select(
                    (size, at) =>
                        size - step[at] is var moved && moved > Unresolved * scale ? moved
                        : size > Folding.Cancelled * scale ? size / Shrinking
                        : 0
                ),
            ];
            if (point.Zip(step).All(pair => Math.Abs(pair.Second) <= SmallStep * pair.First))
            {
                return next;
            }

            point = next;
        }

        return null;
    }
}
