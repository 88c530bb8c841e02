namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BrokenXml = "K701";
    public const string InvalidSbml = "K702";
    public const string UnsupportedSbml = "K703";
    public const string IgnoredSbml = "K704";
    public const string AssumedValue = "K705";
    public const string BrokenConstraint = "K706";
    public const string InvalidXpp = "K720";
    public const string UnsupportedXpp = "K721";
    public const string XppDiffers = "K722";
    public const string Inexpressible = "K740";
    public const string LeftBehind = "K741";
}
