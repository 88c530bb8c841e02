using System.Xml.Linq;
using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Formats.Sbml;

/// <summary>Reads SBML's subset of MathML. Function definitions are written out, and <c>rateOf</c> is left as a call.</summary>
/// <param name="document">The file.</param>
/// <param name="global">What an id stands for; null where the model has no such value.</param>
internal sealed class MathReader(SbmlDocument document, Func<string, Expr?> global)
{
    public const string RateOf = "rateOf";

    // The value that level 3 fixes for the symbol, which is not today's.
    private const double Avogadro = 6.02214179e23;

    private readonly Dictionary<string, XElement> _functions = SbmlDocument
        .Items(document.Model, "listOfFunctionDefinitions")
        .DistinctBy(function => document.Text(function, "id"))
        .ToDictionary(function => document.Text(function, "id"));

    private readonly HashSet<string> _underWay = [];
    private long _operations;

    /// <summary>An element's formula. Level 3 version 2 lets it be missing, which draws a warning and gives null.</summary>
    public Expr? Read(XElement? owner, Dictionary<string, Expr>? locals = null)
    {
        if (owner is not null && Content(owner) is null)
        {
            document.Warn(owner, Code.IgnoredSbml, $"<{owner.Name.LocalName}> has no formula, and so has no effect.");
        }

        return owner is not null && Content(owner) is { } content ? Value(content, locals ?? []) : null;
    }

    private static string SymbolOf(XElement element) => (SbmlDocument.Optional(element, "definitionURL") ?? "").Split('/')[^1];

    private static XElement Bare(XElement element)
    {
        while (element.Name.LocalName == "semantics" && element.HasElements)
        {
            element = element.Elements().First();
        }

        return element;
    }

    private XElement? Content(XElement owner) =>
        owner.Elements().FirstOrDefault(child => child.Name.LocalName == "math") switch
        {
            null => null,
            { HasElements: false } math when string.IsNullOrWhiteSpace(math.Value) => null,
            var math => Only(math),
        };

    private XElement Only(XElement parent) =>
        parent.Elements().ToArray() is [var only]
            ? Bare(only)
            : throw document.Error(parent, $"<{parent.Name.LocalName}> must hold one expression.");

    private Expr Value(XElement element, Dictionary<string, Expr> locals)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(deeper => Value(deeper, locals), element);
        }

        // Weighted as in the model language: functions that call functions can ask for any amount of work.
        if ((_operations += 10) > Limits.Operations)
        {
            throw Limits.Exceeded(
                "With its functions written out, the model has too many operations",
                NumberText.Count(Limits.Operations),
                "Nest fewer calls.",
                document.PlaceOf(element)
            );
        }

        element = Bare(element);
        return element.Name.LocalName switch
        {
            "cn" => Literal(element),
            "ci" => locals.GetValueOrDefault(element.Value.Trim())
                ?? global(element.Value.Trim())
                ?? throw document.Error(element, $"The model has no value called '{Printable.Shortened(element.Value.Trim())}'."),
            "csymbol" when SymbolOf(element) == "time" => Expr.Time,
            "csymbol" when SymbolOf(element) == "avogadro" => Expr.Number(Avogadro),
            "true" => Expr.One,
            "false" => Expr.Zero,
            "pi" => Expr.Number(Math.PI),
            "exponentiale" => Expr.Apply(Op.Exp, Expr.One),
            "infinity" => Maths.Infinity,
            "notanumber" => Maths.NotANumber,
            "piecewise" => Piecewise(element, locals),
            "apply" when element.HasElements => Applied(Bare(element.Elements().First()), [.. element.Elements().Skip(1)], locals),
            _ => throw Unknown(element),
        };
    }

    private InputException Unknown(XElement element) =>
        document.Error(element, $"<{$"{element.Name.LocalName} {SymbolOf(element)}".Trim()}> cannot stand here in SBML's MathML.");

    private Expr Literal(XElement number)
    {
        string[] parts = [.. number.Nodes().OfType<XText>().Select(text => text.Value.Trim())];
        return (SbmlDocument.Optional(number, "type"), parts) switch
        {
            _ when SbmlDocument.Optional(number, "base") is not (null or "10") => throw document.Error(
                number,
                "A number in SBML must be in base 10."
            ),
            ("e-notation", [var digits, var exponent]) => Maths.Number(
                document.Number(digits, number) is var head && digits.AsSpan().ContainsAny('e', 'E')
                    ? head * Math.Pow(10, document.Number(exponent, number))
                    : document.Number($"{digits}e{exponent}", number)
            ),
            ("rational", [var above, var below]) => Maths.Quotient(
                Maths.Number(document.Number(above, number)),
                Maths.Number(document.Number(below, number))
            ),
            (null or "real" or "integer" or "double", [var digits]) => Maths.Number(document.Number(digits, number)),
            _ => throw document.Error(number, "This <cn> holds no number of a kind that SBML allows."),
        };
    }

    private Expr Piecewise(XElement element, Dictionary<string, Expr> locals)
    {
        Expr value = Maths.NotANumber;
        foreach (XElement part in element.Elements().Reverse().OrderBy(part => part.Name.LocalName != "otherwise"))
        {
            value = (part.Name.LocalName, part.Elements().ToArray()) switch
            {
                ("otherwise", [var rest]) => Value(rest, locals),
                ("piece", [var then, var condition]) => Maths.If(Value(condition, locals), Value(then, locals), value),
                _ => throw document.Error(
                    part,
                    "<piecewise> takes pieces of a value and a condition, and then an <otherwise> of one value."
                ),
            };
        }

        return value;
    }

    private Expr Applied(XElement head, XElement[] rest, Dictionary<string, Expr> locals)
    {
        string name = head.Name.LocalName == "csymbol" ? SymbolOf(head) : head.Name.LocalName;
        XElement? qualifier = Array.Find(rest, each => (name, each.Name.LocalName) is ("root", "degree") or ("log", "logbase"));
        Expr? basis = qualifier is null ? null : Value(Only(qualifier), locals);
        Expr[] args = [.. rest.Where(each => each != qualifier).Select(each => Value(each, locals))];
        return (name, args) switch
        {
            ("ci", _) => Called(head, args),
            ("delay", _) => throw document.Unsupported(
                head,
                "The delay function is not supported.",
                "A chain of stages can stand in for a delay."
            ),
            (RateOf, [var x]) => Expr.Call(RateOf, x),
            ("plus", _) => Maths.Sum(args),
            ("times", _) => Maths.Product(args),
            ("minus", [var x]) => -x,
            ("minus", [var x, var y]) => Maths.Sum([x, -y]),
            ("divide", [var x, var y]) => Maths.Quotient(x, y),
            ("power", [var x, var y]) => x == Expr.Apply(Op.Exp, Expr.One) ? Expr.Apply(Op.Exp, y) : Expr.Power(x, y),
            ("root", [var x]) => Root(x, basis),
            ("log", [var x]) => basis is null or { Literal: 10 }
                ? Expr.Apply(Op.Log10, x)
                : Expr.Apply(Op.Log, x) / Expr.Apply(Op.Log, basis),
            ("quotient", [var x, var y]) => Maths.Truncated(Maths.Quotient(x, y)),
            ("rem", [var x, var y]) => Maths.Remainder(x, y),
            ("min" or "max", [_, ..]) => args.Aggregate((x, y) => Expr.Apply(name == "min" ? Op.Min : Op.Max, x, y)),
            ("and" or "or", _) => Maths.Logic(name == "and" ? Op.And : Op.Or, args),
            ("xor", _) => args.Aggregate(Expr.Zero, Differ),
            ("not", [var x]) => Maths.Not(x),
            ("implies", [var x, var y]) => Maths.Logic(Op.Or, [Maths.Not(x), y]),
            ("neq", [var x, var y]) => Maths.Compare("!=", x, y),
            ("eq" or "lt" or "leq" or "gt" or "geq", _) => Chain(
                name switch
                {
                    "lt" => "<",
                    "leq" => "<=",
                    "gt" => ">",
                    "geq" => ">=",
                    _ => "==",
                },
                args
            ),
            (_, [var x]) when Functions.Find(name) is { } op && Functions.Arity(op) == 1 => Expr.Apply(op, x),
            (_, [var x]) when Maths.Derived(name, x) is { } derived => derived,
            _ => throw document.Error(head, $"SBML's MathML has no <{name}> with {args.Length} argument{(args.Length == 1 ? "" : "s")}."),
        };
    }

    private static Expr Chain(string sign, Expr[] sides) =>
        Maths.Logic(Op.And, [.. sides.Zip(sides.Skip(1), (left, right) => Maths.Compare(sign, left, right))]);

    private static Expr Differ(Expr x, Expr y) =>
        x.IsZero
            ? Maths.Logic(Op.Or, [y])
            : Maths.Logic(Op.Or, [Maths.Logic(Op.And, [x, Maths.Not(y)]), Maths.Logic(Op.And, [Maths.Not(x), y])]);

    // An odd root of a negative number is real, though the power is not.
    private static Expr Root(Expr x, Expr? degree) =>
        degree is null or { Literal: 2 } ? Expr.Apply(Op.Sqrt, x)
        : degree.Literal % 2 == 1
            ? Maths.If(Maths.Compare("<", x, Expr.Zero), -Expr.Power(-x, Expr.One / degree), Expr.Power(x, Expr.One / degree))
        : Expr.Power(x, Expr.One / degree);

    private Expr Called(XElement head, Expr[] args)
    {
        string id = head.Value.Trim();
        XElement? lambda = _functions.TryGetValue(id, out XElement? function) ? Content(function) : null;
        XElement[] parts = [.. lambda?.Elements() ?? []];
        if (lambda?.Name.LocalName != "lambda" || parts.Length == 0 || parts[..^1].Any(part => part.Name.LocalName != "bvar"))
        {
            throw document.Error(head, $"The model has no definition of a function '{Printable.Shortened(id)}'.");
        }

        if (parts.Length != args.Length + 1)
        {
            throw document.Error(head, $"{id} takes {parts.Length - 1} arguments, but is given {args.Length}.");
        }

        // Programs that lack a feature write a stand-in function, and say in an annotation what it really is.
        string? meant = SbmlDocument
            .Child(function, "annotation")
            ?.Elements()
            .FirstOrDefault(note =>
                note.Name.NamespaceName is "http://sbml.org/annotations/distribution" or "http://sbml.org/annotations/symbols"
            )
            ?.Attribute("definition")
            ?.Value.Split('/')[^1];
        if (meant == "Derivative" && args is [var changing])
        {
            return Expr.Call(RateOf, changing);
        }

        if (meant?.Contains("distribution", StringComparison.OrdinalIgnoreCase) == true)
        {
            document.Warn(function!, Code.IgnoredSbml, $"{id} is marked as a random draw, but its plain formula is used.");
        }

        if (!_underWay.Add(id))
        {
            throw document.Error(head, $"The function {id} is defined through itself.");
        }

        try
        {
            Dictionary<string, Expr> arguments = [];
            foreach ((XElement variable, Expr value) in parts.Zip(args))
            {
                arguments[Only(variable).Value.Trim()] = value;
            }

            return Value(parts[^1], arguments);
        }
        finally
        {
            _underWay.Remove(id);
        }
    }
}
