namespace Kermack.Algebra;

/// <summary>Greek letters and their spelt names. A name is stored spelt out, so <c>β</c>, <c>\beta</c> and <c>beta</c> are one.</summary>
internal static class Greek
{
    private const string Letters = "αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ";

    private static readonly string[] Spelt =
    [
        "alpha",
        "beta",
        "gamma",
        "delta",
        "epsilon",
        "zeta",
        "eta",
        "theta",
        "iota",
        "kappa",
        "lambda",
        "mu",
        "nu",
        "xi",
        "omicron",
        "pi",
        "rho",
        "sigma",
        "tau",
        "upsilon",
        "phi",
        "chi",
        "psi",
        "omega",
        "Gamma",
        "Delta",
        "Theta",
        "Lambda",
        "Xi",
        "Pi",
        "Sigma",
        "Upsilon",
        "Phi",
        "Psi",
        "Omega",
    ];

    public static string? Spell(char letter) => Letters.IndexOf(letter == 'ς' ? 'σ' : letter) is >= 0 and int i ? Spelt[i] : null;

    public static bool IsName(string name) => Array.IndexOf(Spelt, name) >= 0;

    public static char? Letter(string name) => Array.IndexOf(Spelt, name) is >= 0 and int i ? Letters[i] : null;

    /// <summary>A name as a picture shows it: <c>beta_1</c> becomes <c>β₁</c>.</summary>
    public static string Display(string name)
    {
        string stem = string.Concat(name.TakeWhile(char.IsLetter)),
            rest = name[stem.Length..];
        bool isNumbered = rest is ['_', _, ..] && rest[1..].All(char.IsAsciiDigit);
        return (Letter(stem)?.ToString() ?? stem)
            + (isNumbered ? string.Concat(rest[1..].Select(digit => (char)('₀' + digit - '0'))) : rest);
    }
}
