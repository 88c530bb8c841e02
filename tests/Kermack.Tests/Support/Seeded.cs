using CsCheck;

namespace Kermack.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks the same cases on every run. CsCheck seeds only its first iteration, so that one draws them all.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> check) =>
        cases.Array[count].Sample(drawn => Array.ForEach(drawn, check), seed: "0000Kermack1", iter: 1, threads: 1);
}
