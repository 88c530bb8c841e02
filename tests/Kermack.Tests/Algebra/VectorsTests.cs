using Kermack.Algebra;

namespace Kermack.Tests.Algebra;

public class VectorsTests
{
    // A 1 is lost beside 1e16, so the result shows the order of the sum.
    [Fact]
    public void Dot_products_add_in_a_fixed_order()
    {
        double[] terms = [1e16, 1, 1, 1, -1e16, 1, 1, 1, 1],
            ones = [.. terms.Select(_ => 1.0)];
        Assert.Equal(4, Vectors.Dot(terms, ones));
        Assert.Equal(7, Vectors.UnrolledDot(terms, ones));
    }

    [Fact]
    public void A_sum_covers_its_target_at_any_length()
    {
        double[] added = [.. Enumerable.Range(1, 12).Select(i => 1.0 / i)];
        for (int length = 0; length < 10; length++)
        {
            double[] target = [.. Enumerable.Repeat(0.1, length)];
            Vectors.Add(target, 0.3, added);
            Assert.Equal(added[..length].Select(value => 0.1 + (0.3 * value)), target);
        }
    }
}
