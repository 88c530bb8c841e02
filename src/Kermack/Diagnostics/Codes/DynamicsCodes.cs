namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string CannotVary = "K451";
    public const string NoSolution = "K452";
    public const string SeveralSolutions = "K453";
    public const string DoubtfulSolution = "K454";
    public const string VariedAfterScenario = "K455";
    public const string CannotRescale = "K461";
    public const string NoBranches = "K471";
    public const string BranchLost = "K472";
    public const string BadAxis = "K481";
    public const string TrajectoryCut = "K482";
}
