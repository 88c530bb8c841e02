using System.Text;
using Kermack.Algebra;

namespace Kermack.Formats.Writing;

/// <summary>Writes the expressions of a <see cref="PlainModel"/> in a programming language.</summary>
/// <param name="form">An operation's form, as in <c>np.exp({0})</c>, where it is not ours. Its arguments are not bracketed.</param>
/// <param name="pi">The name of the constant.</param>
internal sealed class CodePrinter(Func<Expr, string?> form, string pi) : ExprPrinter
{
    /// <summary>How the language spells <c>and</c>, <c>or</c> and a power.</summary>
    public required (string And, string Or, string Power) Signs { get; init; }

    /// <summary>Whether conditions bind so tightly that everything beside them needs brackets.</summary>
    public bool BracketsConditions { get; init; }

    protected override string Name(string name) => name == "pi" ? pi : name;

    protected override Binding BindingOf(Expr expr) => form(expr) is null ? base.BindingOf(expr) : Binding.Atom;

    protected override string Infix(Op op) =>
        op == Op.And ? Signs.And
        : op == Op.Or ? Signs.Or
        : base.Infix(op);

    protected override StringBuilder WriteBare(StringBuilder text, Expr expr)
    {
        if (form(expr)?.Split('{', '}') is { } pieces)
        {
            for (int at = 0; at < pieces.Length; at++)
            {
                _ = at % 2 == 0 ? text.Append(pieces[at]) : Write(text, expr.Args[pieces[at][0] - '0'], Binding.Or);
            }

            return text;
        }

        return expr.Op == Op.Power || (BracketsConditions && expr.Op is >= Op.Less and <= Op.Or)
            ? Write(
                Write(text, expr.Args[0], Binding.Atom).Append(expr.Op == Op.Power ? Signs.Power : Infix(expr.Op)),
                expr.Args[1],
                Binding.Atom
            )
            : base.WriteBare(text, expr);
    }
}
