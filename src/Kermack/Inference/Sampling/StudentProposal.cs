using Kermack.Algebra;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Sampling;

/// <summary>Student's t in several dimensions. Its tails are heavier than a posterior's, so no weight against it can be very large.</summary>
/// <param name="Centre">Its centre.</param>
/// <param name="Scale">About its covariance, row after row.</param>
internal sealed record StudentProposal(double[] Centre, double[] Scale)
{
    private const int Freedom = 6;

    // How many draws a proposal is worth against new ones, besides one for each dimension.
    private const double Memory = 10;

    public Cholesky Factor { get; } = new(Scale);

    /// <summary>The mean and the covariance of some points, whose weights add up to 1.</summary>
    public static StudentProposal Of(IReadOnlyList<double[]> points, IReadOnlyList<double> weights)
    {
        (double[] centre, double[] scale) = (new double[points[0].Length], new double[points[0].Length * points[0].Length]);
        for (int at = 0; at < points.Count; at++)
        {
            Vectors.Add(centre, weights[at], points[at]);
        }

        for (int at = 0; at < points.Count; at++)
        {
            Vectors.AddSquare(scale, weights[at], Vectors.Moved(points[at], -1, centre));
        }

        return new StudentProposal(centre, scale);
    }

    /// <summary>This one, moved toward what some independent draws have shown.</summary>
    public StudentProposal Toward(StudentProposal seen, double draws)
    {
        double share = draws / (draws + Memory + Centre.Length);
        return new(
            [.. Centre.Zip(seen.Centre, (own, other) => double.Lerp(own, other, share))],
            [.. Scale.Zip(seen.Scale, (own, other) => double.Lerp(own, other, share))]
        );
    }

    /// <summary>A step with its shape and normal tails.</summary>
    public double[] Step(ref RandomStream random) => Factor.Times(Normals(ref random, Centre.Length));

    public double[] Draw(ref RandomStream random) =>
        Vectors.Moved(Centre, Math.Sqrt(Freedom) / Vectors.Length(Normals(ref random, Freedom)), Step(ref random));

    /// <summary>But for a term that all proposals of one dimension share.</summary>
    public double LogDensity(double[] place) =>
        (
            -(Freedom + Centre.Length)
            / 2.0
            * Math.Log(1 + (Math.Pow(Vectors.Length(Factor.Forward(Vectors.Moved(place, -1, Centre))), 2) / Freedom))
        ) - Factor.LogDeterminant;

    private static double[] Normals(ref RandomStream random, int count)
    {
        double[] normals = new double[count];
        for (int at = 0; at < count; at++)
        {
            normals[at] = random.NextNormal();
        }

        return normals;
    }
}
