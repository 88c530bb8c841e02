namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string NoInfection = "K401";
    public const string HugeReproduction = "K402";
    public const string NoReproduction = "K403";
    public const string IncompleteSearch = "K404";
    public const string HeldFixed = "K405";
    public const string MisplacedEffective = "K406";
    public const string NoEquilibrium = "K407";
    public const string TwoReadings = "K408";
    public const string UnstableFreeState = "K409";
    public const string InfectedAmended = "K410";
    public const string InfectionOverlooked = "K411";
}
