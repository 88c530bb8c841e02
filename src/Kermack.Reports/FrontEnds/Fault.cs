using Kermack.Diagnostics;

namespace Kermack.Reports.FrontEnds;

/// <summary>The errors and warnings of a front end itself, under codes that the manual explains.</summary>
public static class Fault
{
    public const string BadCall = Code.BadCall;
    public const string BadOption = Code.BadOption;
    public const string CannotRead = Code.CannotRead;
    public const string CannotWrite = Code.CannotWrite;
    public const string LimitExceeded = Code.LimitExceeded;
    public const string InternalFault = Code.InternalFault;

    public const string BadSplit = Code.BadSplit;
    public const string BadPart = Code.BadPart;
    public const string MissingPart = Code.MissingPart;
    public const string ForeignPart = Code.ForeignPart;
    public const string SlurmRefused = Code.SlurmRefused;

    public const string PageMissing = Code.PageMissing;
    public const string CannotListen = Code.CannotListen;
    public const string ForeignRequest = Code.ForeignRequest;
    public const string BadRequest = Code.BadRequest;
    public const string RequestTooLarge = Code.RequestTooLarge;
    public const string OutOfTime = Code.OutOfTime;
    public const string OutOfMemory = Code.OutOfMemory;
    public const string ServerBusy = Code.ServerBusy;

    public static InputException Input(string code, string message, string mend) => new(code, message, mend);

    public static ComputationException Computation(string code, string message, string mend) => new(code, message, mend);

    /// <summary>What to tell of an exception: its own diagnostics, or that Kermack is at fault.</summary>
    public static IReadOnlyList<Diagnostic> Of(Exception exception) =>
        exception switch
        {
            KermackException known => known.Diagnostics,
            OutOfMemoryException =>
            [
                new Diagnostic(
                    LimitExceeded,
                    "The machine ran out of memory.",
                    "Ask for less output, use fewer groups, or keep fewer rows of a table."
                ),
            ],
            _ => [Diagnostic.OwnFault(exception)],
        };
}
