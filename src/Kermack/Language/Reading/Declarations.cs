using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>The first pass over a model: it fills the scope from the left sides, so that statements may come in any order.</summary>
internal sealed class Declarations(Scope scope, Binder binder, SourceText source, Problems problems)
{
    private readonly Dictionary<string, Span> _declaredAt = [];
    private readonly Dictionary<string, (Target Head, Syntax Body)> _functionTexts = [];
    private readonly HashSet<string> _functionsUnderWay = [];
    private readonly HashSet<string> _withInitial = [];
    private readonly GroupDeclarations _groups = new(scope, source, problems);

    /// <summary>The compartments, without their groups, in the order in which they first appear.</summary>
    public List<Target> Compartments { get; } = [];

    public List<Chain> Chains { get; } = [];

    public Dictionary<string, UserFunction> Functions { get; } = [];

    /// <summary>Names that have only a value at the start, and so are parameters: <c>N(0) = 1000</c>.</summary>
    public Dictionary<string, Target> ConstantsFromStart { get; } = [];

    public void Declare(List<Statement> statements)
    {
        List<EquationStatement> equations = [.. statements.OfType<EquationStatement>()];
        foreach (IndexStatement index in statements.OfType<IndexStatement>())
        {
            index.Names.ForEach(name => problems.Try(() => Name(new Target(name, null, 0, null, name.Span), NameKind.Index)));
            _groups.DeclareIndex(index, equations);
        }

        statements.ForEach(statement => problems.Try(() => DeclareCompartments(statement)));
        FindStart(equations);
        foreach (Target name in statements.OfType<ParametersStatement>().SelectMany(statement => statement.Names))
        {
            problems.Try(() => Name(name, NameKind.Value));
        }

        equations.ForEach(equation => problems.Try(() => DeclareFirstSide(equation)));
        _groups.DeclareFamilies();
        Chains.ForEach(chain => problems.Try(() => DeclareOtherSides(chain)));
        foreach (
            Target target in Chains
                .SelectMany(chain => chain.Defined)
                .Where(side => side.Aspect == Aspect.Initial)
                .Select(side => side.Target)
        )
        {
            if (ConstantsFromStart.ContainsKey(target.Name) || !scope.Declares(target.Name))
            {
                ConstantsFromStart.TryAdd(target.Name, target);
                problems.Try(() => Name(target, NameKind.Value));
            }
        }

        _groups.DeclareFamilies();
        scope.FunctionNamed = Function;
        _functionTexts.Keys.ToList().ForEach(name => problems.Try(() => Function(name)));
    }

    private void DeclareCompartments(Statement statement)
    {
        if (statement is EquationStatement equation && Target.From(equation.Sides[0]) is { Primes: > 0 } derivative)
        {
            Name(derivative, NameKind.Compartment);
        }
        else if (statement is FlowStatement flow)
        {
            foreach (Target end in flow.Compartments)
            {
                Name(end, NameKind.Compartment);
            }

            if (flow.Name is { } name)
            {
                Name(name, NameKind.Value, hasTotal: true);
            }
        }
    }

    private void Name(Target target, NameKind kind, bool hasTotal = false)
    {
        string name = target.Name;
        if (name == scope.TimeName || name is "and" or "or" or "not")
        {
            throw source.Error(
                target.Word.Span,
                Code.WrongTarget,
                $"{name} {(name == scope.TimeName ? "is time" : "joins conditions")}, and cannot be defined.",
                "Choose another name. The end of a run is written: until 100"
            );
        }

        // A grouped parameter leaves its bare name free, as in N = sum(i, N[i]).
        bool takesBareName = target.Indices is null || hasTotal || kind == NameKind.Compartment;
        if (
            scope.Names.TryGetValue(name, out NameKind earlier)
            && (earlier != kind || kind is NameKind.Function or NameKind.Index)
            && (takesBareName || earlier != NameKind.Value)
        )
        {
            throw earlier == NameKind.Compartment && kind == NameKind.Value && !hasTotal
                ? source.Error(
                    target.Span,
                    Code.WrongTarget,
                    $"{name} is a compartment, so its value changes.",
                    $"For its initial value, write {source.Quote(target.Span)}({scope.Start}) = ..."
                )
                : source.Error(
                    target.Span,
                    Code.DefinedTwice,
                    $"{name} is already defined on line {source.PlaceOf(_declaredAt[name]).Line}.",
                    "Give one of the two another name."
                );
        }

        if (takesBareName && scope.Names.TryAdd(name, kind))
        {
            _declaredAt[name] = target.Span;
            if (kind == NameKind.Compartment)
            {
                Compartments.Add(target);
            }
        }

        if (target.Indices is not null)
        {
            _groups.Note(target, hasTotal || kind == NameKind.Compartment);
        }
    }

    private void FindStart(List<EquationStatement> equations)
    {
        Target? first = null;
        foreach (EquationStatement equation in equations)
        {
            if (
                Target.From(equation.Sides[0]) is { Primes: 0, Arguments: [var time] } target
                && scope.Is(target.Name, NameKind.Compartment)
                && TimeIn(time) is { } start
            )
            {
                _withInitial.Add(target.Name);
                (scope.Start, first) = first is null ? (start, target) : (scope.Start, first);
            }
        }
    }

    private Expr? TimeIn(Syntax time) =>
        time.IsNumber ? problems.Try(() => binder.Value(time))
        : time.Word is { } name && name != scope.TimeName ? Expr.Symbol(name)
        : null;

    // Null where the target is the head of a function.
    private Aspect? AspectOf(Target target)
    {
        if (target.Arguments is null || (target.Arguments is [var only] && only.Word == scope.TimeName))
        {
            return target.Primes > 0 ? Aspect.Rate : Aspect.Value;
        }

        bool isInitial =
            target is { Primes: 0, Arguments: [var time] }
            && (time.IsNumber || (time.Word is not null && (scope.Is(target.Name, NameKind.Compartment) || TimeIn(time) == scope.Start)));
        return isInitial ? Aspect.Initial : null;
    }

    private void DeclareFirstSide(EquationStatement equation)
    {
        var chain = new Chain([], [.. equation.Sides], equation.Span);
        if (Target.From(equation.Sides[0]) is { } target)
        {
            if (target.Primes > 1)
            {
                throw source.Error(
                    target.Span,
                    Code.WrongTarget,
                    "Only first derivatives are supported.",
                    $"Write two equations: {target.Name}' = v and v' = ..."
                );
            }

            if (AspectOf(target) is not { } aspect)
            {
                DeclareFunction(target, equation);
                return;
            }

            if (target.Name is ['d', _, .., 'd', 't'] && Compartments.Count == 0)
            {
                problems.Add(
                    source.Error(
                        target.Span,
                        Code.WrongTarget,
                        $"{target.Name} is a name, and not a derivative.",
                        $"Write {target.Name[..^2]}/dt."
                    )
                );
            }

            if (aspect == Aspect.Value)
            {
                Name(target, NameKind.Value);
            }

            chain.Defined.Add(new(target, aspect));
            chain.Values.RemoveAt(0);
        }

        Chains.Add(chain);
    }

    private void DeclareFunction(Target head, EquationStatement equation)
    {
        if (
            head is not { Primes: 0, Indices: null }
            || equation.Sides.Count > 2
            || head.Arguments!.Exists(argument => argument.Word is null)
            || head.Arguments.DistinctBy(argument => argument.Word).Count() < head.Arguments.Count
        )
        {
            throw source.Error(
                head.Span,
                Code.WrongTarget,
                $"{source.Quote(head.Span)} cannot be given a value.",
                head.Arguments is [SumSyntax]
                    ? $"For steps in time, write the change as a rate ({head.Name}' = ...), and run it with {Mention.Method.With("euler")} {Mention.Step.With("1")}."
                    : "The left side is a name, a rate (S'), an initial value (S(0)) or a function (f(x, y))."
            );
        }

        Name(head, NameKind.Function);
        _functionTexts[head.Name] = (head, equation.Sides[1]);
    }

    // In "S + I + R = N = 1" and "E(0) = R(0) = 0" later sides are defined too, unless they are defined elsewhere.
    private void DeclareOtherSides(Chain chain)
    {
        foreach (Syntax side in chain.Values.ToArray())
        {
            if (chain.Values.Count == 1 || Target.From(side) is not { Primes: 0 } target || AspectOf(target) is not { } aspect)
            {
                continue;
            }

            bool isNew =
                aspect == Aspect.Initial
                    ? scope.Is(target.Name, NameKind.Compartment) && (target.Indices is not null || _withInitial.Add(target.Name))
                    : target.Indices is null
                        && !scope.Declares(target.Name)
                        && target.Name != scope.TimeName
                        && !binder.CanSplit(target.Word);
            if (isNew)
            {
                chain.Values.Remove(side);
                chain.Defined.Add(new(target, aspect));
                if (aspect == Aspect.Value)
                {
                    Name(target, NameKind.Value);
                }
            }
        }
    }

    // Bound on first use, since functions too come in any order.
    private UserFunction Function(string name)
    {
        if (Functions.TryGetValue(name, out UserFunction? known))
        {
            return known;
        }

        (Target head, Syntax body) = _functionTexts[name];
        if (!_functionsUnderWay.Add(name))
        {
            throw source.Error(head.Span, Code.Circular, $"The function {name} calls itself.", "Write it without recursion.");
        }

        Dictionary<string, Expr> arguments = head.Arguments!.Index()
            .ToDictionary(pair => pair.Item.Word!, pair => UserFunction.Argument(pair.Index));
        return Functions[name] = new UserFunction(arguments.Count, problems.Try(() => binder.FunctionBody(body, arguments)) ?? Expr.One);
    }
}
