namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BadHubFile = "K680";
    public const string WhichTarget = "K681";
    public const string NotScored = "K682";
    public const string OtherLevels = "K683";
    public const string ForecastFailed = "K684";
    public const string BadBacktest = "K685";
}
