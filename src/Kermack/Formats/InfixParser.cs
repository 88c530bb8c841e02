using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Formats;

/// <summary>
/// Reads a formula as programming languages write it, with every product spelt out. A dialect says how tightly its operators
/// bind and what its names mean. Conditions are numbers, as in <see cref="Maths"/>.
/// </summary>
/// <param name="source">The text that holds the formula.</param>
/// <param name="span">Where the formula is. A backslash before a line's end counts as a blank.</param>
/// <param name="code">The code of its syntax errors.</param>
internal abstract class InfixParser(SourceText source, Span span, string code)
{
    private static readonly string[] Signs = ["**", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/", "^", "<", ">", "&", "|"];

    private int _at = span.Start;
    private int _depth;

    /// <summary>The loosest level that the operand of a leading minus takes in.</summary>
    protected abstract int NegationLevel { get; }

    protected SourceText Source => source;

    private ReadOnlySpan<char> Rest
    {
        get
        {
            while (_at < span.End && (char.IsWhiteSpace(source.Text[_at]) || source.Text[_at] == '\\'))
            {
                _at++;
            }

            return source.Text.AsSpan(_at, span.End - _at);
        }
    }

    public static bool IsNameLetter(char letter) => char.IsAsciiLetterOrDigit(letter) || letter == '_';

    /// <exception cref="InputException">The text is no formula of the dialect.</exception>
    public Expr Parse() => Formula(0) is var whole && Rest.IsEmpty ? whole : throw Expected("an operator such as *");

    /// <summary>An operator's level, from 1 for the loosest, and the least level of its right side: one more where it groups from the left.</summary>
    protected abstract (int Level, int RightLevel) Binding(string sign);

    /// <summary>What a name stands for. The dialect may go on to read what belongs to it, such as its <see cref="Arguments"/>.</summary>
    protected abstract Expr Named(string name, Span at);

    /// <summary>Told of each operator that has another as its bare left operand, or as its right.</summary>
    protected virtual void Nested(string outer, string inner, Span at) { }

    protected bool IsNext(char letter) => Rest.StartsWith(letter);

    protected bool Skip(string text)
    {
        bool found = Rest.StartsWith(text, StringComparison.OrdinalIgnoreCase);
        _at += found ? text.Length : 0;
        return found;
    }

    protected Expr[] Arguments()
    {
        List<Expr> arguments = Skip("(") ? [] : throw Expected("(");
        do
        {
            arguments.Add(Formula(0));
        } while (Skip(","));
        return Skip(")") ? [.. arguments] : throw Expected(") or an operator");
    }

    protected InputException Expected(string what) =>
        source.Error(
            new Span(_at, _at + 1),
            code,
            $"The formula needs {what} here.",
            "Check its brackets and signs. Every product needs its *."
        );

    /// <summary>As much of a formula as binds at least so tightly.</summary>
    protected Expr Formula(int least) => Operation(least).Value;

    private static Expr Combine(string sign, Expr left, Expr right) =>
        sign switch
        {
            "+" => Maths.Sum([left, right]),
            "-" => Maths.Sum([left, -right]),
            "*" => Maths.Product([left, right]),
            "/" => Maths.Quotient(left, right),
            "^" or "**" => Expr.Power(left, right),
            "&" or "&&" => Maths.Logic(Op.And, [left, right]),
            "|" or "||" => Maths.Logic(Op.Or, [left, right]),
            _ => Maths.Compare(sign, left, right),
        };

    private (Expr Value, string? Sign) Operation(int least)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(Operation, least);
        }

        if (++_depth > 2 * Limits.Nesting)
        {
            throw Limits.Exceeded(
                "The formula is nested too deeply",
                "1,000 levels",
                "Give parts of it names.",
                source.PlaceOf(new Span(_at, _at + 1))
            );
        }

        (Expr left, string? last) = (Operand(least), null);
        while (Array.Find(Signs, each => Rest.StartsWith(each)) is { } sign && Binding(sign) is var (level, rightLevel) && level >= least)
        {
            var at = new Span(_at, _at += sign.Length);
            (Expr right, string? inner) = Operation(rightLevel);
            foreach (string other in new[] { last, inner }.OfType<string>())
            {
                Nested(sign, other, at);
            }

            (left, last) = (Combine(sign, left, right), sign);
        }

        _depth--;
        return (left, last);
    }

    private Expr Operand(int least)
    {
        if (Skip("-") is var negates && (negates || Skip("+")))
        {
            return negates ? -Formula(Math.Max(least, NegationLevel)) : Formula(Math.Max(least, NegationLevel));
        }

        if (Skip("("))
        {
            return Formula(0) is var inside && Skip(")") ? inside : throw Expected(") or an operator");
        }

        if (Rest is not [var first, ..] || !(IsNameLetter(first) || first == '.'))
        {
            throw Expected("a number or a name");
        }

        int start = _at;
        if (char.IsAsciiDigit(first) || first == '.')
        {
            return Number();
        }

        Take(IsNameLetter);
        return Named(source.Text[start.._at], new Span(start, _at));
    }

    private Expr Number()
    {
        int start = _at;
        Take(letter => char.IsAsciiDigit(letter) || letter == '.');
        if (
            source.Text.AsSpan(_at, span.End - _at)
            is ['e' or 'E', >= '0' and <= '9', ..]
                or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..]
        )
        {
            _at += 2;
            Take(char.IsAsciiDigit);
        }

        return
            double.TryParse(source.Text.AsSpan(start, _at - start), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? Expr.Number(value)
            : throw source.Error(
                new Span(start, _at),
                code,
                $"{source.Quote(new Span(start, _at))} is not a finite number.",
                "Write it as in 0.5 or 1e-3."
            );
    }

    private void Take(Func<char, bool> belongs)
    {
        while (_at < span.End && belongs(source.Text[_at]))
        {
            _at++;
        }
    }
}
