using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Formats.Xpp;

internal enum XppKind
{
    Equation,
    Initial,
    Parameter,

    /// <summary>A fixed quantity, or a derived parameter.</summary>
    Formula,
    Aux,
    Function,
    Global,
    Option,
    Set,
    Only,
}

/// <summary>One declaration. A line that lists several gives one for each.</summary>
/// <param name="Kind">What it declares.</param>
/// <param name="Name">The name; for a <c>global</c>, its sign.</param>
/// <param name="Value">The formula, the number or the condition; empty where there is none.</param>
internal sealed record XppStatement(XppKind Kind, Span Name, Span Value)
{
    /// <summary>A function's arguments, or the assignments between braces.</summary>
    public List<(Span Name, Span Value)> Members { get; init; } = [];

    /// <summary>Whether it stands in a list, where XPPAUT takes only plain numbers.</summary>
    public bool IsListed { get; init; }

    /// <summary>Whether it is a parameter that follows from others: <c>!k=1/7</c>.</summary>
    public bool IsDerived { get; init; }
}

/// <summary>Cuts an <c>.ode</c> file into declarations. XPPAUT knows a keyword by its first letters, and reads nothing after <c>done</c>.</summary>
internal sealed class XppLines(SourceText source)
{
    private readonly string _text = source.Text;
    private readonly List<XppStatement> _statements = [];

    /// <summary>Whether a text has a line that only an <c>.ode</c> file has.</summary>
    public static bool Recognises(string text)
    {
        foreach (ReadOnlySpan<char> whole in text.AsSpan().EnumerateLines())
        {
            ReadOnlySpan<char> line = whole[..(whole.IndexOf('#') is >= 0 and int remark ? remark : whole.Length)].Trim();
            ReadOnlySpan<char> word = line[..(line.IndexOfAny(' ', '\t') is >= 0 and int blank ? blank : line.Length)],
                rest = line[word.Length..].TrimStart();
            bool assigns = rest.Contains('=') && (InfixParser.IsNameLetter(rest[0]) || rest[0] == '-');
            if (
                line.Equals("done", StringComparison.OrdinalIgnoreCase)
                || (line.StartsWith('@') && line.Contains('=') && !line.ContainsAny('(', ')'))
                || (
                    assigns
                    && word.Length is > 2 and < 10
                    && word.ToString().ToLowerInvariant()
                        is "par"
                            or "param"
                            or "params"
                            or "parameter"
                            or "init"
                            or "aux"
                            or "number"
                            or "global"
                )
            )
            {
                return true;
            }
        }

        return false;
    }

    public static InputException Unsupported(SourceText source, Span at, string what, string? mend = null) =>
        source.Error(
            at,
            Code.UnsupportedXpp,
            $"XPPAUT's {what} not supported.",
            mend ?? "Kermack reads ordinary differential equations, with their parameters and events."
        );

    public List<XppStatement> Read(Problems problems)
    {
        for (int start = 0, end; start < _text.Length; start = end + 1)
        {
            for (end = LineEnd(start); end < _text.Length && Continues(start, end);)
            {
                end = LineEnd(end + 1);
            }

            Span whole = Trimmed(start, end),
                line = Trimmed(start, Find('#', whole));
            if (source[whole].StartsWith("#include", StringComparison.Ordinal))
            {
                problems.Add(Unsupported(source, whole, "#include is", "Paste the other file in."));
            }

            string word = source[Word(line)].ToLowerInvariant();
            if (word is "d" or "done" && Word(line) == line)
            {
                break;
            }

            if (line.Start < line.End && _text[line.Start] != '"')
            {
                problems.Try(() => Line(line));
            }
        }

        return _statements;
    }

    private int LineEnd(int from) => Find('\n', new Span(from, _text.Length));

    private bool Continues(int start, int end) =>
        _text.AsSpan(start, end - start).TrimEnd().EndsWith('\\') && _text[Trimmed(start, end).Start] is not ('#' or '"');

    private int Find(char letter, Span within) =>
        _text.IndexOf(letter, within.Start, within.End - within.Start) is >= 0 and int at ? at : within.End;

    private Span Trimmed(int start, int end)
    {
        static bool IsBlank(char letter) => char.IsWhiteSpace(letter) || letter is '\\' or '\u001A';
        for (start = Math.Min(start, end); start < end && IsBlank(_text[start]);)
        {
            start++;
        }

        while (end > start && IsBlank(_text[end - 1]))
        {
            end--;
        }

        return new Span(start, end);
    }

    private Span Word(Span within)
    {
        int end = within.Start;
        while (end < within.End && InfixParser.IsNameLetter(_text[end]))
        {
            end++;
        }

        return new Span(within.Start, end);
    }

    private Span Name(Span text) =>
        text.Start < text.End && Word(text) == text && !char.IsAsciiDigit(_text[text.Start])
            ? text
            : throw source.Error(
                text,
                Code.InvalidXpp,
                $"A name is needed here, not '{source.Quote(text)}'.",
                "A name has letters, digits and _."
            );

    private void Line(Span line)
    {
        (Span word, char first) = (Word(line), _text[line.Start]);
        Span rest = Trimmed(Math.Max(word.End, line.Start + 1), line.End);
        if (
            first == '%'
            || (Find('[', line) < line.End && first != '@' && !source[line].Contains("int[", StringComparison.OrdinalIgnoreCase))
        )
        {
            throw Unsupported(source, line, "arrays are", "Write the equations out, or use the groups of Kermack's own language.");
        }

        if (first == '@')
        {
            AddListed(XppKind.Option, rest);
        }
        else if (
            word.End > word.Start
            && rest.Start > word.End
            && rest.Start < rest.End
            && _text[rest.Start] is not ('=' or '\'' or '(' or '/')
        )
        {
            Command(word, rest);
        }
        else
        {
            _statements.Add(Equation(first == '!' ? rest : line) with { IsDerived = first == '!' });
        }
    }

    private void Command(Span word, Span rest)
    {
        switch (source[word].ToLowerInvariant())
        {
            case ['p' or 'n', ..]:
                AddListed(XppKind.Parameter, rest);
                break;
            case ['i', ..]:
                AddListed(XppKind.Initial, rest);
                break;
            case ['a', ..]:
                (Span name, Span value) = Sides(rest);
                _statements.Add(new XppStatement(XppKind.Aux, name, value));
                break;
            case ['g', ..]:
                Global(rest);
                break;
            case ['s', 'e', ..]:
                int brace = Find('{', rest);
                _statements.Add(
                    new XppStatement(XppKind.Set, Trimmed(rest.Start, brace), default)
                    {
                        Members = Listed(Braced(new Span(brace, rest.End))),
                    }
                );
                break;
            case ['o', 'n', ..]:
                AddListed(XppKind.Only, rest);
                break;
            case var other:
                throw Unsupported(
                    source,
                    word,
                    other switch
                    {
                        ['w', ..] => "wiener variables are",
                        ['m', ..] => "markov variables are",
                        ['t', ..] => "table is",
                        ['v', ..] => "volterra (integral) equations are",
                        ['b', ..] => "bdry (boundary) conditions are",
                        ['s', 'o', ..] => "solv and its algebraic equations are",
                        ['s', 'p', ..] => "special networks are",
                        ['e', ..] => "export to compiled code is",
                        ['o', ..] => "options files are",
                        _ => throw source.Error(
                            word,
                            Code.InvalidXpp,
                            $"'{source.Quote(word)}' is no keyword of XPPAUT.",
                            "A comment starts with #."
                        ),
                    }
                );
        }
    }

    private (Span Left, Span Right) Sides(Span text) =>
        Find('=', text) is var sign && sign < text.End
            ? (Trimmed(text.Start, sign), Trimmed(sign + 1, text.End))
            : throw source.Error(
                text,
                Code.InvalidXpp,
                $"'{source.Quote(text)}' lacks its =.",
                "Write it as in x'=-k*x. A comment starts with #."
            );

    private XppStatement Equation(Span line)
    {
        (Span left, Span right) = Sides(line);
        Span name = Word(left),
            tail = Trimmed(name.End, left.End);
        return string.Concat(source[tail].Where(letter => !char.IsWhiteSpace(letter))).ToLowerInvariant() switch
        {
            "" when source[name] == "0" => throw Unsupported(source, left, "algebraic equations (0=) are"),
            "" => new XppStatement(XppKind.Formula, Name(name), right),
            "'" or "’" => new XppStatement(XppKind.Equation, Name(name), right),
            "/dt" when _text[name.Start] is 'd' or 'D' => new XppStatement(
                XppKind.Equation,
                Name(name with { Start = name.Start + 1 }),
                right
            ),
            "(0)" => new XppStatement(XppKind.Initial, Name(name), right),
            "(t+1)" => throw Unsupported(source, left, "maps (discrete time) are"),
            "(t)" => throw Unsupported(
                source,
                left,
                "volterra (integral) equations are",
                $"For a quantity that changes with time, write {source[name]}=..."
            ),
            ['(', .., ')'] => new XppStatement(XppKind.Function, Name(name), right)
            {
                Members = Listed(new Span(tail.Start + 1, tail.End - 1)),
            },
            _ => throw source.Error(
                left,
                Code.InvalidXpp,
                $"'{source.Quote(left)}' cannot be defined.",
                "Write x'=, dx/dt=, x(0)=, f(x)= or x=."
            ),
        };
    }

    private void Global(Span rest)
    {
        int blank = _text.AsSpan(rest.Start, rest.End - rest.Start).IndexOfAny(" \t{"),
            actions = _text.LastIndexOf('{', rest.End - 1, rest.End - rest.Start);
        Span body = Braced(new Span(actions < 0 ? rest.Start : actions, rest.End)),
            condition = Trimmed(rest.Start + blank, actions);
        List<(Span, Span)> members = [];
        for (int start = body.Start, end; start < body.End; start = end + 1)
        {
            end = Find(';', new Span(start, body.End));
            members.AddRange(Trimmed(start, end) is var piece && piece.Start < piece.End ? [Sides(piece)] : []);
        }

        _statements.Add(
            new XppStatement(
                XppKind.Global,
                new Span(rest.Start, rest.Start + blank),
                source[condition].StartsWith('{') ? Braced(condition) : condition
            )
            {
                Members = members,
            }
        );
    }

    private Span Braced(Span text) =>
        source[text] is ['{', .., '}']
            ? Trimmed(text.Start + 1, text.End - 1)
            : throw source.Error(text, Code.InvalidXpp, "Braces are needed here.", "Write it as in: global 1 x-1 {x=0; y=y+1}");

    private void AddListed(XppKind kind, Span text) =>
        _statements.AddRange(Listed(text).Select(item => new XppStatement(kind, item.Name, item.Value) { IsListed = true }));

    // Items are parted by commas or blanks, and a value may be left out.
    private List<(Span Name, Span Value)> Listed(Span text)
    {
        List<(Span, Span)> items = [];
        Span Item(int start, bool isName)
        {
            int end = start = Trimmed(start, text.End).Start;
            while (
                end < text.End && !char.IsWhiteSpace(_text[end]) && _text[end] is not (',' or ';' or '\\') && !(isName && _text[end] == '=')
            )
            {
                end++;
            }

            return new Span(start, end);
        }

        for (int at = text.Start; (at = Trimmed(at, text.End).Start) < text.End;)
        {
            if (_text[at] is ',' or ';')
            {
                at++;
                continue;
            }

            Span name = Name(Item(at, isName: true)),
                after = Trimmed(name.End, text.End);
            Span value =
                after.Start < after.End && _text[after.Start] == '=' ? Item(after.Start + 1, isName: false) : new Span(name.End, name.End);
            items.Add((name, value));
            at = value.End;
        }

        return items;
    }
}
