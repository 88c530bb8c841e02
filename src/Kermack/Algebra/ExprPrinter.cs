using System.Text;
using Kermack.Diagnostics;

namespace Kermack.Algebra;

/// <summary>Writes expressions in the model language, with <c>*</c> written out and no more brackets than the reader needs.</summary>
internal class ExprPrinter
{
    public static readonly ExprPrinter Plain = new();

    // Shared nodes can stand for a text of astronomical length.
    private const int LongestText = 20_000_000;

    /// <summary>How tightly a form holds together; it is bracketed where its place demands more.</summary>
    protected enum Binding
    {
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Negation,
        Product,
        Power,
        Atom,
    }

    public string TimeName { get; init; } = "t";

    /// <summary>The time inside a value at the start: the 0 of <c>S(0)</c>.</summary>
    public string StartText { get; init; } = "0";

    /// <summary>Text to stand for a symbol, for time or for a value at the start; null leaves it as it is.</summary>
    public Func<Expr, string?>? Leaf { get; init; }

    public virtual string Times { get; init; } = "*";

    protected virtual (string Open, string Close) Brackets => ("(", ")");

    public string Print(Expr expr) => Write(new StringBuilder(), expr, Binding.Or).ToString();

    protected StringBuilder Write(StringBuilder text, Expr expr, Binding place)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(static call => call.Item1.Write(call.text, call.expr, call.place), (this, text, expr, place));
        }

        if (text.Length > LongestText)
        {
            return text[^1] == '…' ? text : text.Append('…');
        }

        if (expr.Op is Op.Symbol or Op.Time or Op.Initial && Leaf?.Invoke(expr) is { } replacement)
        {
            return text.Append(replacement);
        }

        if (expr.Word is { } word)
        {
            return Write(text.Append(Introduction(word)), expr.Args[0], Binding.Or);
        }

        if (expr.IsList)
        {
            return WriteItems(text.Append('['), expr.Args).Append(']');
        }

        bool bracketed = BindingOf(expr) < place;
        WriteBare(text.Append(bracketed ? Brackets.Open : ""), expr);
        return text.Append(bracketed ? Brackets.Close : "");
    }

    protected virtual Binding BindingOf(Expr expr) =>
        expr.Op switch
        {
            Op.Or => Binding.Or,
            Op.And => Binding.And,
            Op.Not => Binding.Not,
            Op.Less or Op.LessOrEqual or Op.Equal => Binding.Comparison,
            Op.Sum or Op.GroupSum => Binding.Sum,
            Op.Negate => Binding.Negation,
            Op.Product or Op.Divide or Op.Share => Binding.Product,
            Op.Power => Binding.Power,
            _ => Binding.Atom,
        };

    protected virtual string Name(string name) => name;

    protected virtual string Introduction(string word) => word + " ";

    protected virtual string Infix(Op op) =>
        op switch
        {
            Op.Or => " or ",
            Op.And => " and ",
            Op.Less => " < ",
            Op.LessOrEqual => " <= ",
            _ => " == ",
        };

    protected virtual StringBuilder WriteBare(StringBuilder text, Expr expr)
    {
        Expr[] args = expr.Args;
        switch (expr.Op)
        {
            case Op.Number:
                return text.Append(expr.Value == Math.PI ? Name("pi") : NumberText.Exact(expr.Value));
            case Op.Symbol:
                return text.Append(Name(expr.Name));
            case Op.Time:
                return text.Append(Name(TimeName));
            case Op.Initial:
                return Write(text, args[0], Binding.Atom).Append('(').Append(StartText).Append(')');
            case Op.Sum or Op.GroupSum:
                Write(text, args[0], Binding.Sum);
                foreach (Expr term in args.AsSpan(1))
                {
                    bool minus = term.Op == Op.Negate;
                    Expr body = minus ? term.Args[0] : term;
                    bool continues = !minus && body.Op == Op.Sum && body.Args[0].Op != Op.Negate;
                    Write(text.Append(minus ? " - " : " + "), body, continues ? Binding.Sum : Binding.Product);
                }

                return text;
            case Op.Negate:
                return Write(text.Append('-'), args[0], Binding.Product);
            case Op.Product:
                Write(text, args[0], Binding.Product);
                foreach (Expr factor in args.AsSpan(1))
                {
                    Write(text.Append(Times), factor, factor.Op == Op.Product ? Binding.Product : Binding.Power);
                }

                return text;
            case Op.Divide or Op.Share:
                return Write(Write(text, args[0], Binding.Product).Append('/'), args[1], Binding.Power);
            case Op.Power:
                return Write(Write(text, args[0], Binding.Atom).Append('^'), args[1], Binding.Atom);
            case Op.Not:
                return Write(text.Append("not "), args[0], Binding.Not);
            case Op.Less or Op.LessOrEqual when args[1].Op == Op.Time || (args[0].Literal is not null && args[1].Literal is null):
                // As people write it: I > 100, t >= 30.
                string reversed = Infix(expr.Op).Replace('<', '>').Replace(@"\le", @"\ge", StringComparison.Ordinal);
                return Write(Write(text, args[1], Binding.Sum).Append(reversed), args[0], Binding.Sum);
            case Op.Or or Op.And or Op.Less or Op.LessOrEqual or Op.Equal:
                Binding side = expr.Op is Op.Or or Op.And ? BindingOf(expr) : Binding.Sum;
                return Write(Write(text, args[0], side).Append(Infix(expr.Op)), args[1], side);
            default:
                return WriteCall(text, expr.Op is Op.Call or Op.Draw ? expr.Name : Functions.NameOf(expr.Op), args);
        }
    }

    protected StringBuilder WriteCall(StringBuilder text, string name, Expr[] args) =>
        WriteItems(text.Append(name).Append(Brackets.Open), args).Append(Brackets.Close);

    private StringBuilder WriteItems(StringBuilder text, Expr[] args)
    {
        for (int i = 0; i < args.Length; i++)
        {
            Write(text.Append(i > 0 ? ", " : ""), args[i], Binding.Or);
        }

        return text;
    }
}
