using Kermack.Diagnostics;

namespace Kermack.Tests.Support;

internal static class Check
{
    public static void Near(double expected, double actual, double relative = 1e-8, double absolute = 0) =>
        Assert.True(
            Math.Abs(actual - expected) <= absolute + (relative * Math.Abs(expected)),
            $"Expected {expected:R}, but got {actual:R}."
        );

    /// <summary>The one error that some work is refused with.</summary>
    public static Diagnostic Refusal(Func<object> work) =>
        Assert.Single(Assert.ThrowsAny<KermackException>(work).Diagnostics, found => !found.IsWarning);

    /// <summary>Fails with every fault in full. Null stands for a case without one.</summary>
    public static void None(IEnumerable<string?> faults)
    {
        string[] found = [.. faults.OfType<string>()];
        Assert.True(found.Length == 0, string.Join("\n", found));
    }

    public static Model Example(string name) => Model.Parse(File.ReadAllText(Outside.Project($"examples/{name}.epi")), name);
}
