using Kermack.Algebra;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;

namespace Kermack.Inference.Latent;

/// <summary>
/// The exact joint cost of the axes and of all that is drawn, with each score replaced by the noise of its <see cref="Guide"/>. Those
/// noises are nearly independent and standard normal, whatever the axes are, which leaves a sampler no funnel. It belongs to one thread.
/// </summary>
internal sealed class GuidedDensity
{
    private readonly Objective _objective;
    private readonly Mode _mode;
    private readonly Dictionary<int, int> _places = [];

    public GuidedDensity(Objective objective, Mode mode)
    {
        (_objective, _mode) = (objective, mode);
        IEnumerable<int> numbers = mode.Guides.Keys;

        // Where the times of events can move, another run may make more draws. One that outruns these spares is refused.
        if (
            objective.Likelihood.Problem is { HasDraws: true, Experiments: [var experiment] }
            && objective.Likelihood.Recorded.Code.Levels.Count > 0
        )
        {
            int width = experiment.Scores.Width;
            ILookup<int, int> made = mode.Guides.Keys.Where(number => number >= 0).ToLookup(number => number % width);
            numbers = numbers.Union(
                Enumerable
                    .Range(0, width)
                    .SelectMany(first => Enumerable.Range(0, (2 * made[first].Count()) + 4).Select(round => first + (round * width)))
            );
        }

        foreach (int number in numbers.Order())
        {
            _places[number] = objective.Axes.Length + _places.Count;
        }
    }

    /// <summary>How many noises follow the axes.</summary>
    public int Noises => _places.Count;

    /// <summary>The cost and its gradient, from one run and one pass back through it.</summary>
    /// <param name="place">The axes, and then the noises.</param>
    public Point At(double[] place)
    {
        (Likelihood likelihood, int axes) = (_objective.Likelihood, _objective.Axes.Length);
        _objective.Progress.Tick();
        DrawnRun run = _objective.Laplace.Run(
            place[..axes],
            _mode.Choice(1, number => _places.TryGetValue(number, out int at) ? place[at] : double.NaN)
        );
        double[] gradient = [.. new double[axes], .. place[axes..]];
        if (!double.IsFinite(run.Cost))
        {
            return new Point(place, gradient, []) { Cost = double.PositiveInfinity };
        }

        // A noise that no draw uses keeps its standard normal cost.
        double cost = run.DataCost + (Vectors.Dot(gradient, gradient) / 2);
        void Pull(RecordedDraw draw, double[] bySlot)
        {
            int at = _places[draw.Number];
            (double own, gradient[at]) = Guide.Pull(_mode.Guides.GetValueOrDefault(draw.Number), draw, place[at], bySlot);
            cost += own - (place[at] * place[at] / 2);
        }

        Point? plain = likelihood.Problem.HasDraws ? null : likelihood.Gradient(run.Values);
        var byUnknowns = new Quadratic(plain?.Gradient ?? likelihood.Recorded.Gradient(likelihood.Rows.Terms[0], Pull), []);
        _objective.Priors.AddTo(byUnknowns, run.Values);
        _objective.Ties.ByAxes(run.Placement, byUnknowns, draw => Pull(draw, byUnknowns.Gradient)).Gradient.CopyTo(gradient, 0);
        return new Point(place, gradient, [])
        {
            Cost = double.IsFinite(cost + (plain?.Cost ?? 0)) && Vectors.AreFinite(gradient) ? cost : double.PositiveInfinity,
            Values = run.Values,
        };
    }
}
