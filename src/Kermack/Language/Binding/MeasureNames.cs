namespace Kermack.Language.Binding;

/// <summary>The calls that a measure may hold.</summary>
internal static class MeasureNames
{
    /// <summary><c>I(20)</c>: an expression and a time.</summary>
    public const string At = "at";

    /// <summary><c>I'</c>: the rate of change of an expression.</summary>
    public const string Rate = "rate";

    /// <summary><c>Reff</c>: the effective reproduction number, which changes with time as a compartment does.</summary>
    public const string Effective = "Reff";

    public const string Final = "final";
    public const string Peak = "peak";
    public const string PeakTime = "peak_time";
    public const string Trough = "trough";
    public const string TroughTime = "trough_time";
    public const string When = "when";
    public const string Total = "total";
    public const string R0 = "R0";
    public const string Equilibrium = "equilibrium";

    /// <summary>Those that users call by name.</summary>
    public static readonly string[] Written = [Final, Peak, PeakTime, Trough, TroughTime, When, Total, R0, Equilibrium];

    /// <summary>Whether it also takes the two ends of a window of time.</summary>
    public static bool TakesWindow(string name) => name is Peak or PeakTime or Trough or TroughTime or When or Total;
}
