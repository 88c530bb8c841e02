using System.Text;

namespace Kermack.Language.Lexing;

/// <summary>
/// The plain letter behind one that a word processor or a PDF gives: italic, raised, lowered or a variant form. These are
/// Unicode's compatibility mappings, listed here because normalisation is not available without the ICU library.
/// </summary>
internal static class Lookalikes
{
    private const string Odd = "µϵϑϕϱϰϖΩℎ⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵝᵞᵟ₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧ";
    private const string Even = "μεθφρκπΩh0123456789+-()abcdefghijklmnoprstuvwxyzβγδ0123456789aehijklmnoprstuvxβγ";
    private const string Dotted = "ȦḂĊḊĖḞĠḢİṀṄȮṖṘṠṪẆẊẎŻȧḃċḋėḟġḣṁṅȯṗṙṡṫẇẋẏż";
    private const string Undotted = "ABCDEFGHIMNOPRSTWXYZabcdefghmnoprstwxyz";
    private const string Latin = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    private const string Greek = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψωdεθκφρπ";

    public static string Plain(Rune rune) =>
        rune.Value switch
        {
            < 0x80 => rune.ToString(),

            // Mathematical Alphanumeric Symbols: the same alphabets in one style after another.
            >= 0x1D400 and <= 0x1D6A3 => Latin[(rune.Value - 0x1D400) % Latin.Length].ToString(),
            >= 0x1D6A8 and <= 0x1D7C9 => Greek[(rune.Value - 0x1D6A8) % Greek.Length].ToString(),
            0x2126 => "\u03A9",
            <= 0xFFFF when Odd.IndexOf((char)rune.Value) is >= 0 and int at => Even[at].ToString(),
            <= 0xFFFF when Dotted.IndexOf((char)rune.Value) is >= 0 and int at => Undotted[at] + "\u0307",
            _ => rune.ToString(),
        };
}
