namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string Syntax = "K101";
    public const string UnknownName = "K102";
    public const string SeveralSplits = "K103";
    public const string AmbiguousReach = "K104";
    public const string AmbiguousComma = "K105";
    public const string AmbiguousNumber = "K106";
    public const string AmbiguousBracket = "K107";
    public const string Delay = "K108";
    public const string MisplacedComparison = "K109";
    public const string SuspectSplit = "K110";
    public const string DefinedTwice = "K111";
    public const string Circular = "K112";
    public const string MissingValue = "K113";
    public const string UnequalSides = "K114";
    public const string MixedTimes = "K115";
    public const string WrongArguments = "K116";
    public const string NoCompartments = "K117";
    public const string WrongTarget = "K118";
    public const string UndefinedValue = "K119";
    public const string BadIndex = "K120";
    public const string WrongSize = "K121";
    public const string UnknownScenario = "K122";
    public const string NoEquation = "K123";
    public const string SuspectConstant = "K124";
    public const string IdleChange = "K125";
    public const string SuspectCase = "K126";
}
