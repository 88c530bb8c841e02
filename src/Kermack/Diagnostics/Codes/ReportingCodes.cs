namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BadSpline = "K650";
    public const string BadReportingDelay = "K651";
    public const string BadWeekdays = "K652";
    public const string ReportsBeforeStart = "K653";
}
