using Kermack.Diagnostics;

namespace Kermack.Tests.Simulation;

public class WarningTests
{
    private const string Waves = "S' = mN - bSI/N - mS, I' = bSI/N - (g + m)I\nb = 1.5, g = 0.125, S(0) = N - 1, I(0) = 1\n";

    [Theory]
    [InlineData("v: S -> V @ 50\nS(0) = 1000, V(0) = 0", Code.Negative, "S goes negative at t = 20: the flow v goes on")]
    [InlineData("S' = -5 - 0.001SI, I' = 0.001SI - I, S(0) = 100, I(0) = 0", Code.Negative, "S goes negative at t = 20")]
    [InlineData("S -> V @ 2(50 - t)\nS(0) = 2499, V(0) = 0", Code.Negative, "S goes negative at t = 49")]
    [InlineData("S -> V @ 0\nS(0) = 10, V(0) = 0\nat 3: S = S - 20", Code.Negative, "at t = 3: the event 'at 3'")]
    [InlineData(Waves + "N = 1e6, m = 1/25550\nuntil 7300", Code.Rebound, "(I) fall below one person at t = 122.57")]
    [InlineData(Waves + "N = 1e6, m = 1/250000\nuntil 73000", Code.Rebound, "to less than 1e-280")]
    [InlineData("S' = 0, S(0) = 10\nat 3: S = S - 20", Code.Negative, "at t = 3: the event 'at 3'")]
    [InlineData("P' = 0, P(1990) = 1\nuntil 50", Code.RunsBackward, "from t = 1990 to 50")]
    [InlineData("x' = v, v' = -2, x(0) = 1, v(0) = 0\nwhen x < 0: v = -v/2\nuntil 5", Code.EndlessEvents, "ever faster up to t = 3")]
    public void Names_the_compartment_and_the_time(string text, string code, string message)
    {
        Diagnostic warning = Assert.Single(Model.Parse(text).Simulate().Warnings);
        Assert.Contains(message, warning.Message);
        Assert.Equal(code, warning.Code);
    }

    [Theory]
    [InlineData("x' = y, y' = -x, x(0) = 1, y(0) = 0")]
    [InlineData("x' = y, y' = 9(1 - x^2)y - x, x(0) = 2, y(0) = 0")]
    [InlineData("L' = -4/3, L(0) = 5")]
    [InlineData("x' = 10(y - x), y' = x(28 - z) - y, z' = xy - 8z/3, x(0) = 1, y(0) = 1, z(0) = 1\nuntil 5")]
    [InlineData("S' = -0.001SI, I' = 0.001SI - 0.2I, S(0) = 500, I(0) = 10\nuntil 1e5")]
    [InlineData("S' = -0.001SI, E' = 0.001SI - E/9, I' = E/9 - I/2, S(0) = 999, E(0) = 0, I(0) = 1")]
    [InlineData("S' = -SI + R/500, I' = SI - I/2, R' = I/2 - R/500, S(0) = 0.99, I(0) = 0.01, R(0) = 0\nuntil 2000")]
    [InlineData("S' = -0.001SI, I' = 0.001SI - 0.2I, S(0) = 500, I(0) = 10\nuntil 400\nat 300: S = 500, I = 5")]
    public void Sound_runs_draw_none(string text) => Assert.Empty(Model.Parse(text).Simulate().Warnings);
}
