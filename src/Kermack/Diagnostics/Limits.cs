namespace Kermack.Diagnostics;

/// <summary>The sizes past which input is refused at once. The manual lists them.</summary>
internal static class Limits
{
    public const int ModelBytes = 10 << 20;
    public const int Nesting = 1_000;
    public const int Compartments = 100_000;
    public const long OutputValues = 100_000_000;
    public const long ParticleNumbers = 250_000_000;
    public const long FixedSteps = 1_000_000_000;

    /// <summary>Operations in a model once its functions and groups are written out.</summary>
    public const int Operations = 20_000_000;

    public static InputException Exceeded(string what, string limit, string mend, Place? place = null) =>
        new(Code.LimitExceeded, $"{what}; the limit is {limit}.", mend, place);
}
