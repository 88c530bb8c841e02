namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string EmptyTable = "K301";
    public const string BrokenTable = "K302";
    public const string WhichSheet = "K303";
    public const string RowTooWide = "K304";
    public const string NoSuchColumn = "K305";
    public const string CellNotNumber = "K306";
    public const string WhichDecimalMark = "K307";
    public const string OtherLabels = "K310";
    public const string RepeatedLabel = "K311";
    public const string LabelBecameDate = "K312";
    public const string WhichTableForm = "K313";
    public const string WhichTimeColumn = "K320";
    public const string CellNotTime = "K321";
    public const string WhichDateOrder = "K322";
    public const string RepeatedTime = "K323";
    public const string NoRowMatches = "K324";
    public const string DataLeftOut = "K325";
    public const string ClockDropped = "K326";
    public const string WhichPeriod = "K327";
    public const string CountsCounted = "K328";
    public const string CannotSum = "K329";
    public const string DoubtfulSum = "K330";
    public const string UnevenRises = "K331";
    public const string ZonesIgnored = "K332";
    public const string LabelsJoined = "K333";
}
