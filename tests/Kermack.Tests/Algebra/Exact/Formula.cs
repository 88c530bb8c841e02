using System.Globalization;
using System.Text.RegularExpressions;
using Kermack.Algebra;

namespace Kermack.Tests.Algebra.Exact;

/// <summary>Reads plain arithmetic exactly as written, so that these tests stand without the model language.</summary>
internal static partial class Formula
{
    public static Expr Of(string text) => Sum(new(Token().Matches(text).Select(match => match.Value).Append("")));

    /// <summary>Expressions parted by commas.</summary>
    public static Expr[] List(string text) => Array.ConvertAll(text.Split(','), Of);

    /// <summary>Rows parted by semicolons.</summary>
    public static Expr[][] Matrix(string text) => Array.ConvertAll(text.Split(';'), List);

    public static string Text(IEnumerable<Expr> list) => string.Join(", ", list);

    public static string Text(IEnumerable<Expr[]> rows) => string.Join("; ", rows.Select(Text));

    /// <summary>Puts in values given as <c>a=1 b=2/3</c>.</summary>
    public static Expr With(this Expr expr, string values) =>
        expr.Substitute(values.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => Of(pair[1])));

    public static double At(this Expr expr, string values) => expr.With(values).Evaluate(_ => double.NaN);

    private static Expr Sum(Queue<string> tokens) => Chain(tokens, Product, "+-");

    private static Expr Product(Queue<string> tokens) => Chain(tokens, Power, "*/");

    private static Expr Chain(Queue<string> tokens, Func<Queue<string>, Expr> part, string signs)
    {
        Expr result = part(tokens);
        while (tokens.Peek() is [char sign] && signs.Contains(sign))
        {
            tokens.Dequeue();
            Expr next = part(tokens);
            result = sign switch
            {
                '+' => result + next,
                '-' => result - next,
                '*' => result * next,
                _ => result / next,
            };
        }

        return result;
    }

    private static Expr Power(Queue<string> tokens)
    {
        string token = tokens.Dequeue();
        if (token == "-")
        {
            return -Power(tokens);
        }

        Expr atom =
            token == "(" ? Sum(tokens)
            : Functions.Find(token) is { } op ? Expr.Apply(op, Power(tokens))
            : char.IsDigit(token[0]) ? Expr.Number(double.Parse(token, CultureInfo.InvariantCulture))
            : Expr.Symbol(token);
        _ = token == "(" ? tokens.Dequeue() : "";
        return tokens.Peek() == "^" && tokens.Dequeue() == "^" ? Expr.Power(atom, Power(tokens)) : atom;
    }

    [GeneratedRegex(@"[\d.]+(e-?\d+)?|\w+|\S")]
    private static partial Regex Token();
}
