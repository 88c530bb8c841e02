namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BadProblemFile = "K751";
    public const string UnsupportedPetab = "K752";
    public const string BadPetabColumn = "K753";
    public const string BadPetabCell = "K754";
    public const string BadPetabId = "K755";
    public const string BadPetabFormula = "K756";
    public const string BadOverrides = "K757";
    public const string IgnoredPetab = "K758";
    public const string NoNominalLikelihood = "K759";
}
