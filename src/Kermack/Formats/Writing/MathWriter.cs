using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Formats.Writing;

/// <summary>Writes the expressions of a <see cref="PlainModel"/> as MathML.</summary>
internal sealed class MathWriter
{
    private static readonly XNamespace Space = "http://www.w3.org/1998/Math/MathML";

    private int _elements;

    public XElement Math(Expr expr) => Element("math", Of(expr));

    private static XElement Element(string name, params object[] content) => new(Space + name, content);

    private static XElement Number(double value) =>
        value == System.Math.PI ? Element("pi")
        : NumberText.Exact(value).Split('e') is [var digits, var exponent]
            ? Element("cn", new XAttribute("type", "e-notation"), digits, Element("sep"), exponent)
        : Element("cn", NumberText.Exact(value));

    private XElement Apply(string name, params Expr[] args) => Element("apply", Element(name), args.Select(Of));

    private XElement Of(Expr node)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(Of, node);
        }

        // No element is shorter than this, and shared nodes can stand for any number of them.
        if (++_elements > Limits.ModelBytes / 10)
        {
            throw Written.TooLong();
        }

        Expr[] args = node.Args;
        return node.Op switch
        {
            _ when node == Maths.Infinity || node == Maths.NotANumber => Element(node == Maths.Infinity ? "infinity" : "notanumber"),
            Op.Number => Number(node.Value),
            Op.Symbol => Element("ci", node.Name),
            Op.Time => Element(
                "csymbol",
                new XAttribute("encoding", "text"),
                new XAttribute("definitionURL", "http://www.sbml.org/sbml/symbols/time"),
                "time"
            ),
            Op.Sum when args is [var first, { Op: Op.Negate } second] => Apply("minus", first, -second),
            Op.Sum or Op.GroupSum => Apply("plus", args),
            Op.Negate => Apply("minus", args),
            Op.Product => Apply("times", args),
            Op.Divide => Apply("divide", args),
            Op.Power => Apply("power", args),
            Op.Sqrt => Apply("root", args),
            Op.Log10 => Apply("log", args),
            Op.Ceiling => Apply("ceiling", args),
            Op.Asin or Op.Acos or Op.Atan => Apply("arc" + Functions.NameOf(node.Op)[1..], args),
            Op.Sign => Of(Maths.Compare(">", args[0], Expr.Zero) - Maths.Compare("<", args[0], Expr.Zero)),
            Op.Mod => Of(args[0] - (args[1] * Expr.Apply(Op.Floor, args[0] / args[1]))),
            Op.Less or Op.LessOrEqual when args[1].Op == Op.Time => Apply(node.Op == Op.Less ? "gt" : "geq", args[1], args[0]),
            Op.Less => Apply("lt", args),
            Op.LessOrEqual => Apply("leq", args),
            Op.Equal => Apply("eq", args),
            Op.And or Op.Or or Op.Not => Apply(node.Op.ToString().ToLowerInvariant(), args),
            Op.If => Element("piecewise", Element("piece", Of(args[1]), Of(args[0])), Element("otherwise", Of(args[2]))),
            _ => Apply(Functions.NameOf(node.Op), args),
        };
    }
}
