namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BadOption = "K201";
    public const string BlowUp = "K202";
    public const string UndefinedRate = "K203";
    public const string Stalled = "K204";
    public const string Negative = "K205";
    public const string Rebound = "K206";
    public const string EndlessEvents = "K207";
    public const string BadEvent = "K208";
    public const string BeyondSeries = "K209";
    public const string UnevenStep = "K210";
    public const string BadMeasure = "K211";
    public const string Underflow = "K212";
    public const string Sliding = "K213";
    public const string RunsBackward = "K214";
    public const string IdleOption = "K215";
}
