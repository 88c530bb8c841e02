namespace Kermack.Diagnostics;

// The workbench and its server.
internal static partial class Code
{
    public const string PageMissing = "K801";
    public const string CannotListen = "K802";
    public const string ForeignRequest = "K803";
    public const string BadRequest = "K804";
    public const string RequestTooLarge = "K805";
    public const string OutOfTime = "K806";
    public const string OutOfMemory = "K807";
    public const string ServerBusy = "K808";
    public const string ServerGone = "K809";
    public const string BadLink = "K810";
}
