namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string RowsNotFitted = "K630";
    public const string ColumnVaries = "K631";
    public const string GroupsNotObserved = "K632";
    public const string OneFitFailed = "K633";
}
