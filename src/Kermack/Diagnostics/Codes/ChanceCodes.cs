namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string NotWhole = "K551";
    public const string AmbiguousFlow = "K552";
    public const string Overdraft = "K553";
    public const string NegativeRate = "K554";
    public const string Explosion = "K555";
    public const string NegativeCount = "K556";
    public const string BadAmount = "K557";
    public const string LongLeap = "K558";
    public const string MediansTaken = "K559";
}
