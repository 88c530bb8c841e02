using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Reports.Documents;

/// <summary>Formulas as MathML Core, with no styles. Elements have no namespace, since an HTML parser supplies it.</summary>
internal sealed class MathMl
{
    private const int Deepest = 100;

    private readonly string _text;
    private int _at;

    private MathMl(string text) => _text = text;

    /// <summary>The elements, side by side, of what a <see cref="MathPrinter"/> wrote.</summary>
    public static List<XElement> Parse(string printed) => new MathMl(printed).Row(0);

    public static XElement Matrix(string[][] rows) =>
        Fenced(
            "(",
            [
                new XElement(
                    "mtable",
                    rows.Select(row => new XElement("mtr", row.Select(cell => new XElement("mtd", new XElement("mrow", Parse(cell))))))
                ),
            ],
            ")"
        );

    private static XElement Fenced(string open, List<XElement> inside, string close)
    {
        // Some fonts enlarge a stretchy bracket even round a single line.
        bool isTall = inside.DescendantsAndSelf().Any(element => element.Name.LocalName is "mfrac" or "mtable");
        XElement Fence(string sign) => new("mo", new XAttribute("fence", "true"), new XAttribute("stretchy", isTall), sign);
        return new XElement("mrow", Fence(open), new XElement("mrow", inside), Fence(close));
    }

    private List<XElement> Row(int depth)
    {
        List<XElement> row = [];
        while (_at < _text.Length && _text[_at] is not (MathPrinter.Next or MathPrinter.Close))
        {
            char letter = _text[_at];
            if (char.IsAsciiDigit(letter))
            {
                Number(row);
                continue;
            }

            _at++;
            if (letter == MathPrinter.Open && _at < _text.Length)
            {
                row.Add(Group(_text[_at++], depth + 1));
            }
            else if (char.IsLetter(letter) || letter == '∞')
            {
                row.Add(new XElement("mi", letter));
            }
            else if (letter != ' ')
            {
                row.Add(Operator(letter, row.Count == 0 || row[^1].Name == "mo" && row[^1].Value is not (")" or "′")));
            }
        }

        return row;
    }

    private XElement Operator(char letter, bool isLeading)
    {
        if (letter is '<' or '>' && _at < _text.Length && _text[_at] == '=')
        {
            (letter, _at) = (letter == '<' ? '≤' : '≥', _at + 1);
        }

        return new XElement(
            "mo",
            letter is '(' or ')' ? new XAttribute("stretchy", false) : null,
            letter is '-' or '+' or '±' ? new XAttribute("form", isLeading ? "prefix" : "infix") : null,
            letter == '-' ? "−" : Prose.Plain(letter.ToString())
        );
    }

    private void Number(List<XElement> row)
    {
        string digits = Take(letter => char.IsAsciiDigit(letter) || letter == '.');
        if (_text.AsSpan(_at) is not (['e', >= '0' and <= '9', ..] or ['e', '-', >= '0' and <= '9', ..]))
        {
            row.Add(new XElement("mn", digits));
            return;
        }

        bool isSmall = _text[_at + 1] == '-';
        _at += isSmall ? 2 : 1;
        row.AddRange(digits == "1" ? [] : [new XElement("mn", digits), new XElement("mo", "×")]);
        row.Add(new XElement("msup", new XElement("mn", "10"), new XElement("mn", (isSmall ? "−" : "") + Take(char.IsAsciiDigit))));
    }

    private string Take(Func<char, bool> belongs)
    {
        int start = _at;
        while (_at < _text.Length && belongs(_text[_at]))
        {
            _at++;
        }

        return _text[start.._at];
    }

    private XElement Group(char kind, int depth)
    {
        if (depth > Deepest)
        {
            int open = 1;
            _ = Take(letter =>
                (
                    open +=
                        letter == MathPrinter.Open ? 1
                        : letter == MathPrinter.Close ? -1
                        : 0
                ) > 0
            );
            _at++;
            return new XElement("mo", "…");
        }

        if (kind is MathPrinter.Italic or MathPrinter.Upright)
        {
            string word = Printable.Text(Take(letter => letter != MathPrinter.Close));
            _at++;
            return new XElement(kind == MathPrinter.Italic ? "mi" : "mtext", word);
        }

        List<List<XElement>> parts = [Row(depth)];
        while (_at < _text.Length && _text[_at++] == MathPrinter.Next)
        {
            parts.Add(Row(depth));
        }

        return kind is MathPrinter.Round ? Fenced("(", parts[0], ")")
            : kind is MathPrinter.Bars ? Fenced("|", parts[0], "|")
            : new XElement(
                kind switch
                {
                    MathPrinter.Fraction => "mfrac",
                    MathPrinter.Below => "msub",
                    MathPrinter.Above => "msup",
                    _ => "msqrt",
                },
                parts.Select(part => part is [var only] ? only : new XElement("mrow", part))
            );
    }
}
