using System.Text;
using Kermack.Algebra;

namespace Kermack.Reports.Documents;

/// <summary>
/// Writes expressions as text in which control characters mark the layout, so that formulas can be joined with " = " like any text.
/// A group is <see cref="Open"/>, a letter for its kind, its parts with <see cref="Next"/> between, and <see cref="Close"/>.
/// <see cref="MathMl"/> reads it.
/// </summary>
internal sealed class MathPrinter : ExprPrinter
{
    public const char Open = '\u0002',
        Next = '\u0003',
        Close = '\u0004';
    public const char Fraction = 'f',
        Below = 's',
        Above = 'p',
        Root = 'r',
        Round = 'b',
        Bars = 'a',
        Italic = 'i',
        Upright = 't';

    protected override (string Open, string Close) Brackets => ($"{Open}{Round}", $"{Close}");

    public static MathPrinter For(Model model) => new() { TimeName = model.Parts.TimeName, StartText = model.Printer.StartText };

    public static string Group(char kind, params string[] parts) => $"{Open}{kind}{string.Join(Next, parts)}{Close}";

    public string Derivative(string name) => Group(Fraction, "d" + Name(name), "d" + Name(TimeName));

    protected override string Name(string name)
    {
        if (name.EndsWith('\''))
        {
            return Name(name[..^1]) + "′";
        }

        int groups = name.IndexOf('[');
        string[] parts = (groups < 0 ? name : name[..groups]).Split('_', StringSplitOptions.RemoveEmptyEntries);
        List<string> below = [.. parts.Skip(1).Select(Word)];
        if (groups >= 0)
        {
            below.Add(Group(Upright, Prose.Plain(name[(groups + 1)..^1].Replace("\"", "", StringComparison.Ordinal))));
        }

        string stem = Word(parts.FirstOrDefault() ?? name);
        return below.Count == 0 ? stem : Group(Below, stem, string.Join(",", below));
    }

    protected override string Introduction(string word) => Group(Upright, word + "\u00A0");

    protected override string Infix(Op op) =>
        op switch
        {
            Op.Or => " ∨ ",
            Op.And => " ∧ ",
            Op.Equal => " = ",
            _ => base.Infix(op),
        };

    protected override Binding BindingOf(Expr expr) =>
        expr.Op is Op.Divide or Op.Share || (expr.Op == Op.Number && NumberText.Exact(expr.Value).Contains('e'))
            ? Binding.Power
            : base.BindingOf(expr);

    protected override StringBuilder WriteBare(StringBuilder text, Expr expr)
    {
        Expr[] args = expr.Args;
        switch (expr.Op)
        {
            case Op.Product:
                for (int i = 0; i < args.Length; i++)
                {
                    Write(
                        text.Append(
                            i == 0 ? ""
                            : NeedsDot(args[i - 1], args[i]) ? "·"
                            : " "
                        ),
                        args[i],
                        Binding.Product
                    );
                }

                return text;
            case Op.Divide or Op.Share:
                return Write(Write(text.Append(Open).Append(Fraction), args[0], Binding.Or).Append(Next), args[1], Binding.Or)
                    .Append(Close);
            case Op.Power:
                return Write(Write(text.Append(Open).Append(Above), args[0], Binding.Atom).Append(Next), args[1], Binding.Or).Append(Close);
            case Op.Sqrt or Op.Abs:
                return Write(text.Append(Open).Append(expr.Op == Op.Sqrt ? Root : Bars), args[0], Binding.Or).Append(Close);
            case Op.Not:
                return Write(text.Append('¬'), args[0], Binding.Atom);
            case (> Op.Power and < Op.Less) or Op.If or Op.Call:
                return WriteCall(text, Group(Upright, expr.Op == Op.Call ? Prose.Plain(expr.Name) : Functions.NameOf(expr.Op)), args);
            default:
                return base.WriteBare(text, expr);
        }
    }

    // Side by side, 2 and 3 would read as 23, 2 before a fraction as a mixed number, and two words as one.
    private static bool NeedsDot(Expr left, Expr right)
    {
        static bool IsWord(Expr expr) =>
            expr.Op is (> Op.Power and < Op.Less and not (Op.Sqrt or Op.Abs)) or Op.If
            || (expr.Op == Op.Symbol && expr.Name.Split('_', '[')[0] is { Length: > 1 } stem && !Greek.IsName(stem));
        while (left.Op == Op.Product)
        {
            left = left.Args[^1];
        }

        while (right.Op is Op.Product or Op.Power)
        {
            right = right.Args[0];
        }

        return (right.Op == Op.Number && right.Value != Math.PI)
            || (left.Op == Op.Number && right.Op is Op.Divide or Op.Share)
            || IsWord(left)
            || IsWord(right);
    }

    private static string Word(string word) =>
        Greek.Letter(word)?.ToString()
        ?? (word.All(char.IsAsciiDigit) || (word.Length == 1 && char.IsLetter(word[0])) ? word : Group(Italic, Prose.Plain(word)));
}
