namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string CurveUndefined = "K640";
    public const string OtherRows = "K641";
    public const string UnlikeLikelihoods = "K642";
    public const string InfluentialRows = "K643";
    public const string StartRounded = "K644";
    public const string DrawsStated = "K645";
    public const string NotAtOptimum = "K646";
}
