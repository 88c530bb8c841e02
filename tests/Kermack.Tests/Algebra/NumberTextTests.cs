using Kermack.Algebra;

namespace Kermack.Tests.Algebra;

public class NumberTextTests
{
    [Theory]
    [InlineData(27147.1482238, "27147.1")]
    [InlineData(19011911.6871, "19011900")]
    [InlineData(6.98909034299e-14, "6.98909e-14")]
    [InlineData(-0.0, "0")]
    [InlineData(2.5e15, "2.5e15")]
    public void Rounds_to_six_figures(double value, string text) => Assert.Equal(text, NumberText.Rounded(value));
}
