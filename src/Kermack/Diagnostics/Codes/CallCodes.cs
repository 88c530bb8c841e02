namespace Kermack.Diagnostics;

/// <summary>
/// The stable codes of errors and warnings, a file for each area. A code never changes its meaning. Each is explained in
/// <c>docs/errors/</c>, which is also what <c>kermack explain</c> prints.
/// </summary>
internal static partial class Code
{
    public const string BadCall = "K001";
    public const string CannotRead = "K002";
    public const string CannotWrite = "K003";
    public const string LimitExceeded = "K004";
    public const string NotText = "K005";
    public const string InternalFault = "K006";
    public const string NoRasteriser = "K007";
}
