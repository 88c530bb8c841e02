using System.Text;

namespace Kermack.Algebra;

/// <summary>Writes expressions as LaTeX mathematics that needs only amsmath.</summary>
internal sealed class LatexPrinter : ExprPrinter
{
    public override string Times { get; init; } = " ";

    protected override (string Open, string Close) Brackets => (@"\left(", @"\right)");

    /// <summary>Users' words as text that LaTeX prints and does not run.</summary>
    public static string Escape(string words) =>
        string.Concat(
            words.Select(letter =>
                letter switch
                {
                    '\\' => @"\textbackslash{}",
                    '^' => @"\textasciicircum{}",
                    '~' => @"\textasciitilde{}",
                    '{' or '}' or '$' or '&' or '#' or '_' or '%' => @"\" + letter,
                    _ when Greek.Spell(letter) is { } name and not "omicron" => $@"\ensuremath{{\{name}}}",
                    _ => letter.ToString(),
                }
            )
        );

    public static string Number(string plain) =>
        plain.Split('e') is [var digits, var exponent] && int.TryParse(exponent, out _)
            ? (digits == "1" ? "" : digits + @" \times ") + "10^{" + exponent + "}"
            : plain;

    protected override string Name(string name)
    {
        if (name.EndsWith('\''))
        {
            return Name(name[..^1]) + "'";
        }

        int groups = name.IndexOf('[');
        string[] parts = (groups < 0 ? name : name[..groups]).Split('_', StringSplitOptions.RemoveEmptyEntries);
        List<string> below = [.. parts.Skip(1).Select(Word)];
        if (groups >= 0)
        {
            below.Add(@"\text{" + Escape(name[(groups + 1)..^1].Replace("\"", "", StringComparison.Ordinal)) + "}");
        }

        return Word(parts.FirstOrDefault() ?? "") + (below.Count == 0 ? "" : "_{" + string.Join(",", below) + "}");
    }

    protected override string Introduction(string word) => @"\text{" + word + " }";

    protected override string Infix(Op op) =>
        op switch
        {
            Op.Or => @" \lor ",
            Op.And => @" \land ",
            Op.Less => " < ",
            Op.LessOrEqual => @" \le ",
            _ => " = ",
        };

    protected override Binding BindingOf(Expr expr) =>
        expr.Op switch
        {
            Op.Divide or Op.Share or Op.Exp => Binding.Power,
            Op.Number when NumberText.Exact(expr.Value).Contains('e') => Binding.Power,
            _ => base.BindingOf(expr),
        };

    protected override StringBuilder WriteBare(StringBuilder text, Expr expr)
    {
        Expr[] args = expr.Args;
        switch (expr.Op)
        {
            case Op.Number when expr.Value != Math.PI:
                return text.Append(Number(NumberText.Exact(expr.Value)));
            case Op.Product:
                for (int i = 0; i < args.Length; i++)
                {
                    // Side by side, 2 and 3 would read as 23, 2 before a fraction as a mixed number, and I (t - 1) as a delay.
                    bool needsSign =
                        i > 0
                        && (
                            StartsWithNumber(args[i])
                            || (args[i].Op is Op.Sum or Op.Power or Op.Product && args[i].Uses(Op.Time) && args[i].Uses(Op.Sum))
                            || (args[i - 1].Op == Op.Number && args[i].Op is Op.Divide)
                        );
                    Write(
                        text.Append(
                            needsSign ? @" \cdot "
                            : i > 0 ? Times
                            : ""
                        ),
                        args[i],
                        Binding.Product
                    );
                }

                return text;
            case Op.Divide or Op.Share:
                return Enclose(Enclose(text, @"\frac{", args[0], "}"), "{", args[1], "}");
            case Op.Power:
                return Enclose(Write(text, args[0], Binding.Atom), "^{", args[1], "}");
            case Op.Sqrt:
                return Enclose(text, @"\sqrt{", args[0], "}");
            case Op.Abs:
                return Enclose(text, @"\left|", args[0], @"\right|");
            case Op.Not:
                return Write(text.Append(@"\lnot "), args[0], Binding.Atom);
            case Op.Exp or Op.Log or Op.Sin or Op.Cos or Op.Tan or Op.Sinh or Op.Cosh or Op.Tanh or Op.Min or Op.Max:
                return WriteCall(text, @"\" + Functions.NameOf(expr.Op), args);
            case (> Op.Power and < Op.Less) or Op.If:
                return WriteCall(text, @"\operatorname{" + Functions.NameOf(expr.Op) + "}", args);
            case Op.Draw or Op.Call:
                return WriteCall(text, @"\operatorname{" + expr.Name + "}", args);
            default:
                return base.WriteBare(text, expr);
        }
    }

    private static bool StartsWithNumber(Expr expr)
    {
        while (expr.Op is Op.Product or Op.Power)
        {
            expr = expr.Args[0];
        }

        return expr.Op is Op.Number or Op.Negate && expr.Value != Math.PI;
    }

    private static string Word(string word) =>
        Greek.IsName(word) && word != "omicron" ? @"\" + word
        : word.Length == 1 || word.All(char.IsAsciiDigit) ? word
        : @"\mathit{" + word + "}";

    private StringBuilder Enclose(StringBuilder text, string open, Expr inside, string close) =>
        Write(text.Append(open), inside, Binding.Or).Append(close);
}
