using System.Text.RegularExpressions;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;
using Kermack.Reports.Models;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

/// <summary>Damaged files give a model or a coded error, and so does writing that model.</summary>
public partial class FormatFuzzTests
{
    private static readonly string[] Pieces =
    [
        "",
        "0",
        "-1",
        "1e308",
        "INF",
        "NaN",
        "t",
        "true",
        "false",
        "(",
        ")",
        "{",
        "}",
        "=",
        "'",
        ",",
        ";",
        "\n",
        "\\",
        "#",
        "@",
        "^",
        "<",
        "!",
        " ",
    ];

    [Theory]
    [InlineData("sbml", "model.xml")]
    [InlineData("xpp", "model.ode")]
    public void Nothing_but_a_coded_error_is_thrown(string format, string name)
    {
        string[] seeds =
        [
            .. Specimens.Own().Select(each => OutsideProgramTests.Convert(each.Model, format).Text),
            .. Enumerable.Repeat(format == "sbml" ? SbmlTests.Epidemic : XppTests.Sirs, 8),
        ];
        Fuzz.Run(
            1000,
            random => (Text: Mutated(random.OneOf(seeds), random), To: random.OneOf(Conversion.All)),
            (damaged, _) =>
            {
                Model model = Model.Parse(damaged.Text, name);
                ModelText.Of(model, name, Option.AsFlag);
                damaged.To.Write(model);
            }
        );
    }

    // Whole words and lines are swapped, so that much of the XML stays well formed and the damage reaches the meaning.
    private static string Mutated(string text, Random random)
    {
        for (int changes = random.Next(1, 3); changes > 0; changes--)
        {
            MatchCollection words = (
                random.Next(3) == 0 ? Line()
                : text.Contains("</", StringComparison.Ordinal) && random.Next(4) > 0 ? Value()
                : Word()
            ).Matches(text);
            Match old = words[random.Next(words.Count)];
            string other = random.Next(3) == 0 ? Pieces[random.Next(Pieces.Length)] : words[random.Next(words.Count)].Value;
            text = text[..old.Index] + other + text[(old.Index + (random.Next(5) == 0 ? 0 : old.Length))..];
        }

        return text;
    }

    [GeneratedRegex(@"\w+|\S")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=["">])[\w.]+(?=[""<])|(?<=<)\w+(?= ?/>)")]
    private static partial Regex Value();

    [GeneratedRegex(".+")]
    private static partial Regex Line();
}
