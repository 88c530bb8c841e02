namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BadVariation = "K501";
    public const string RunsFailed = "K502";
    public const string UndefinedInRuns = "K503";
    public const string BadSplit = "K504";
    public const string BadPart = "K505";
    public const string MissingPart = "K506";
    public const string DoubledPart = "K507";
    public const string ForeignPart = "K508";
    public const string SlurmRefused = "K509";
    public const string RoughMeasure = "K510";
    public const string NoIndices = "K511";
    public const string VariedApart = "K512";
}
