using Kermack.Diagnostics;

namespace Kermack.Language.Lexing;

/// <summary>A stretch of a source text, by offsets.</summary>
internal readonly record struct Span(int Start, int End)
{
    public Span To(Span last) => new(Start, last.End);
}

/// <summary>Text that is being read, with the means to point into it.</summary>
internal sealed class SourceText
{
    private readonly List<int> _lineStarts = [0];
    private readonly Dictionary<int, string> _lines = [];

    public SourceText(string name, string text)
    {
        (Name, Text) = (name, text.TrimStart('\uFEFF').ReplaceLineEndings("\n").Replace('\v', '\n'));
        for (int at = Text.IndexOf('\n'); at >= 0; at = Text.IndexOf('\n', at + 1))
        {
            _lineStarts.Add(at + 1);
        }
    }

    public string Name { get; }

    /// <summary>The text, with every kind of line ending turned into a line feed.</summary>
    public string Text { get; }

    public string this[Span span] => Text[span.Start..span.End];

    /// <summary>The text as a message quotes it: on one line, and not too long.</summary>
    public string Quote(Span span) => Printable.Shortened(Text[span.Start..Math.Min(span.End, span.Start + 200)].Replace('\n', ' '));

    public Place PlaceOf(Span span)
    {
        int line = _lineStarts.BinarySearch(span.Start) is var found && found >= 0 ? found : ~found - 1;
        int start = _lineStarts[line];
        if (!_lines.TryGetValue(line, out string? text))
        {
            _lines[line] = text = Text[start..(line + 1 < _lineStarts.Count ? _lineStarts[line + 1] - 1 : Text.Length)];
        }

        return new Place(Name, line + 1, span.Start - start + 1, span.End - span.Start, text);
    }

    public InputException Error(Span span, string code, string message, string? mend = null) => new(code, message, mend, PlaceOf(span));
}
