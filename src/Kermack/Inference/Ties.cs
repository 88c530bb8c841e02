using Kermack.Algebra;
using Kermack.Inference.Gradients;
using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>
/// Makes the unknowns from axes that have fixed bounds. Most unknowns are their own axis. One whose bounds follow others has its share of
/// the room between them, or its distance from the only one. One whose prior follows others is drawn, and has no axis.
/// </summary>
internal sealed class Ties
{
    private readonly IReadOnlyList<Unknown> _unknowns;
    private readonly List<Link> _links = [];

    /// <param name="unknowns">The unknowns.</param>
    /// <param name="drawsEveryPrior">Whether a prior is drawn also where only its bounds follow others, as it must be in a posterior.</param>
    public Ties(IReadOnlyList<Unknown> unknowns, bool drawsEveryPrior = false)
    {
        _unknowns = unknowns;
        Dictionary<Expr, int> positions = Enumerable.Range(0, unknowns.Count).ToDictionary(Unknown.Symbol);
        HashSet<int> linked = [];
        void Add(int k)
        {
            if (unknowns[k].Tie is { } tie && linked.Add(k))
            {
                bool isDrawn = tie.PriorFollows || (drawsEveryPrior && tie.Arguments.Length > 0);
                Expr[] numbers = [.. isDrawn ? tie.Arguments : [], tie.Lower, tie.Upper];
                (int Slot, Expr Slope)[][] partials = Array.ConvertAll(numbers, number =>
                    number.Nodes().Where(positions.ContainsKey).Select(leaf => (positions[leaf], number.Differentiate(leaf))).ToArray()
                );
                Array.ForEach([.. partials.SelectMany(each => each)], named => Add(named.Slot));
                _links.Add(new Link(k, isDrawn, numbers, partials));
            }
        }

        Array.ForEach([.. positions.Values], Add);
        Positions = positions;
        Free = [.. Enumerable.Range(0, unknowns.Count).Except(_links.Where(link => link.IsDrawn).Select(link => link.Unknown))];
        Axes = [.. Free.Zip(AxesOf([.. unknowns.Select(unknown => unknown.Guess)]), (k, guess) => AxisOf(unknowns[k], guess))];
    }

    /// <summary>The unknowns that have an axis.</summary>
    public int[] Free { get; }

    public Unknown[] Axes { get; }

    public bool DrawsAny => Free.Length < _unknowns.Count;

    private Dictionary<Expr, int> Positions { get; }

    /// <summary>The axes on which some of the given unknowns depend.</summary>
    public int[] AxesBehind(IEnumerable<int> unknowns)
    {
        HashSet<int> reached = [.. unknowns];
        foreach (Link link in Enumerable.Reverse(_links).Where(link => reached.Contains(link.Unknown)))
        {
            reached.UnionWith(link.Partials.SelectMany(partials => partials.Select(partial => partial.Slot)));
        }

        return [.. Enumerable.Range(0, Free.Length).Where(axis => reached.Contains(Free[axis]))];
    }

    /// <summary>The bounds of an unknown, given the values of all.</summary>
    public (double Lower, double Upper) BoundsOf(int k, double[] values) =>
        _unknowns[k].Tie is { } tie && Evaluator(values) is var value
            ? (value[tie.Lower], value[tie.Upper])
            : (_unknowns[k].Lower, _unknowns[k].Upper);

    public double[] AxesOf(double[] values) => Array.ConvertAll(Free, k => _unknowns[k].Tie is not null
            && BoundsOf(k, values) is var (lower, upper)
                ? double.IsInfinity(lower)
                    ? upper - values[k]
                    : (values[k] - lower) / (double.IsInfinity(upper) ? 1 : upper - lower)
                : values[k]);

    /// <summary>The values of <see cref="Place"/> alone. Without ties they are the very array of the axes.</summary>
    public double[] ValuesAt(double[] axes) => _links.Count == 0 ? axes : Place(axes).Values;

    /// <summary>The unknowns' values, which are NaN where bounds cross or a prior has no sense.</summary>
    /// <param name="axes">A value for each axis.</param>
    /// <param name="choice">Gives the scores of those that are drawn; by default they take their medians.</param>
    public Placement Place(double[] axes, ScoreChoice? choice = null)
    {
        if (_links.Count == 0)
        {
            return new Placement(axes, []);
        }

        double[] values = new double[_unknowns.Count];
        for (int axis = 0; axis < Free.Length; axis++)
        {
            values[Free[axis]] = axes[axis];
        }

        // Each link names only values that are already in place.
        (ExprFold<double> value, List<TiedValue> tied) = (Evaluator(values), []);
        foreach ((int k, bool isDrawn, Expr[] formulas, var partials) in _links)
        {
            (double[] numbers, SlotTerm[][] sums) = (
                Array.ConvertAll(formulas, formula => value[formula]),
                RunRecorder.Sums(partials, value)
            );
            if (isDrawn)
            {
                var from = new Scored(((Prior)_unknowns[k].Prior!).Kind, numbers);
                double score = choice?.Invoke(~k, from, values) ?? 0;
                values[k] = from.ValueAt(score);
                tied.Add(new TiedValue(k, new RecordedDraw(~k, k, from, sums, score, [.. values]), [], 0));
                continue;
            }

            (double lower, double upper, double axis) = (numbers[0], numbers[1], values[k]);
            (values[k], double byUpper, double byAxis) =
                !(lower <= upper) ? (double.NaN, 0, 0)
                : double.IsInfinity(lower) ? (upper - axis, 1, -1)
                : double.IsInfinity(upper) ? (lower + axis, 0, 1)
                : (double.Lerp(lower, upper, axis), axis, upper - lower);
            tied.Add(new TiedValue(k, null, [.. SlotTerm.Scaled(sums[0], 1 - byUpper), .. SlotTerm.Scaled(sums[1], byUpper)], byAxis));
        }

        return new Placement(values, tied);
    }

    /// <summary>Turns a cost in the unknowns into one in the axes.</summary>
    /// <param name="placement">Where it was taken.</param>
    /// <param name="cost">It is used up.</param>
    /// <param name="drawn">Takes a drawn value out of it.</param>
    public Quadratic ByAxes(Placement placement, Quadratic cost, Action<RecordedDraw>? drawn = null)
    {
        foreach (TiedValue tied in Enumerable.Reverse(placement.Tied))
        {
            if (tied.Draw is null)
            {
                cost.Substitute(tied.Unknown, tied.Sum, tied.ByAxis);
            }
            else
            {
                drawn!(tied.Draw);
            }
        }

        return DrawsAny ? cost.Among(Free) : cost;
    }

    private static Unknown AxisOf(Unknown unknown, double guess)
    {
        if (unknown.Tie is not { } tie)
        {
            return unknown;
        }

        bool isShare = !tie.Lower.Literal.Equals(double.NegativeInfinity) && !tie.Upper.Literal.Equals(double.PositiveInfinity);
        return isShare
            ? new Unknown(unknown.Name, guess is > 0 and <= 1 ? guess : 0.5, 0, 1, tie.Lower.IsZero ? Scale.Log : Scale.Linear)
            {
                Prior = new Prior(PriorKind.Uniform, 0, 1),
                Tie = tie,
                Place = unknown.Place,
            }
            : new Unknown(unknown.Name, guess > 0 ? guess : 1, 0, double.PositiveInfinity, Scale.Log) { Tie = tie, Place = unknown.Place };
    }

    private ExprFold<double> Evaluator(double[] values) => Arithmetic.Evaluator((leaf, _) => values[Positions[leaf]]);

    private sealed record Link(int Unknown, bool IsDrawn, Expr[] Numbers, (int Slot, Expr Slope)[][] Partials);
}

/// <summary>The unknowns' values at some axes, and how each tied one came about, in that order.</summary>
internal sealed record Placement(double[] Values, List<TiedValue> Tied);

/// <param name="Unknown">Its position.</param>
/// <param name="Draw">How it was drawn; null where only its bounds follow others.</param>
/// <param name="Sum">In that case, how it changes with those.</param>
/// <param name="ByAxis">And how it changes with its own axis.</param>
internal sealed record TiedValue(int Unknown, RecordedDraw? Draw, SlotTerm[] Sum, double ByAxis);
