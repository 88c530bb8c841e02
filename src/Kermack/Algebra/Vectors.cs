using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Kermack.Algebra;

/// <summary>
/// Arithmetic on vectors of numbers, with the same bits on every processor. The sums of System.Numerics.Tensors follow the width of
/// SIMD, and Math.NET takes only whole arrays, through a provider that the machine may replace.
/// </summary>
internal static class Vectors
{
    /// <summary>Adds the products in order, for as many entries as the left vector has.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>A dot product in four partial sums, which is faster on long vectors and rounds otherwise than <see cref="Dot"/>.</summary>
    public static double UnrolledDot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector256<double>> lefts = Fours(left),
            rights = Fours(right)[..lefts.Length];
        Vector256<double> sums = default;
        for (int i = 0; i < lefts.Length; i++)
        {
            sums += lefts[i] * rights[i];
        }

        double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        for (int i = 4 * lefts.Length; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public static double Length(ReadOnlySpan<double> vector) => Math.Sqrt(Dot(vector, vector));

    public static bool AreFinite(ReadOnlySpan<double> vector)
    {
        // A number less itself is 0 if it is finite, and else NaN.
        Vector256<double> sums = default;
        foreach (Vector256<double> four in Fours(vector))
        {
            sums += four - four;
        }

        double sum = Vector256.Sum(sums);
        foreach (double value in vector[(vector.Length & ~3)..])
        {
            sum += value - value;
        }

        return sum == 0;
    }

    /// <summary>Adds factor * vector, for as many entries as the target has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> vector)
    {
        Span<Vector256<double>> targets = MemoryMarshal.Cast<double, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> added = Fours(vector)[..targets.Length];
        for (int i = 0; i < targets.Length; i++)
        {
            targets[i] += factor * added[i];
        }

        for (int i = 4 * targets.Length; i < target.Length; i++)
        {
            target[i] += factor * vector[i];
        }
    }

    /// <summary>start + factor * vector.</summary>
    public static double[] Moved(double[] start, double factor, double[] vector)
    {
        double[] moved = [.. start];
        Add(moved, factor, vector);
        return moved;
    }

    public static double[] Times(double[] matrix, double[] vector)
    {
        double[] product = new double[vector.Length];
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = Dot(vector, matrix.AsSpan(i * vector.Length));
        }

        return product;
    }

    /// <summary>Adds factor * v v' to a matrix.</summary>
    public static void AddSquare(double[] matrix, double factor, double[] vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            Add(matrix.AsSpan(i * vector.Length, vector.Length), factor * vector[i], vector);
        }
    }

    private static ReadOnlySpan<Vector256<double>> Fours(ReadOnlySpan<double> vector) =>
        MemoryMarshal.Cast<double, Vector256<double>>(vector);
}
