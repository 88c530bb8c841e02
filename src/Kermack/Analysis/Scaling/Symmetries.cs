using System.Numerics;
using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Modeling;

namespace Kermack.Analysis.Scaling;

/// <summary>
/// The rescalings q → λ^w q of a model's quantities that leave it as it is (Hubert and Labahn, 2013). They are dimensional analysis
/// with the units unknown: terms that are added or compared share a weight w, and the argument of a function has none.
/// </summary>
internal sealed class Symmetries
{
    private readonly List<Expr> _quantities;
    private readonly Dictionary<Expr, int> _positions;
    private readonly Dictionary<string, BigInteger[]> _conditions = [];

    // Each weight is a combination of those of the quantities. Zero fits any weight, and has null.
    private readonly ExprFold<double[]?> _weight;

    /// <param name="quantities">Time, and every symbol.</param>
    public Symmetries(List<Expr> quantities)
    {
        (_quantities, _positions) = (quantities, quantities.Index().ToDictionary(pair => pair.Item, pair => pair.Index));
        _weight = new ExprFold<double[]?>((node, _) => Weigh(node));
    }

    /// <summary>Requires that two expressions scale alike.</summary>
    public void Tie(Expr one, Expr other) => Alike([one, other]);

    /// <summary>Picks scales, each the first candidate that those before it do not fix, and gives each quantity's unit as powers of them.</summary>
    public Dictionary<Expr, List<(Expr Scale, double Power)>> Units(IEnumerable<Expr> candidates)
    {
        List<double[]> free =
        [
            .. Lattices.Kernel([.. _conditions.Values], _quantities.Count).Select(row => Array.ConvertAll(row, x => (double)x)),
        ];
        List<(Expr Scale, double[] Row)> used = [];
        foreach (Expr candidate in candidates)
        {
            int at = _positions[candidate];
            if (free.Find(row => Math.Abs(row[at]) > 1e-9) is not { } found)
            {
                continue;
            }

            free.Remove(found);
            double[] pivot = Array.ConvertAll(found, entry => entry / found[at]);
            foreach (double[] row in free.Concat(used.Select(each => each.Row)))
            {
                Add(row, -row[at], pivot);
            }

            used.Add((candidate, pivot));
        }

        return _quantities.ToDictionary(
            quantity => quantity,
            quantity =>
                used.Select(each => (each.Scale, Power: Math.Round(each.Row[_positions[quantity]] * 720720) / 720720))
                    .Where(each => each.Power != 0)
                    .ToList()
        );
    }

    private static void Add(double[] sum, double multiple, double[] term)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += multiple * term[i];
        }
    }

    private double[]? Weigh(Expr node)
    {
        Expr[] args = node.Args;
        var none = new double[_quantities.Count];
        switch (node.Op)
        {
            case Op.Number:
                return node.IsZero ? null : none;
            case Op.Symbol or Op.Time:
                none[_positions[node]] = 1;
                return none;
            case Op.Sum or Op.GroupSum or Op.Negate or Op.Abs or Op.Min or Op.Max or Op.Mod:
                return Alike(args);
            case Op.Product or Op.Divide or Op.Share:
                return Combined(args.Select((arg, at) => (arg, node.Op == Op.Product || at == 0 ? 1.0 : -1)));
            case Op.Sqrt:
                return Combined([(args[0], 0.5)]);
            case Op.Power when args[1].Literal is double power && double.IsInteger(power * 4):
                return Combined([(args[0], power)]);
            case Op.If:
                _ = _weight[args[0]];
                return Alike(args[1..]);
            case Op.Less or Op.LessOrEqual or Op.Equal or Op.Sign:
                Alike(args);
                return none;
            case Op.Draw:
                return OfDraw(Draws.KindOf(node), args);
            default:
                Alike([Expr.One, .. args]);
                return none;
        }
    }

    // A draw scales as its centre and its spread do, or inversely to its rate. Shapes and degrees of freedom are pure numbers.
    private double[]? OfDraw(PriorKind kind, Expr[] args)
    {
        (Expr[] pure, Expr[] scaled) = kind switch
        {
            PriorKind.Student => (args[..1], args[1..]),
            PriorKind.Exponential or PriorKind.Gamma => (args[..^1], [Expr.One / args[^1]]),
            PriorKind.LogNormal when args[0].Op == Op.Log => (args[1..], args[0].Args),
            PriorKind.LogNormal or PriorKind.Beta => (args, [Expr.One]),
            _ => (Array.Empty<Expr>(), args),
        };
        Alike([Expr.One, .. pure]);
        return Alike(scaled);
    }

    private double[]? Combined(IEnumerable<(Expr Factor, double Power)> factors)
    {
        var sum = new double[_quantities.Count];
        foreach ((Expr factor, double power) in factors)
        {
            if (_weight[factor] is not { } weight)
            {
                return null;
            }

            Add(sum, power, weight);
        }

        return sum;
    }

    private double[]? Alike(Expr[] terms)
    {
        double[][] weights = [.. terms.Select(term => _weight[term]).OfType<double[]>()];
        foreach (double[] other in weights.Skip(1))
        {
            double[] row = [.. other];
            Add(row, -1, weights[0]);
            while (!Array.TrueForAll(row, double.IsInteger))
            {
                Add(row, 1, row);
            }

            _conditions.TryAdd(string.Join(' ', row), Array.ConvertAll(row, entry => new BigInteger(entry)));
        }

        return weights.FirstOrDefault();
    }
}
