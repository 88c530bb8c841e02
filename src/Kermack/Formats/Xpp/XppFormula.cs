using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Modeling;

namespace Kermack.Formats.Xpp;

/// <summary>
/// A formula as XPPAUT's parser takes it, which is not as C does: &amp; binds like a product and | like a sum, comparisons
/// bind like powers, and all group from the left, so that 2^3^2 is 64.
/// </summary>
internal sealed class XppFormula(XppNames names, Span span, IReadOnlyList<string>? arguments = null)
    : InfixParser(names.Source, span, Code.InvalidXpp)
{
    /// <summary>XPPAUT's own words that are refused here.</summary>
    public static readonly string[] Refused =
    [
        "delay",
        "del_shft",
        "ran",
        "normal",
        "poisson",
        "sum",
        "shift",
        "ishift",
        "set",
        "int",
        "hom_bcs",
        "besselj",
        "bessely",
        "besseli",
        "erf",
        "erfc",
        "lgamma",
    ];

    /// <summary>XPPAUT's own words that are read.</summary>
    public static readonly string[] BuiltIn =
    [
        "t",
        "pi",
        "if",
        "then",
        "else",
        "not",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "atan2",
        "sinh",
        "cosh",
        "tanh",
        "abs",
        "exp",
        "ln",
        "log",
        "log10",
        "sqrt",
        "heav",
        "sign",
        "flr",
        "mod",
        "max",
        "min",
    ];

    private const int PowerLevel = 3;

    protected override int NegationLevel => PowerLevel;

    protected override (int Level, int RightLevel) Binding(string sign) =>
        sign switch
        {
            "+" or "-" or "|" or "||" => (1, 2),
            "*" or "/" or "&" or "&&" => (2, PowerLevel),
            _ => (PowerLevel, PowerLevel + 1),
        };

    protected override void Nested(string outer, string inner, Span at)
    {
        static bool Compares(string sign) => sign[0] is '<' or '>' or '=' or '!';
        if (Compares(inner) && outer[0] is not ('&' or '|'))
        {
            names.Warn(
                at,
                $"As in XPPAUT, the comparison {inner} is worked out before this {outer}.",
                "If that is not meant, put brackets around each side of the comparison."
            );
        }
    }

    protected override Expr Named(string name, Span at)
    {
        string word = name.ToLowerInvariant();
        if (arguments?.ToList().IndexOf(word) is >= 0 and int position)
        {
            return UserFunction.Argument(position);
        }

        if (names.Find(name) is { } declared)
        {
            return declared.Kind == XppKind.Function ? names.Call(declared, Arguments(), at) : names.Symbol(declared);
        }

        return word switch
        {
            "t" => Expr.Time,
            "pi" => Expr.Number(Math.PI),
            "not" => Maths.Not(Formula(PowerLevel)),
            "if" => Maths.If(Clause(""), Clause("then"), Clause("else")),
            _ when Refused.Contains(word) => throw XppLines.Unsupported(Source, at, $"function {word} is"),
            _ when IsNext('(') && (BuiltIn.Contains(word) || word == "ceil") => Function(word, Arguments(), at),
            _ => throw names.Unknown(at),
        };
    }

    private static Expr Angle(Expr y, Expr x)
    {
        (Expr pi, Expr slope) = (Expr.Number(Math.PI), Expr.Apply(Op.Atan, Maths.Quotient(y, x)));
        Expr behind = slope + Maths.If(Maths.Compare("<", y, Expr.Zero), -pi, pi),
            upright = Expr.Apply(Op.Sign, y) * pi / Expr.Number(2);
        return Maths.If(Maths.Compare(">", x, Expr.Zero), slope, Maths.If(Maths.Compare("<", x, Expr.Zero), behind, upright));
    }

    private Expr Clause(string keyword) => Skip(keyword) && Arguments() is [var only] ? only : throw Expected("if(...)then(...)else(...)");

    private Expr Function(string name, Expr[] args, Span at) =>
        (name, args) switch
        {
            ("heav", [var x]) => Maths.Compare(">=", x, Expr.Zero),
            ("flr", [var x]) => Expr.Apply(Op.Floor, x),
            ("atan2", [var y, var x]) => Angle(y, x),
            _ when Functions.Find(name) is { } op && Functions.Arity(op) == args.Length => Expr.Apply(op, args),
            _ => throw Source.Error(
                at,
                Code.WrongArguments,
                $"{name} does not take {args.Length} arguments.",
                "Check its brackets and commas."
            ),
        };
}
