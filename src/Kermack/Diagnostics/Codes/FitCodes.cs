namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BadDate = "K601";
    public const string BadBounds = "K602";
    public const string BadDistribution = "K603";
}
