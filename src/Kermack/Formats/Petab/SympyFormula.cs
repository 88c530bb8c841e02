using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Formats.Petab;

/// <summary>A formula in a cell, as SymPy reads it: with Python's precedence, and <c>^</c> as a power.</summary>
internal sealed class SympyFormula : InfixParser
{
    private const int Comparison = 3;

    private readonly Func<string, Expr?> _meaning;
    private readonly IEnumerable<string> _names;

    private SympyFormula(SourceText source, Span span, Func<string, Expr?> meaning, IEnumerable<string> names)
        : base(source, span, Code.BadPetabFormula) => (_meaning, _names) = (meaning, names);

    protected override int NegationLevel => 8;

    /// <param name="row">The row.</param>
    /// <param name="column">The formula's column.</param>
    /// <param name="meaning">What a name stands for; null where the problem has no such name.</param>
    /// <param name="names">Names to suggest.</param>
    public static Expr Read(PetabRow row, string column, Func<string, Expr?> meaning, IEnumerable<string> names)
    {
        var source = new SourceText(
            column,
            row[column] is { Length: > 0 } text ? text.ReplaceLineEndings(" ") : throw row.Wrong(column, "a formula")
        );
        try
        {
            return new SympyFormula(source, new Span(0, source.Text.Length), meaning, names).Parse();
        }
        catch (InputException error) when (error.Diagnostics is [{ Place: { } inside } found] && inside.File == column)
        {
            Place cell = row.Place(column);
            throw new InputException(
                found.Code,
                $"{column}: {found.MarkedMessage}",
                found.MarkedMend,
                cell with
                {
                    Column = cell.Column + inside.Column - 1,
                    Length = inside.Length,
                }
            );
        }
    }

    protected override (int Level, int RightLevel) Binding(string sign) =>
        sign switch
        {
            "||" => (1, 2),
            "&&" => (2, 3),
            "|" => (4, 5),
            "&" => (5, 6),
            "+" or "-" => (6, 7),
            "*" or "/" => (7, 8),
            "^" or "**" => (9, 9),
            _ => (Comparison, Comparison + 1),
        };

    protected override void Nested(string outer, string inner, Span at)
    {
        if (Binding(outer).Level == Comparison && (Binding(inner).Level == Comparison || inner is "&" or "|"))
        {
            throw Source.Error(at, Code.BadPetabFormula, "Comparisons that are joined need brackets.", "Write (a < b) & (b < c).");
        }
    }

    protected override Expr Named(string name, Span at) =>
        IsNext('(')
            ? (name == "Piecewise" ? Pieces() : Called(name, Arguments(), at))
            : _meaning(name)
                ?? name switch
                {
                    "time" => Expr.Time,
                    "pi" => Expr.Number(Math.PI),
                    "E" => Expr.Number(Math.E),
                    "True" or "true" => Expr.One,
                    "False" or "false" => Expr.Zero,
                    _ => throw Source.Error(
                        at,
                        Code.BadPetabId,
                        $"Neither the model nor a table defines {Source.Quote(at)}.",
                        name == "t" ? "Time is called time." : PetabRow.Hint(name, _names, "Add it to the parameter table.")
                    ),
                };

    // Values and conditions by turns, and perhaps a last value for when none holds.
    private static Expr Chosen(Expr[] parts) =>
        Enumerable
            .Range(0, parts.Length / 2)
            .Reverse()
            .Aggregate(parts.Length % 2 == 1 ? parts[^1] : Maths.NotANumber, (rest, at) =>
                parts[(2 * at) + 1].IsOne ? parts[2 * at] : Maths.If(parts[(2 * at) + 1], parts[2 * at], rest)
            );

    private Expr Pieces()
    {
        List<Expr> parts = [];
        Skip("(");
        do
        {
            parts.AddRange(Arguments() is [_, _] piece ? piece : throw Expected("a value and a condition in each piece before"));
        } while (Skip(","));
        return Skip(")") ? Chosen([.. parts]) : throw Expected(")");
    }

    private Expr Called(string name, Expr[] args, Span at) =>
        (name.ToLowerInvariant(), args) switch
        {
            ("piecewise", _) => Chosen(args),
            ("log", [var x, var basis]) => Expr.Apply(Op.Log, x) / Expr.Apply(Op.Log, basis),
            ("pow", [var x, var y]) => Expr.Power(x, y),
            ("root", [var x, var degree]) => Expr.Power(x, Expr.One / degree),
            ("mod", [var x, var y]) => Expr.Apply(Op.Mod, x, y),
            ("min", _) => args.Aggregate((x, y) => Expr.Apply(Op.Min, x, y)),
            ("max", _) => args.Aggregate((x, y) => Expr.Apply(Op.Max, x, y)),
            ("and", _) => Maths.Logic(Op.And, args),
            ("or", _) => Maths.Logic(Op.Or, args),
            ("not", [var x]) => Maths.Not(x),
            ("eq", [var x, var y]) => Maths.Compare("==", x, y),
            ("ne", [var x, var y]) => Maths.Compare("!=", x, y),
            ("heaviside", [var x]) => (Expr.One + Expr.Apply(Op.Sign, x)) / Expr.Number(2),
            (var plain, [var x]) when Functions.Find(plain) is { } op and not (Op.Round or Op.Factorial) && Functions.Arity(op) == 1 =>
                Expr.Apply(op, x),
            (var plain, [var x])
                when (Maths.Derived(plain, x) ?? (plain[0] == 'a' ? Maths.Derived("arc" + plain[1..], x) : null)) is { } derived => derived,
            _ => throw Source.Error(
                at,
                Code.BadPetabFormula,
                $"The function {Source.Quote(at)} with {args.Length} argument{(args.Length == 1 ? "" : "s")} is not supported.",
                "kermack explain K756 lists those that are."
            ),
        };
}
