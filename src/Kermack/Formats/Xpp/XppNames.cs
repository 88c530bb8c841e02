using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Modeling;

namespace Kermack.Formats.Xpp;

/// <summary>The names of an <c>.ode</c> file. They ignore case, and keep the spelling of their declaration.</summary>
internal sealed class XppNames(SourceText source, Problems problems)
{
    private readonly Dictionary<string, XppStatement> _declared = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, UserFunction?> _functions = [];
    private long _operations;

    public SourceText Source => source;

    public IEnumerable<string> All => _declared.Keys;

    public Dictionary<string, UserFunction> Functions => _functions.ToDictionary(pair => pair.Key, pair => pair.Value!);

    public void Declare(XppStatement statement)
    {
        string name = source[statement.Name];
        if (XppFormula.BuiltIn.Contains(name.ToLowerInvariant()))
        {
            throw source.Error(
                statement.Name,
                Code.WrongTarget,
                $"{name} is one of XPPAUT's own words, and cannot be defined.",
                "Choose another name."
            );
        }

        if (!_declared.TryAdd(name, statement))
        {
            Span earlier = _declared[name].Name;
            throw source.Error(
                statement.Name,
                Code.DefinedTwice,
                $"{source[earlier]} is already defined on line {source.PlaceOf(earlier).Line}.",
                "Choose another name. XPPAUT ignores case."
            );
        }
    }

    public XppStatement? Find(string name) => _declared.GetValueOrDefault(name);

    public Expr Symbol(XppStatement declared) => Expr.Symbol(source[declared.Name]);

    public Expr Formula(Span span) => new XppFormula(this, span).Parse();

    public UserFunction Function(XppStatement declared)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(Function, declared);
        }

        string name = source[declared.Name];
        if (_functions.TryAdd(name, null))
        {
            string[] arguments = [.. declared.Members.Select(member => source[member.Name].ToLowerInvariant())];
            _functions[name] = new UserFunction(
                arguments.Length,
                problems.Try(new XppFormula(this, declared.Value, arguments).Parse) ?? Expr.One
            );
        }

        return _functions[name]
            ?? throw source.Error(
                declared.Name,
                Code.Circular,
                $"The function {name} is defined through itself.",
                "Write it without recursion."
            );
    }

    public Expr Call(XppStatement declared, Expr[] arguments, Span at)
    {
        UserFunction function = Function(declared);
        if (function.Arity != arguments.Length)
        {
            throw source.Error(
                at,
                Code.WrongArguments,
                $"{source[at]} takes {function.Arity} arguments, but is given {arguments.Length}.",
                "Check its brackets and commas."
            );
        }

        Dictionary<Expr, Expr> values = arguments.Index().ToDictionary(pair => UserFunction.Argument(pair.Index), pair => pair.Item);
        return function.Body.Replace(node =>
            (_operations += 10) <= Limits.Operations
                ? values.GetValueOrDefault(node)
                : throw Limits.Exceeded(
                    "With its functions written out, the model has too many operations",
                    NumberText.Count(Limits.Operations),
                    "Nest fewer calls.",
                    source.PlaceOf(at)
                )
        );
    }

    public InputException Unknown(Span at) =>
        source.Error(
            at,
            Code.UnknownName,
            $"{source.Quote(at)} is not defined.",
            Spelling.Nearest(source[at], All) is { } nearest
                ? $"Did you mean {nearest}?"
                : $"Give it a value, as in: par {source.Quote(at)}=0.5"
        );

    public void Warn(Span at, string message, string mend) =>
        problems.Add(Diagnostic.Warning(Code.XppDiffers, message, mend, source.PlaceOf(at)));
}
